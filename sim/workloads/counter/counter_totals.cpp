#include "sim/workloads/counter/counter_totals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "sim/workloads/counter/counter_tables.hpp"
#include "sim/workloads/metrics.hpp"

namespace lrmsim {
namespace {

std::string recovery_rate(std::size_t outcome) {
  return fmt::format("recovered_{}_rate", CounterLog::kRecoveries[outcome]);
}

void add_latency(const CounterLog& log, Named<Moments>& m) {
  const double done = total(log.latency);
  if (done == 0) return;
  const auto quantile = [&](double fraction) {
    return CounterLog::kLatencyBins.start(quantile_bin(log.latency, fraction)) / 1e9;
  };
  m["latency_mean_s"].add(log.latency_sum_ns / 1e9, done);
  m["latency_p50_s"].add(quantile(0.5), 1);
  m["latency_p99_s"].add(quantile(0.99), 1);
  m["latency_max_s"].add(log.latency_max_ns / 1e9, 1);
  m["latency_at_erase_s"].add(log.erasing_latency_sum_ns / 1e9, log.erasing_increments);
}

/// Over whole cycles only: the increments after a trial's last erase would flatter a short run.
Metric increments_per_erase(const Totals& totals) {
  const Moments& whole = totals.moments.at("whole cycles");
  Metric overall = count_metric("increments_per_erase", totals.moments.at("increments_per_erase"));
  if (whole.units == 0) return overall;
  Metric metric = count_metric(overall.name, whole);
  // Trials that never erased hide the longest cycles.
  if (whole.units < totals.moments.at("erases").units) {
    metric.estimate->high = std::max(metric.estimate->high, overall.estimate->high);
  }
  return metric;
}

/// Those of a memoryless controller, and the boots after cuts and bakes.
void add_recall_rollbacks(const CounterLog& log, Named<Moments>& m) {
  double earlier = log.recalls.earlier + log.bakes.earlier;
  double all = log.recalls.all + log.bakes.all;
  for (const auto& stage : log.recoveries) {
    earlier += stage[static_cast<std::size_t>(Verdict::Kind::kEarlier)];
    all += std::accumulate(stage.begin(), stage.end(), 0.0);
  }
  m["recall_rollback_rate"].add(earlier, all);
}

void add_recoveries(const CounterLog& log, Named<Moments>& m) {
  std::array<double, CounterLog::kRecoveries.size()> outcomes{};
  for (const auto& stage : log.recoveries) {
    std::transform(stage.begin(), stage.end(), outcomes.begin(), outcomes.begin(), std::plus());
  }
  const double losses = std::accumulate(outcomes.begin(), outcomes.end(), 0.0);
  m["power_losses"].add(losses, 1);
  for (std::size_t i = 0; i < outcomes.size(); ++i) m[recovery_rate(i)].add(outcomes[i], losses);
}

}  // namespace

const std::array<ReadRate, 5> kReadRates{{
    {"misread_rate", [](const VerdictCount& c) { return c.wrong(); }},
    {"silent_error_rate", [](const VerdictCount& c) { return c.silent(); }},
    {"detected_error_rate", [](const VerdictCount& c) { return c.lost; }},
    {"rollback_rate", [](const VerdictCount& c) { return c.earlier; }},
    {"digit_error_rate", [](const VerdictCount& c) { return c.wrong_digits; }, true},
}};

void add_trial(const CounterPlan& plan, const CounterTrial& trial, const VerdictCount& reads,
               Totals& totals) {
  const CounterLog& log = trial.log();
  const Controller& controller = trial.controller();
  const Flash::Costs& costs = controller.flash().costs();
  const auto increments = static_cast<double>(log.increments);
  Named<Moments>& m = totals.moments;
  for (const ReadRate& rate : kReadRates) {
    m[rate.name].add(rate.events(reads),
                     log.reads.all * static_cast<double>(rate.per_digit ? plan.traits.cells : 1));
  }
  m["erases"].add(costs.erases, 1);
  m["increments_per_erase"].add(increments, costs.erases);
  if (costs.erases > 0) {
    m["whole cycles"].add(static_cast<double>(log.increments_erased), costs.erases);
  }
  m["pulses_per_increment"].add(costs.pulses, increments);
  m["charge_per_increment_v"].add(costs.charge_v, increments);
  m["sensings_per_increment"].add(controller.costs().sensings, increments);
  m["pulse_rounds_per_increment"].add(costs.pulse_rounds, increments);
  m["program_sensings_per_increment"].add(costs.pulse_rounds + costs.target_sensings, increments);
  m["repair_searches_per_increment"].add(controller.costs().repair_searches, increments);
  m["scrubs_per_increment"].add(log.scrubs, increments);
  m["wraps"].add(log.wraps, 1);
  m["wrong_count_rate"].add(log.recalls.silent(), log.recalls.all);
  m["lost_count_rate"].add(log.recalls.lost, log.recalls.all);
  m["bake_error_rate"].add(log.bakes.wrong(), log.bakes.all);
  m["most wear"].add(trial.wear(), 1);
  m["most hours"].add(log.most_hours, 1);
  m["most reads"].add(log.most_reads, 1);
  add_recall_rollbacks(log, m);
  add_latency(log, m);
  if (plan.power_loss.happens()) add_recoveries(log, m);

  Histogram charges{0, trial.charges()};
  const double charge = total(charges);
  if (charge > 0) {
    const double most = *std::max_element(charges.values.begin(), charges.values.end());
    m["wear_imbalance"].add(most * static_cast<double>(charges.values.size()) / charge, 1);
  }
  totals.histograms["wear"] += charges;
  add_to_tables(plan, log, totals);
}

Metric trial_rate(std::string_view name, const Totals& totals) {
  const Moments& moments = totals.moments.at(name);
  // Trials with more samples count for more, so uneven ones are worth fewer than their number.
  const double trials = moments.yy > 0 ? moments.y * moments.y / moments.yy : 0;
  return rate_metric(std::string(name), moments, trials);
}

std::vector<Metric> counter_metrics(const CounterPlan& plan, const Totals& totals) {
  std::vector<Metric> metrics;
  const auto mean = [&](const char* name) {
    metrics.push_back(mean_metric(name, totals.moments.at(name)));
  };
  const auto count = [&](const char* name) {
    metrics.push_back(count_metric(name, totals.moments.at(name)));
  };
  const auto rate = [&](std::string_view name) { metrics.push_back(trial_rate(name, totals)); };
  count("erases");
  metrics.push_back(increments_per_erase(totals));
  count("pulses_per_increment");
  mean("charge_per_increment_v");
  mean("wear_imbalance");
  count("sensings_per_increment");
  for (const char* name : {"latency_mean_s", "latency_p50_s", "latency_p99_s", "latency_max_s"})
    mean(name);
  mean("latency_at_erase_s");
  if (plan.controller.memoryless()) {
    rate("wrong_count_rate");
    rate("lost_count_rate");
  }
  if (plan.controller.repair) count("repair_searches_per_increment");
  if (plan.controller.scrubs()) count("scrubs_per_increment");
  if (plan.requests.has_bakes()) rate("bake_error_rate");
  if (plan.power_loss.happens()) {
    count("power_losses");
    for (std::size_t i = 0; i < CounterLog::kRecoveries.size(); ++i) rate(recovery_rate(i));
  }
  if (plan.controller.memoryless() || plan.requests.has_bakes() || plan.power_loss.happens())
    rate("recall_rollback_rate");
  count("wraps");
  count("pulse_rounds_per_increment");
  count("program_sensings_per_increment");
  metrics.push_back(exact_metric("comparators_per_cell",
                                 plan.traits.comparators / static_cast<double>(plan.traits.cells)));
  return metrics;
}

void add_notes(const CounterPlan& plan, const Totals& totals, Findings& findings) {
  const Named<Moments>& m = totals.moments;
  if (const Moments& wraps = m.at("wraps"); wraps.x > 0) {
    findings.add_note(
        fmt::format("the count wrapped around to 0 (wraps per trial: {:.4g}), so it does not tell "
                    "all its increments apart; raise scheme.n or a tally's scheme.base_cells, or "
                    "lower workload.increments",
                    wraps.x / wraps.y));
  }
  // A lifetime is warned of its endurance before it runs.
  for (const std::string& warning : plan.device.measured.passed(
           plan.device.pe_cycles, plan.lifetime ? 0 : m.at("most wear").max_x,
           m.at("most hours").max_x, m.at("most reads").max_x))
    findings.add_note(warning);
  if (const Moments& recalls = m.at("recall_rollback_rate"); recalls.x > 0) {
    findings.add_note(fmt::format(
        "the count went back at {} of {} recalls and boots; recall_rollback_rate has those, while "
        "rollback_rate and the other rates of reads cover the workload's reads alone",
        recalls.x, recalls.y));
  }
}

}  // namespace lrmsim
