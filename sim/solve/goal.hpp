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

/// A key that a search varies. Its values are doubles, and durations are in seconds.
struct KeyRange {
  enum class Kind { kNumber, kWhole, kDuration };

  std::string key;
  Kind kind = Kind::kNumber;
  double from = 0;
  double to = 0;

  bool whole() const { return kind == Kind::kWhole; }

  /// The scale on which the key is searched: logarithmic, if the whole range is positive.
  double place(double value) const;
  /// The inverse, kept within the range.
  double value_at(double place) const;
  /// A difference near `value` that is too small for a search to chase.
  double resolution(double value) const;
  /// Few digits, so that the last bits of an interval, which differ between machines, play no part.
  double tidy(double value) const;

  /// As a configuration gives it.
  std::string spelt(double value) const;
  double value_of(std::string_view spelt) const;
  /// For a person: a few digits, and a duration in a fitting unit.
  std::string shown(double value) const;
};

/// Rounded to so many significant digits.
double with_digits(double value, int digits);

/// What `solve` looks for.
struct Goal : KeyRange {
  std::string metric;
  double limit = 0;
  bool at_most = true;
  std::optional<std::uint64_t> pilot_trials;

  bool meets(double figure) const { return at_most ? figure <= limit : figure >= limit; }
  /// "at most 1e-15".
  std::string request() const;
  /// What `solved` is, as a sentence.
  std::string legend() const;
};

/// The point with the varied keys at one setting.
struct Variant {
  std::shared_ptr<const Workload> workload;  ///< Null if that setting is refused.
  std::vector<std::string> warnings{};       ///< Those that do not hold over the whole range.
  std::vector<std::string> values{};  ///< Of the keys, in canonical spelling; empty where unused.
};

/// Thread-safe. It has a workload for both ends of the range.
using Variants = std::function<Variant(double value)>;

/// The first value that the key can take, from `value` to `end`, which may lie on either side. Not
/// every whole number will do: a scheme may need a multiple of its window, for example.
std::optional<double> first_allowed(const Goal& goal, const Variants& variants, double value,
                                    double end);

}  // namespace lrmsim
