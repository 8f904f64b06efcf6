#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sim/solve/goal.hpp"

namespace lrmsim {

/// A key that `tune` varies. With choices, its values are their indices.
struct TunedKey : KeyRange {
  bool is_range = true;    ///< Its ends are the edges of a range, and no mere choices.
  bool is_ordered = true;  ///< Neighbouring values are likely to give similar figures.

  /// The search sees each key on a scale from 0 to 1.
  double share_of(double value) const;
  /// The nearest tidy value.
  double at_share(double share) const;
};

/// A value for each tuned key.
using Candidate = std::vector<double>;

struct Limit {
  std::string metric;
  double bound = 0;
  bool at_most = true;

  bool meets(double figure) const { return at_most ? figure <= bound : figure >= bound; }
  /// "misread_rate at most 0.001".
  std::string request() const;
};

/// What `tune` looks for.
struct Tuning {
  std::vector<TunedKey> keys;  ///< With none, the point is only held to the limits.
  std::string objective;
  bool maximise = true;
  std::vector<Limit> limits;
  std::optional<std::uint64_t> search_trials;
  std::optional<std::uint64_t> search_settings;

  Candidate start;  ///< One that is not refused.
  /// Thread-safe.
  std::function<Variant(const Candidate&)> variant;

  /// The middle of all ranges, and then Halton's sequence, which fills them evenly.
  Candidate spread(std::uint64_t index) const;
};

inline constexpr std::size_t kMostTunedKeys = 12;

/// The metric, with an end that is not known made infinite. So is a value that is known only to lie
/// beyond a bound, such as a median lifetime that was not reached. Nothing if it has no figure.
std::optional<Estimate> figure_of(const Metric* metric);

/// Whether it is a rate or a count of which no event was seen.
bool saw_nothing(const Metric& metric);

/// Whether the whole interval meets the limit, and the method vouches for it.
bool confirms(const Findings& findings, const Limit& limit);

}  // namespace lrmsim
