#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

/// Files whose every failure is a std::system_error that names the path.
namespace lrmsim {

class File {
 public:
  /// `flags` are those of open(2).
  File(std::filesystem::path path, int flags);
  ~File();
  File(const File&) = delete;
  File& operator=(const File&) = delete;

  int descriptor() const { return descriptor_; }
  std::uint64_t size() const;

  /// Fewer bytes at the end of the file.
  std::string read(std::uint64_t offset, std::size_t count) const;
  void write(std::uint64_t offset, std::string_view bytes) const;

  /// Returns when the disk has what was written.
  void sync() const;

 private:
  [[noreturn]] void fail(std::string_view verb) const;

  std::filesystem::path path_;
  int descriptor_;
};

/// A file that appears whole or not at all. Until commit() it is PATH.part.
class PendingFile {
 public:
  explicit PendingFile(const std::filesystem::path& path);
  ~PendingFile();
  PendingFile(const PendingFile&) = delete;
  PendingFile& operator=(const PendingFile&) = delete;

  static std::filesystem::path draft_of(std::filesystem::path path) { return path += ".part"; }

  std::uint64_t size() const { return written_ + buffer_.size(); }
  void append(std::string_view bytes);

  /// Does all of commit() that a full disk could stop, so that several files can appear together.
  void finish();
  /// Returns when the file would outlast a power cut, even in a folder that is new.
  void commit();

 private:
  void flush();

  std::filesystem::path path_;
  File draft_;
  std::string buffer_;
  std::uint64_t written_ = 0;
  bool finished_ = false;
  bool committed_ = false;
};

std::string read_whole(const std::filesystem::path& path);
void write_whole(const std::filesystem::path& path, std::string_view bytes);

}  // namespace lrmsim
