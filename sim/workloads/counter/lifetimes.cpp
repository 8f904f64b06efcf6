#include "sim/workloads/counter/lifetimes.hpp"

#include <fmt/core.h>

#include "core/stats/survival.hpp"
#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/metrics.hpp"

namespace lrmsim {
namespace {

constexpr LogBins kBins{6};

struct Axis {
  std::string_view name;
  std::string_view median;
  double per_unit;  ///< What is binned, for each unit of the axis.

  std::string key(bool failed) const {
    return fmt::format("{} {}", failed ? "failed" : "censored", name);
  }
  double start(std::int64_t bin) const { return kBins.start(bin) / per_unit; }
  std::vector<SurvivalStep> curve(const Totals& totals) const {
    return kaplan_meier(totals.histograms.at(key(true)), totals.histograms.at(key(false)));
  }
};

constexpr Axis kIncrements{"increments", "median_increments_to_failure", 1};
constexpr Axis kSeconds{"time_s", "median_time_to_failure_s", 1e9};

Metric median(const Axis& axis, const Totals& totals) {
  const Moments& failures = totals.moments.at("failure_rate");
  Metric metric{std::string(axis.median), {}, failures.x, failures.y};
  if (failures.y == 0) return metric;
  Estimate estimate = median_lifetime(axis.curve(totals), kBins);
  for (double* const end : {&estimate.value, &estimate.low, &estimate.high}) *end /= axis.per_unit;
  metric.estimate = estimate;
  return metric;
}

}  // namespace

void add_lifetime(const CounterTrial& trial, Totals& totals) {
  const CounterLog& log = trial.log();
  const auto increments = static_cast<double>(log.increments);
  totals.moments["failure_rate"].add(log.failed ? 1 : 0, 1);
  totals.moments["worn_out_rate"].add(log.worn_out && !log.failed ? 1 : 0, 1);
  totals.moments["increments_served"].add(increments, 1);
  totals.histograms[kIncrements.key(log.failed)][kBins.bin(increments)] += 1;
  totals.histograms[kSeconds.key(log.failed)]
                   [kBins.bin(nanoseconds(trial.controller().flash().now()))] += 1;
}

std::vector<Metric> lifetime_metrics(const Totals& totals) {
  return {trial_rate("failure_rate", totals), trial_rate("worn_out_rate", totals),
          median(kIncrements, totals), median(kSeconds, totals),
          mean_metric("increments_served", totals.moments.at("increments_served"))};
}

void give_survival_table(const Totals& totals, const Sink& rows) {
  for (const Axis& axis : {kIncrements, kSeconds}) {
    for (const SurvivalStep& step : axis.curve(totals)) {
      rows("survival", {{"axis", axis.name},
                        {"at", axis.start(step.bin)},
                        {"survival", step.survival.value},
                        {"ci_low", step.survival.low},
                        {"ci_high", step.survival.high},
                        {"at_risk", step.at_risk}});
    }
  }
}

}  // namespace lrmsim
