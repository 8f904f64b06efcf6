#include <fmt/core.h>
#include <gtest/gtest.h>

#include <boost/random/mersenne_twister.hpp>
#include <cmath>

#include "sim/study/ledger.hpp"
#include "sim/workloads/metrics.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::stop_rule_test {
namespace {

struct BurstedRate : Experiment {
  void run(std::uint64_t, Totals&, const std::atomic<bool>&) const override {}
  bool hopeless(const Totals&) const override { return false; }
  Metric main_rate(const Totals& totals) const override {
    const Moments& errors = totals.moments.at("errors");
    return rate_metric("error_rate", errors, errors.units);
  }
  Findings findings(const Totals&) const override { return {}; }
  void tables(const Totals&, std::uint64_t, const Sink&) const override {}
  void trace(std::uint64_t, const Sink&) const override {}
};

/// One trial in 100 has from 1 to `most` errors in its 500 reads. Gives the mean of the stopped
/// rates over the true one, less 1, with its standard error.
std::pair<double, double> bias_of(const StopRule& rule, unsigned most, int seeds) {
  Point point;
  point.stop = rule;
  const Batching batching{.least = 1, .most = 1'000'000};
  Moments ratios;
  for (int seed = 0; seed < seeds; ++seed) {
    boost::random::mt19937 random(static_cast<unsigned>(seed));
    Totals totals;
    Moments& errors = totals.moments["errors"];
    std::uint64_t trials = 0;
    do {
      for (const std::uint64_t end = batching.batch_end(trials); trials < end; ++trials) {
        errors.add(random() % 100 == 0 ? 1 + random() % most : 0, 500);
      }
    } while (reason_to_stop(point, BurstedRate(), totals, trials).empty());
    ratios.add(errors.x / errors.y / (0.01 * (most + 1) / 2 / 500), 1);
  }
  const Estimate mean = ratio_interval(ratios);
  return {mean.value - 1, (mean.high - mean.value) / 1.96};
}

TEST(StopRule, BiasesARateByOnePartInItsErrorsHoweverTheyBurst) {
  for (const unsigned most : {1U, 5U, 500U}) {
    const auto [bias, error] = bias_of({std::nullopt, 100}, most, 400);
    EXPECT_LT(error, 0.006);
    EXPECT_LT(std::abs(bias), 0.01 + 3 * error) << most;
  }
}

TEST(StopRule, BiasesARateByAQuarterOfTheSquareOfItsWidth) {
  for (const unsigned most : {1U, 500U}) {
    const auto [bias, error] = bias_of({0.3, std::nullopt}, most, 100);
    EXPECT_LT(std::abs(bias), 0.3 * 0.3 / 4 + 3 * error) << most;
  }
}

TEST(StopRule, WaitsForManyCountersWithAStuckCell) {
  const std::string yaml = R"(
trials: 20000
device: {pe_cycles: 100, program: {step_v: 0.05}, stuck: {model: random, fraction: 2e-3}}
scheme: {kind: tally, n: 16, levels: 8}
workload: {kind: counter, increments: 100, interval: 1 h}
)";
  const Estimate fixed = test::Simulation(yaml, {"seed=0"}).estimate("misread_rate");
  Moments stopped;
  for (int seed = 1; seed <= 20; ++seed) {
    const test::Simulation run(yaml, {"stop.errors=20", fmt::format("seed={}", seed)});
    EXPECT_EQ(run.stop_reason(), "errors");
    EXPECT_LT(test::relative_width(run.estimate("misread_rate")), 0.55);  // 20 errors give 47%.
    stopped.add(run["misread_rate"], 1);
  }
  EXPECT_TRUE(test::agree(ratio_interval(stopped), fixed, 0.3));
}

}  // namespace
}  // namespace lrmsim::stop_rule_test
