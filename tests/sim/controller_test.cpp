// The memoryless controller, and what each policy gains and costs.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::controller_test {
namespace {

const std::string kNoisy = R"(
trials: 4
scheme: {kind: lrm, n: 25, margin_v: 1}
workload: {kind: counter, increments: 2000}
device: {preset: ideal, program: {step_v: 0.25, max_v: 20}, read: {model: normal, noise_v: 0.3}}
)";

/// A cell at 3 V falls to its threshold, 1.5 V, in e^5 - 1 = 147 hours; and to 1.8 V in 54.
const std::string kLeaky = R"(
trials: 1
scheme: {kind: tally, n: 40, levels: 2, base_cells: 1}
workload: {kind: counter, increments: 30, interval: 10 h}
device:
  preset: ideal
  pe_cycles: 1
  wear: {model: none}
  program: {step_v: 0.25, max_v: 3}
  retention: {model: detrapping, ks: 1, kd: 0.1, km: 0, x0_v: 0}
)";

TEST(Memoryless, CountsAsTrackingDoesOnCleanCellsForOneMoreSensing) {
  const Simulation tracking(kNoisy, {"device.read={model: none}"});
  const Simulation memoryless(kNoisy, {"device.read={model: none}", "controller.mode=memoryless"});
  EXPECT_EQ(memoryless.trace("increment").back().texts, tracking.trace("increment").back().texts);
  EXPECT_EQ(memoryless["wrong_count_rate"] + memoryless["lost_count_rate"], 0);
  EXPECT_EQ(tracking["sensings_per_increment"], 1);
  EXPECT_EQ(memoryless["sensings_per_increment"], 2);
}

TEST(Memoryless, GoesOnFromWhatItMisread) {
  const Simulation study(kNoisy, {"trials=1", "controller.mode=memoryless",
                                  "scheme={kind: tally, n: 200, levels: 16}"});
  std::map<std::string, double> seen;
  long count = 0;
  for (const Record& event : study.trace()) {
    if (event.kind != "recall" && event.kind != "increment") continue;
    const long now = std::stol(event.text("anchor"));
    if (event.kind == "increment") {
      ASSERT_EQ(now, count + 1);
    } else if (event.text("result") != "none") {
      ASSERT_EQ(event.text("result"), now == count ? "right" : now < count ? "earlier" : "later");
    }
    if (event.kind == "recall") seen[event.text("result")] += 1;
    count = now;
  }
  EXPECT_GT(seen["earlier"] * seen["later"] * seen["none"], 0);
  EXPECT_EQ(study.events("wrong_count_rate"), seen["earlier"] + seen["later"]);
  EXPECT_EQ(study.events("lost_count_rate"), seen["none"]);
  EXPECT_GE(study["erases"], seen["none"]);  // Each lost count is written afresh.
}

TEST(Policies, VotesFollowTheBinomialMajority) {
  const auto check = [](const std::string& scheme, double p, int bits) {
    const Simulation study(
        kNoisy, {"trials=10", "scheme=" + scheme, "controller.votes=3", "device.read.noise_v=1"});
    const double truth = 1 - std::pow(1 - p * p * (3 - 2 * p), bits);
    EXPECT_NEAR(study["misread_rate"], truth, 4 * std::sqrt(truth / 20000)) << scheme;
    EXPECT_EQ(study["sensings_per_increment"], 3);
  };
  check("{kind: rm, n: 2, margin_v: 1}", normal_cdf(-1 / std::numbers::sqrt2), 1);
  check("{kind: tally, n: 2, levels: 2, verify_v: [2]}", normal_cdf(-1), 2);
}

TEST(Policies, ARereadFollowsJustTheReadsThatGaveNoCodeword) {
  // One state, read again and again.
  const std::string workload = "workload={kind: counter, increments: 1, reads_per_increment: 5000}";
  const Simulation once(kNoisy, {workload, "device.read.noise_v=0.4"});
  const Simulation twice(kNoisy, {workload, "device.read.noise_v=0.4", "controller.rereads=1"});
  const double lost = once["detected_error_rate"];
  const double slack = 4 * std::sqrt(2 * lost / 20000);
  ASSERT_GT(lost - lost * lost, 4 * slack);
  EXPECT_NEAR(twice["detected_error_rate"], lost * lost, slack);
  EXPECT_NEAR(twice["silent_error_rate"], once["silent_error_rate"] * (1 + lost), slack);
  EXPECT_NEAR(twice["sensings_per_increment"] / 5000, 1 + lost, slack);
}

