#pragma once

#include "sim/workloads/counter/counter_trial.hpp"

namespace lrmsim {

/// What came of steering a counter from one erase to the next.
struct Misreads {
  VerdictCount found{};  ///< Weighted.
  VerdictCount met{};
  std::uint64_t reads = 0;  ///< All that were simulated, as a measure of the work.
};

/// Where a branch leaves a trial: at `trunk`, which is about to erase, or if that is null at the
/// very start of the trial that has this stream.
struct Fork {
  const CounterPlan& plan;
  const Counter& counter;
  Stream stream;
  const CounterTrial* trunk = nullptr;

  /// A trial that goes on from here. One that is new shows `observer` its first write.
  CounterTrial branch(CounterTrial::Observer& observer, Tilt* tilt) const {
    CounterTrial trial = trunk != nullptr ? *trunk : CounterTrial(plan, counter, stream, tilt);
    trial.watch(&observer, tilt);
    if (trunk == nullptr) observer.happened(trial, CounterTrial::Event::kScrub, {});
    return trial;
  }
};

}  // namespace lrmsim
