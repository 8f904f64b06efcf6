#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "sim/tune/tuning.hpp"

/// How good a candidate is, by its trials or by those of its neighbours.
namespace lrmsim {

/// Its numbers have few digits, so that the last bits of an interval, which differ between
/// machines, play no part.
struct Score {
  bool fits = false;
  double loss = 0;  ///< The objective, signed so that less is better.
  /// For each limit, how far the figure and its safety margin lie beyond it: the logarithm of their
  /// ratio, where there is one. Negative is safe.
  std::vector<double> gaps{};
  bool confirmed = true;  ///< The intervals meet the limits, or may yet do so.
  bool missed = false;    ///< Some figure misses its limit even without a margin.

  /// Limits come first, and then the objective.
  bool beats(const Score& other) const;
  bool operator==(const Score&) const = default;
};

/// `share` is the part of a candidate's trials that has run. Until that is 1, the margin is the
/// least that all of them could leave. `margin` is in half widths of the interval.
Score score_of(const Tuning& tuning, const Findings& findings, double share, double margin);

struct Scored {
  std::vector<double> shares;  ///< See TunedKey::share_of.
  Score score;
};

/// From planes through the scores, fitted with weights that fall steeply with distance.
Score predict_score(const Tuning& tuning, std::span<const Scored> known,
                    std::span<const double> shares);

}  // namespace lrmsim