TEST(Policies, RepairSearchesOnceForEachReadThatGaveNoCodeword) {
  for (const std::string scheme : {"{kind: lrm, n: 25, margin_v: 1}", "{kind: tally, n: 25}"}) {
    const Simulation plain(kNoisy, {"scheme=" + scheme});
    const Simulation repaired(kNoisy, {"scheme=" + scheme, "controller.repair=true"});
    EXPECT_EQ(repaired.events("repair_searches_per_increment"),
              plain.events("detected_error_rate"));
    EXPECT_LT(repaired["misread_rate"], plain["misread_rate"]) << scheme;
    EXPECT_GE(repaired["silent_error_rate"], plain["silent_error_rate"]);
  }
}

TEST(Policies, RepairTakesATallysNearestCountUnlessTwoTie) {
  const CounterPlan plan = counter_plan(R"(
scheme: {kind: tally, n: 5, levels: 3, base_cells: 1}
device: {preset: ideal, program: {max_v: 2}})");
  const std::unique_ptr<Counter> counter = plan.make_counter();
  for (int word = 0; word < 81; ++word) {
    const std::array levels{word % 3, word / 3 % 3, word / 9 % 3, word / 27, 0};
    if (counter->interpret(std::vector<float>(levels.begin(), levels.end()), {0, levels.size()})
            .is_codeword())
      continue;
    std::multimap<int, int> by_distance;
    for (int count = 0; count <= 8; ++count) {
      int distance = 0;
      for (int cell = 0; cell < 4; ++cell) {
        distance +=
            std::abs(levels[static_cast<std::size_t>(cell)] - std::clamp(count - 2 * cell, 0, 2));
      }
      by_distance.emplace(distance, count);
    }
    const auto [least, count] = *by_distance.begin();
    EXPECT_EQ(counter->nearest(),
              by_distance.count(least) == 1 ? std::optional(Position{count}) : std::nullopt);
  }
}

TEST(Policies, ScrubsKeepLeakyCellsReadableAndCostErases) {
  const Simulation never(kLeaky);
  EXPECT_EQ(never.events("misread_rate"), 15);  // The first cell is written at 10 h of 300.
  EXPECT_EQ(never["erases"], 0);

  const Simulation timer(kLeaky, {"controller.scrub_every=70 h"});
  EXPECT_EQ(timer["misread_rate"], 0);
  EXPECT_EQ(timer.events("scrubs_per_increment"), 300 / 70);
  EXPECT_EQ(timer["erases"], 300 / 70);

  const Simulation margin(kLeaky, {"controller.scrub_margin_v=0.3"});
  EXPECT_EQ(margin["misread_rate"], 0);
  std::vector<long> hours;
  for (const Record& scrub : margin.trace("scrub"))
    hours.push_back(std::lround(scrub["time_s"] / 3600));
  EXPECT_EQ(hours, (std::vector<long>{70, 130, 190, 250}));
  EXPECT_EQ(margin.events("scrubs_per_increment"), 4);
}

TEST(Policies, ARankCounterScrubsOnlyBelowItsMargin) {
  const auto scrubs = [](const std::string& margin) {
    return Simulation(kNoisy, {"trials=1", "device.read={model: none}", "workload.increments=50",
                               "controller.scrub_margin_v=" + margin})
        .events("scrubs_per_increment");
  };
  EXPECT_EQ(scrubs("0.99"), 0);
  EXPECT_EQ(scrubs("1.01"), 49);  // The trial ends with its last read.
}

TEST(Policies, ThatCouldDoNothingAreRefused) {
  for (const std::string key : {"controller.repair=true", "controller.rereads=2"}) {
    EXPECT_TRUE(refuses(
        [&] {
          Simulation(kNoisy, {"scheme={kind: rm, n: 4}", key});
        },
        {"would do nothing"}));
  }
  EXPECT_TRUE(refuses([] { Simulation(kNoisy, {"controller.votes=2"}); }, {"odd"}));
}

}  // namespace
}  // namespace lrmsim::test::controller_test
