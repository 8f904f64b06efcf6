#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The units that tables state, in a heading or beside a number.
namespace lrmsim {

/// What a number measures, which settles the units that it may come in.
enum class Measure {
  kPlain,     ///< No unit.
  kCount,     ///< Also in thousands or millions.
  kRatio,     ///< Also in %, ppm and the like.
  kCelsius,   ///< Also in K or °F.
  kVolts,     ///< Also in mV.
  kSeconds,   ///< In no other unit.
  kAsStated,  ///< In its column's unit, whatever that is.
};

/// `text` with ASCII for typographic and full-width signs: 1.2x10^-4 for 1.2×10⁻⁴, and < for ≤.
std::string plain_text(std::string_view text);

/// A unit in one spelling: h for `[Hours]`, c for `°C`, x0.001 for `×10^-3`, and nothing for a pure
/// number.
std::string plain_unit(std::string_view text);

/// Whether `text` is a unit that measurements of flash come in.
bool is_known_unit(std::string_view text);

/// Whether a sentence names a unit in which a bare number would be misread, such as % or ppm.
bool mentions_scale(std::string_view text);

/// A value in `unit`, which plain_unit spelt, in the measure's own. Nothing if they do not fit.
std::optional<double> converted(double value, std::string_view unit, Measure measure);

/// The units that fit, for a message.
std::string_view units_of(Measure measure);

}  // namespace lrmsim
