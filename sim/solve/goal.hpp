#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sim/workloads/workload.hpp"

namespace lrmsim {

inline constexpr std::string_view kSolved = "solved";

/// What `solve` looks for. The key's values are doubles, and durations are in seconds.
struct Goal {
  enum class Kind { kNumber, kWhole, kDuration };

  std::string key;
  Kind kind = Kind::kNumber;
  double from = 0;
  double to = 0;
  std::string metric;
  double limit = 0;
  bool at_most = true;
  std::optional<std::uint64_t> pilot_trials;

  bool whole() const { return kind == Kind::kWhole; }
  bool meets(double figure) const { return at_most ? figure <= limit : figure >= limit; }

  /// The scale on which the key is searched: logarithmic, if the whole range is positive.
  double place(double value) const;
  /// The inverse, kept within the range.
  double value_at(double place) const;
  /// A difference near `value` that is too small for the pilot to chase.
  double resolution(double value) const;

  /// As a configuration gives it.
  std::string spelt(double value) const;
  double value_of(std::string_view spelt) const;
  /// For a person: a few digits, and a duration in a fitting unit.
  std::string shown(double value) const;
  /// "at most 1e-15".
  std::string request() const;
  /// What `solved` is, as a sentence.
  std::string legend() const;
};

/// The point with the key at one value.
struct Variant {
  std::shared_ptr<const Workload> workload;  ///< Null if the key cannot take that value.
  std::vector<std::string> warnings{};       ///< Those that do not hold over the whole range.
};

/// Thread-safe. It has a workload for both ends of the range.
using Variants = std::function<Variant(double value)>;

/// The first value that the key can take, from `value` to `end`, which may lie on either side. Not
/// every whole number will do: a scheme may need a multiple of its window, for example.
std::optional<double> first_allowed(const Goal& goal, const Variants& variants, double value,
                                    double end);

}  // namespace lrmsim
