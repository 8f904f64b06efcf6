#pragma once

#include <cstdint>
#include <vector>

#include "sim/tune/score.hpp"

namespace lrmsim {

struct Effort {
  std::uint64_t settings = 0;  ///< About how many candidates are tried.
  std::uint64_t trials = 0;    ///< The most that one of them gets.
  /// The safety margin lets a run of so many trials confirm the limits.
  std::uint64_t confirming_trials = 0;

  /// It knows nothing of the point's own number of trials, so that a run can be resumed with more.
  static Effort of(const Tuning& tuning, double trial_cost);

  /// Most candidates get no more.
  std::uint64_t first_trials() const;
  /// Of the whole search.
  double usual_trials() const;
};

struct Winner {
  Candidate candidate;
  Score score;
  std::uint64_t settings = 0;  ///< That ran.
  std::uint64_t trials = 0;    ///< Of them all.
  /// For each key, -1 or 1 if the lower or upper end of its range does as well, and otherwise 0.
  std::vector<int> edges{};
};

/// Searches for the best candidate, on trials that have a seed of their own.
Winner run_race(const Tuning& tuning, const Effort& effort, std::uint64_t seed);

}  // namespace lrmsim
