#include "sim/workloads/counter/counter_experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

#include "sim/workloads/counter/counter_headroom.hpp"
#include "sim/workloads/counter/counter_replay.hpp"
#include "sim/workloads/counter/counter_tables.hpp"
#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/counter/counter_workload.hpp"
#include "sim/workloads/counter/lifetimes.hpp"
#include "sim/workloads/headroom.hpp"
#include "sim/workloads/metrics.hpp"

namespace lrmsim {

/// A unit for each trial that did not fit, with the trial's number as x.
constexpr std::string_view kMisfits = "misfits";

void CounterExperiment::run(std::uint64_t index, Totals& totals,
                            const std::atomic<bool>& cancel) const {
  run_with(index, totals, [&](CounterTrial& trial, Stream /*stream*/) {
    while (trial.step() && !cancel.load(std::memory_order_relaxed)) {
    }
    return trial.log().reads;
  });
}

void CounterExperiment::run_with(
    std::uint64_t index, Totals& totals,
    const std::function<VerdictCount(CounterTrial&, Stream)>& drive) const {
  const Stream stream{seed_, index};
  try {
    CounterTrial trial(plan_, *counter_, stream);
    const VerdictCount reads = drive(trial, stream);
    add_trial(plan_, trial, reads, totals);
    if (plan_.lifetime) add_lifetime(trial, totals);
  } catch (const DoesNotFit&) {
    totals.moments[kMisfits].add(static_cast<double>(index), 1);
  }
}

bool CounterExperiment::hopeless(const Totals& totals) const {
  return totals.moments.at(kMisfits).units > 0;
}

Metric CounterExperiment::main_rate(const Totals& totals) const {
  return trial_rate(plan_.lifetime ? "failure_rate" : kReadRates[0].name, totals);
}

Findings CounterExperiment::findings(const Totals& totals) const {
  Findings found =
      findings_with(totals, [&](std::string_view name) { return trial_rate(name, totals); });
  if (!hopeless(totals)) note_if_untuned_wins(totals, found);
  return found;
}

Findings CounterExperiment::findings_with(
    const Totals& totals, const std::function<Metric(std::string_view name)>& read_rate) const {
  Findings found{counter_metrics(plan_, totals)};
  for (const ReadRate& rate : kReadRates) found.metrics.push_back(read_rate(rate.name));
  if (plan_.lifetime)
    std::ranges::move(lifetime_metrics(totals), std::back_inserter(found.metrics));
  sort_as_declared(found.metrics);
  if (hopeless(totals)) {
    const HeadroomAdvice advice = advise_on_headroom(
        plan_, {seed_, static_cast<std::uint64_t>(totals.moments.at(kMisfits).max_x)});
    return does_not_fit(found.metrics, advice.needed_v, plan_.device.max_v, advice.text);
  }
  add_notes(plan_, totals, found);
  return found;
}

/// A scheme tunes itself by a model, which can be wrong. So the same trials are run without that,
/// until the intervals part or a few seconds are spent.
void CounterExperiment::note_if_untuned_wins(const Totals& totals, Findings& found) const {
  constexpr double kMostCost = 3e9;
  const std::optional<Scheme::Alternative> untuned = plan_.scheme->untuned();
  const Metric own = main_rate(totals);
  if (!untuned || !own.estimate || own.estimate->low == 0) return;
  CounterPlan plan = plan_;
  plan.scheme = untuned->scheme;
  const CounterExperiment control(std::move(plan), seed_);
  const auto trials = static_cast<std::uint64_t>(
      std::min(totals.moments.at("erases").units, kMostCost / counter_cost(plan_, true)));
  const std::atomic<bool> never = false;
  Totals seen;
  for (std::uint64_t done = 1; done <= trials && !control.hopeless(seen); ++done) {
    control.run(done - 1, seen, never);
    if (done < trials && (done < 8 || !std::has_single_bit(done))) continue;
    const Metric other = control.main_rate(seen);
    if (!other.estimate) continue;
    if (other.estimate->low > own.estimate->high) return;
    if (other.estimate->high >= own.estimate->low) continue;
    return found.add_note(fmt::format(
        "{} is lower without {}, at most {:.2g}; remove that key unless another figure needs it",
        own.name, untuned->change, other.estimate->high));
  }
}

void CounterExperiment::tables(const Totals& totals, std::uint64_t /*trials*/,
                               const Sink& rows) const {
  if (hopeless(totals)) return;
  give_wear_table(totals.histograms.at("wear"), totals.moments.at("erases").units, rows);
  give_counter_tables(plan_, counter_->traits(), totals, rows);
  give_survival_table(totals, rows);
}

bool CounterExperiment::illustrate(const Sink& rows) const {
  illustrate_counter(plan_, *counter_, {seed_, 0}, rows);
  return true;
}

void CounterExperiment::trace(std::uint64_t index, const Sink& events) const {
  trace_counter(plan_, *counter_, {seed_, index}, events);
}

}  // namespace lrmsim
