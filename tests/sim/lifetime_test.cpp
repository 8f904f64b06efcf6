#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::lifetime_test {
namespace {

/// Two ranked cells, which erase at every tenth increment and misread with a fixed chance.
const std::string kPair = R"(
trials: 1000
scheme: {kind: rm, n: 2, margin_v: 1}
workload: {kind: lifetime, endurance_cycles: 6, interval: 1 h}
device:
  preset: ideal
  wear: {model: cycles}
  program: {step_v: 0.25, max_v: 10}
  read: {model: normal, noise_v: 0.35}
)";
const double kSurvivesRead = normal_cdf(1 / (0.35 * std::numbers::sqrt2));

TEST(Lifetime, IsGeometricUpToTheEnduranceLimitWhichCensors) {
  const Simulation study(kPair);
  const double slack = 4 * std::sqrt(0.25 / 1000);
  const double lasts = std::pow(kSurvivesRead, 59);  // The 60th increment wears the cells out.
  EXPECT_NEAR(study["worn_out_rate"], lasts, slack);
  EXPECT_EQ(study.events("failure_rate") + study.events("worn_out_rate"), 1000);

  std::map<std::string, int> steps;
  for (const Record& row : study.table("survival")) {
    const double reads = row.text("axis") == "time_s" ? std::round(row["at"] / 3600) : row["at"];
    EXPECT_NEAR(row["survival"], std::pow(kSurvivesRead, std::min(reads, 59.0)), slack);
    ++steps[row.text("axis")];
  }
  EXPECT_GT(steps["increments"], 50);
  EXPECT_GT(steps["time_s"], 50);

  // A median's standard error is the mean life over the root of the trials.
  const double mean = -1 / std::log(kSurvivesRead);
  const double median = study["median_increments_to_failure"];
  EXPECT_NEAR(median, std::ceil(mean * std::numbers::ln2), 4 * mean / std::sqrt(1000));
  EXPECT_NEAR(study["median_time_to_failure_s"] / 3600, median, median / 64);
  EXPECT_NEAR(study["increments_served"], (1 - lasts * kSurvivesRead) / (1 - kSurvivesRead),
              4 * 30 / std::sqrt(1000));
}

TEST(Lifetime, WithoutFailuresGivesLowerBounds) {
  const Simulation study(kPair, {"trials=20", "device.read={model: none}"});
  EXPECT_EQ(study["failure_rate"], 0);
  EXPECT_EQ(study["worn_out_rate"], 1);
  EXPECT_EQ(study["increments_served"], 60);
  const Estimate median = study.estimate("median_increments_to_failure");
  EXPECT_TRUE(std::isnan(median.value));
  EXPECT_EQ(median.low, 60);
  EXPECT_EQ(median.high, HUGE_VAL);
}

TEST(Lifetime, EndsAtItsMostIncrementsAndLastsLongerOnTwoBlocks) {
  const std::string clean = "device.read={model: none}";
  const Simulation capped(kPair, {"trials=2", clean, "workload.increments=25"});
  EXPECT_EQ(capped["increments_served"], 25);
  EXPECT_EQ(capped["worn_out_rate"], 0);
  // The spare block is erased first, so it reaches six cycles at the eleventh erase.
  const Simulation spread(kPair, {"trials=2", clean, "controller.layout=two_blocks"});
  EXPECT_EQ(spread["increments_served"], 110);
}

TEST(Lifetime, IsRefusedIfItCouldNeverEnd) {
  EXPECT_TRUE(
      refuses([] { Simulation(kPair, {"workload.reads_per_increment=0"}); }, {"never read"}));
  EXPECT_TRUE(refuses([] { Simulation(kPair, {"device.wear.model=none"}); }, {"never wear"}));
  EXPECT_TRUE(refuses([] { Simulation(kPair, {"device.pe_cycles=6"}); }, {"from the start"}));
}

TEST(Lifetime, EndsAtAPowerLossThatSpoilsTheCount) {
  // Two increments take 40 pulses each, and the cut comes late in the erase of the third.
  const Simulation study(kPair, {"trials=2", "device.read={model: none}",
                                 "device.timing={pulse: 1 us, sense: 1 us, erase: 10 us}",
                                 "scheme={kind: tally, n: 3, levels: 2, base_cells: 1}",
                                 "workload.power_loss.at=89 us"});
  EXPECT_EQ(study["failure_rate"], 1);
  EXPECT_EQ(study["median_increments_to_failure"], 3);
}

}  // namespace
}  // namespace lrmsim::test::lifetime_test
