#pragma once

#include <cstdint>
#include <string>

#include "sim/workloads/totals.hpp"

namespace lrmsim {

class Workload;

/// What a point will take, from a sample of its trials on this machine.
struct Forecast {
  enum class Bound { kNone, kAtMost, kAtLeast };

  double setup_s = 0;  ///< Before and after the trials.
  double trial_s = 0;
  Bound bound = Bound::kNone;  ///< Of trial_s.
  double table_bytes = 0;
  std::string misfit{};  ///< Set if it does not fit, and then it runs no trials.
};

/// The cost, as in Workload::trial_cost, to which a trial is cut down before it is timed.
inline constexpr double kSampleCost = 3e7;

struct TimedSample {
  Forecast forecast;
  Totals totals;  ///< A trial that takes far longer than its cost said is ended early.
};

/// Runs some of the first `trials` trials, for about `budget_s`.
TimedSample time_sample(const Workload& workload, std::uint64_t seed, std::uint64_t trials,
                        double budget_s);

}  // namespace lrmsim
