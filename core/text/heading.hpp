#pragma once

#include <string>
#include <string_view>

namespace lrmsim {

/// A unit in one spelling: h for `[Hours]`, c for `°C`, and nothing for a pure number.
std::string plain_unit(std::string_view text);

/// Whether `text` is a unit that measurements of flash come in.
bool is_known_unit(std::string_view text);

/// A column's heading, taken apart. A unit stands in brackets at the end, as in `Age (h)`. A time's
/// may also be the last word: `age_h`, and `Age..h.` or `Age_h_` as R and MATLAB rewrite brackets.
struct Heading {
  explicit Heading(std::string_view text);

  /// Ignores letter case, and takes a space or a hyphen for an underscore.
  static std::string key_of(std::string_view text);

  /// Whether this is `column` but for punctuation and the unit.
  bool resembles(std::string_view column) const;

  std::string key;
  std::string name;  ///< The letters and digits before the unit, in lower case.
  std::string unit;  ///< As plain_unit gives it.
};

}  // namespace lrmsim
