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

/// Adds each of those rates under its name.
void add_reads(const VerdictCount& verdicts, double reads, std::size_t cells, Totals& totals);

/// Adds all else that a finished trial saw.
void add_trial(const CounterPlan& plan, const CounterTrial& trial, Totals& totals);

/// A fraction of samples that may be correlated in any way within a trial.
Metric trial_rate(std::string_view name, const Totals& totals);

/// All metrics but those of reads and of lifetimes.
std::vector<Metric> counter_metrics(const CounterPlan& plan, const Totals& totals);

/// Says so if the count wrapped around in any trial.
void note_wraps(const Totals& totals, Findings& findings);

/// Adds a note if the trials took the cells beyond what the device was fitted to.
void note_extrapolation(const CounterPlan& plan, const Totals& totals, Findings& findings);

/// Adds a note if the count went back at a recall or a boot, which the rates of reads leave out.
void note_rollbacks(const Totals& totals, Findings& findings);

}  // namespace lrmsim
