#pragma once

#include <string>
#include <string_view>

namespace lrmsim {

/// A column's heading, taken apart. A unit stands in brackets at the end, as in `Age (h)`, or
/// among the words: `value %`, `temp_k`, and `Age..h.` or `Age_h_` as R and MATLAB rewrite
/// brackets.
struct Heading {
  explicit Heading(std::string_view written);

  /// Ignores letter case, and takes a space or a hyphen for an underscore.
  static std::string key_of(std::string_view text);

  /// Whether this is `column` but for punctuation and the unit, or is a lab's name for it.
  bool resembles(std::string_view column) const;

  std::string key;
  std::string words;  ///< Those besides the unit, in lower case, with underscores between them.
  std::string name;   ///< The same, run together.
  std::string unit;   ///< As plain_unit gives it.
};

}  // namespace lrmsim
