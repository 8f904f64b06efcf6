#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/io/file.hpp"
#include "sim/study/batching.hpp"

namespace lrmsim {

/// CRC-32, as zip files have it.
std::uint64_t checksum(std::string_view bytes);

/// The finished trials of a run, on disk. docs/results.md gives the format.
///
/// Pieces are appended, and each replaces those whose trials it includes. Whatever follows a torn
/// or damaged record is ignored, so the file is valid after a kill at any moment. Only an index is
/// in memory. Any thread may read and append, while one calls sync().
class Journal {
 public:
  struct Header {
    std::vector<std::string> versions;  ///< Of the programs that ran the trials, oldest first.
    std::uint64_t fingerprint = 0;
    std::uint64_t files_checksum = 0;  ///< Of the folder's config.yaml and inputs, as written.
    Shard shard;
  };

  /// Opens a journal for reading. Throws InputError if the file is not one.
  explicit Journal(std::filesystem::path file);

  /// Starts a journal with the pieces of the journals `sources`, among which `file` may be. Of
  /// each point it takes those that have its prevailing_cuts().
  Journal(std::filesystem::path file, Header header,
          std::span<const std::filesystem::path> sources);

  /// By point, the batching of most of the trials in these journals. Versions that estimate a
  /// trial's cost differently deal the trials out differently, and their sums overlap.
  static std::map<std::size_t, Batching> prevailing_cuts(
      std::span<const std::filesystem::path> files);

  const Header& header() const { return header_; }
  bool has_trials() const { return !index_.empty(); }
  /// How much at the end of the file was torn or damaged.
  std::uint64_t ignored_bytes() const { return ignored_bytes_; }

  /// In order of their trials.
  std::vector<Piece> pieces(std::size_t point) const;

  void append(const Piece& piece);

  /// Waits for the disk. It rewrites a file that is mostly replaced pieces, which bounds its size.
  void sync();

 private:
  struct Entry {
    std::uint64_t end = 0;  ///< Of the piece's trials.
    bool stops = false;
    std::uint64_t offset = 0;
    std::uint64_t bytes = 0;
    Batching batching;
  };
  /// By point, then by first trial.
  using Index = std::map<std::size_t, std::map<std::uint64_t, Entry>>;

  void enter(std::size_t point, std::uint64_t first, const Entry& entry);

  std::filesystem::path path_;
  Header header_;
  mutable std::mutex mutex_;
  std::unique_ptr<File> file_;
  Index index_;
  std::uint64_t size_ = 0;
  std::uint64_t synced_size_ = 0;
  std::uint64_t live_bytes_ = 0;
  std::uint64_t ignored_bytes_ = 0;
};

}  // namespace lrmsim
