#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/math/least_squares.hpp"
#include "sim/config/point_reader.hpp"

namespace lrmsim::fit {

/// The section `fit` of a configuration. The list of keys may also be the preset's.
struct FitSettings {
  std::vector<config::Node> free;
  bool free_is_default = false;
  std::optional<double> volts_per_unit;
  std::optional<double> offset_v;
};

/// The keys that a preset or a device file lists for a fit; none if it lists none.
std::vector<config::Node> default_free_keys(const config::Reading& reading);

/// `reading` is of a point of the document. Throws InputError.
FitSettings read_fit_settings(const config::Document& document, const config::Reading& reading);

inline constexpr std::string_view kCeiling = "device.program.max_v";

/// The keys that a fit varies, as coordinates that start at 0. One unit of each is how far it could
/// plausibly be from its starting value, and the fit takes that as a weak prior.
///
/// A positive key moves in its logarithm, and any other evenly. A list's coordinates are the steps
/// between its items, so that it keeps its order, or stays smooth.
class FreeKeys {
 public:
  /// A number, or one item of a list.
  struct Constant {
    std::string key;
    std::optional<std::size_t> item;
    bool is_positive = false;
    bool is_duration = false;  ///< It is in hours.
    Bounds bounds;
  };

  /// The starting values are those in `reading`. `fixed` are keys that the data set. Throws
  /// InputError, though a default list just loses the keys that this study lacks.
  FreeKeys(const FitSettings& settings, const config::Reading& reading,
           std::span<const std::string> fixed);

  /// One for each coordinate.
  const std::vector<Constant>& constants() const { return constants_; }
  Vector values(const Vector& x) const;
  std::vector<config::Node> settings(const Vector& x) const;
  /// The ceiling gives way to levels that are varied. This is its value, if it has had to.
  std::optional<double> raised_ceiling(const Vector& x) const;

  /// A key's value as a configuration has it, to this many digits.
  std::string text(std::size_t constant, double value, int digits) const;

 private:
  enum class Rule { kRatio, kSum, kNextRatio, kNextGap };
  struct Coordinate {
    Rule rule;
    double start;  ///< The value; for the two last rules, its ratio to or gap from the one before.
    double unit;
    config::Node source;
  };

  /// Returns why the key cannot be varied, or nothing.
  std::string add(const config::Node& source, const config::Reading& reading);

  double ceiling_v_ = 0;
  double headroom_v_ = 0;  ///< From the top level to the lowest ceiling that leaves it alone.
  std::vector<Constant> constants_;
  std::vector<Coordinate> coordinates_;
};

}  // namespace lrmsim::fit
