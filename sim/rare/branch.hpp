#pragma once

#include <functional>
#include <vector>

#include "sim/workloads/counter/counter_trial.hpp"

namespace lrmsim {

/// What came of a biased copy of a counter from one erase to the next.
struct Misreads {
  VerdictCount found{};  ///< Weighted.
  VerdictCount met{};
  std::uint64_t work = 0;  ///< As Fork::work_until counts it.
  /// `found`, run by run, if the copy ran several times.
  std::vector<VerdictCount> runs{};
};

/// Where a branch leaves a trial: at `trunk`, which is about to erase, or if that is null at the
/// very start of the trial that has this stream.
struct Fork {
  const CounterPlan& plan;
  const Counter& counter;
  Stream stream;
  const CounterTrial* trunk = nullptr;

  /// A trial that goes on from here. One that is new shows `observer` its first write.
  CounterTrial branch(CounterTrial::Observer& observer, ImportanceSampler* sampler) const;
  /// The reads or the increments that such a trial has made, whichever are more.
  std::uint64_t work_until(const CounterTrial& trial) const;
};

/// A new trial whose blocks have `sampler` from their first erase on.
CounterTrial sampled_trial(const CounterPlan& plan, const Counter& counter, Stream stream,
                           ImportanceSampler* sampler);
void set_sampler(CounterTrial& trial, ImportanceSampler* sampler);

/// Runs `trial`, which is new and has the stream of `start`. Calls `body` at the start and before
/// each erase, for as long as it returns true.
void for_forks(CounterTrial& trial, const Fork& start,
               const std::function<bool(const Fork&)>& body);

}  // namespace lrmsim
