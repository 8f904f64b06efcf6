#pragma once

#include "sim/workloads/counter/counter_trial.hpp"
#include "sim/workloads/experiment.hpp"

/// From the logs of counter trials to totals, and from those to metrics and tables.
namespace lrmsim {

/// The rates of reads: each name, and its share of a count of verdicts.
struct ReadRate {
  std::string_view name;
  double (*events)(const VerdictCount&);
  bool per_digit = false;
};
extern const std::array<ReadRate, 5> kReadRates;

/// Adds all that a finished trial saw. The verdicts of its reads may carry weights.
void add_trial(const CounterPlan& plan, const CounterTrial& trial, const VerdictCount& reads,
               Totals& totals);

/// A fraction of samples that may be correlated in any way within a trial.
Metric trial_rate(std::string_view name, const Totals& totals);

/// All metrics but those of reads and of lifetimes.
std::vector<Metric> counter_metrics(const CounterPlan& plan, const Totals& totals);

/// Says so if in any trial the count wrapped around or went back at a boot, or the cells left the
/// range that the device was fitted to.
void add_notes(const CounterPlan& plan, const Totals& totals, Findings& findings);

}  // namespace lrmsim
