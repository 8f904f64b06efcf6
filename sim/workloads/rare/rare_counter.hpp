#pragma once

#include "sim/workloads/counter/counter_trial.hpp"
#include "sim/workloads/rare/counter_steering.hpp"
#include "sim/workloads/rare/weighted_rates.hpp"

namespace lrmsim {

/// Importance sampling of misreads. A trial runs as nature would have it. At each erase, a copy
/// branches off with biased numbers, counts weighted misreads until the next erase, and is
/// dropped. So a weight never spans more than one erase and one read.
class RareCounter {
 public:
  /// Runs a pilot and an audit. `plan` and `counter` must outlive this.
  RareCounter(const CounterPlan& plan, const Counter& counter, std::uint64_t seed);

  /// Runs `trial`, which is new and has this stream, to its end; and adds the rates of reads.
  void run(CounterTrial& trial, Stream stream, Totals& totals,
           const std::atomic<bool>& cancel) const;

  /// One of kReadRates.
  Metric rate(std::string_view name, const Totals& totals) const;
  Hits hits(std::string_view name, const Totals& totals) const;

 private:
  CounterSteering steering_;
  Totals at_edges_;  ///< The hits of branches under EdgePins.
};

}  // namespace lrmsim
