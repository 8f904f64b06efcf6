#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "core/random/stream.hpp"
#include "core/text/csv.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

/// FNV-1a over a series of texts. It tells studies apart; it is no defence against forgery.
class Digest {
 public:
  Digest& add(std::string_view text) {
    value_ = hash_text("\xFF", hash_text(text, value_));  // UTF-8 never holds this end mark.
    return *this;
  }
  Digest& add(const Digest& other) { return add(std::to_string(other.value_)); }

  std::uint64_t value() const { return value_; }

 private:
  std::uint64_t value_ = hash_text("");
};

/// A file's bytes. It stops soon after `most`, so that the caller can refuse a longer one.
std::string read_at_most(const std::filesystem::path& file, std::size_t most);

/// The bytes of a table that is no part of a study. Throws InputError if they are too many.
std::string read_lone_table(const std::filesystem::path& file, std::string_view name);

/// A preset, or a file that stands in for one.
struct DeviceFile {
  Node root;
  std::string text;
  bool is_preset = false;
};

/// The files that a configuration names. Each is read and parsed once, however many points use it.
class InputFiles {
 public:
  struct File {
    std::string bytes;
    Digest digest;                                        ///< Of the text, whatever its encoding.
    std::map<std::vector<std::string>, CsvTable> tables;  ///< By the columns asked for.
  };

  /// A name is a path from `folder`, unless `moved` gives another path for it.
  explicit InputFiles(std::filesystem::path folder, std::map<std::string, std::string> moved = {})
      : folder_(std::move(folder)), moved_(std::move(moved)) {}

  const CsvTable& table(const std::string& name, const std::vector<std::string>& columns);
  const DeviceFile& device_file(const std::string& name);
  const DeviceFile& preset(std::string_view name, std::string_view yaml);

  /// Those read so far, by name.
  const std::map<std::string, File>& files() const { return files_; }

 private:
  std::filesystem::path path_of(const std::string& name) const;
  File& read(const std::string& name);

  std::filesystem::path folder_;
  std::map<std::string, std::string> moved_;
  std::map<std::string, File> files_;
  std::map<std::string, DeviceFile> device_files_;
  std::map<std::string, DeviceFile, std::less<>> presets_;
  std::size_t bytes_ = 0;
};

}  // namespace lrmsim::config
