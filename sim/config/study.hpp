#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "sim/point/point.hpp"

namespace lrmsim {

/// A configuration, checked and expanded into its points.
struct Study {
  struct Entry {
    Point point;
    /// One for each swept key, in canonical spelling; empty where the point does not use the key.
    std::vector<std::string> labels;
    /// What may make its figures mislead, as far as the settings tell. None names a file or line.
    std::vector<std::string> warnings{};
  };

  /// One for a key or a section, whichever points it concerns.
  struct Warning {
    std::string placed;        ///< With the file and line, for the terminal.
    std::string plain;         ///< Without them, for the files of a run.
    bool is_in_notes = false;  ///< Those of the points. If not, a setting has no effect.
  };

  std::string name;
  std::vector<std::string> swept_keys;  ///< Dotted; `case` for named cases.
  std::vector<std::string> tuned_keys;  ///< At any point.
  std::vector<Entry> points;
  std::vector<Warning> remarks;
  std::vector<std::string> warnings;  ///< The same as lines that name the file, line, key and cure.
  std::vector<std::string> legends;   ///< Sentences that say what `solved` is.

  /// The text of config.yaml, and the files that it needs beside it, by relative path.
  std::string filled_yaml;
  std::map<std::string, std::string> input_files;

  /// Equal for studies that differ at most in spelling, `name`, or an unswept `trials`.
  std::uint64_t fingerprint = 0;
};

/// `overrides` are KEY=VALUE, as given to --set. Throws InputError.
Study load_study(const std::filesystem::path& file, std::span<const std::string> overrides);

/// The same for `bytes`, as if they were in `file`.
Study parse_study(std::string_view bytes, const std::filesystem::path& file,
                  std::span<const std::string> overrides);

}  // namespace lrmsim
