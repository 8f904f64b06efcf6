#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "core/code/ripple_code.hpp"
#include "sim/workloads/counter/verdict.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::ripple_counter_test {
namespace {

const std::string kIdealRipple = R"(
trials: 4
scheme: {kind: lrm, code: ripple, n: 256, margin_v: 1}
workload: {kind: counter, increments: 16000, start: random}
device: {preset: ideal, program: {step_v: 0.25, max_v: 15}}
)";

const std::string kWornRipple = R"(
trials: 8
scheme: {kind: lrm, code: ripple, n: 256, margin_v: 0.25}
controller: {rereads: 2, repair: true}
workload: {kind: counter, increments: 16000, interval: 1 h, start: random}
device: {preset: mlc-pan2011, pe_cycles: 3000, program: {step_v: 0.05, verify: noisy},
         read: {noise_v: 0.01}}
)";

TEST(RippleCounter, GetsSixLapsFromSixteenLevelsAtAnyCount) {
  const Simulation study(kIdealRipple);
  EXPECT_NEAR(study["increments_per_erase"], 6 * 256, 16);
  EXPECT_EQ(study["misread_rate"], 0);
}

TEST(RippleCounter, LosesALapForEveryTwoLevelsUnderItsFloor) {
  EXPECT_NEAR(Simulation(kIdealRipple, {"scheme.floor_v=4"})["increments_per_erase"],
              Simulation(kIdealRipple)["increments_per_erase"] - 2 * 256, 3);
}

TEST(RippleCounter, RepairsWornCells) {
  const Simulation repaired(kWornRipple);
  EXPECT_GT(repaired["increments_per_erase"], 1500);
  // About two misreads are expected, and without any the interval would say nothing.
  constexpr double kMostMisreads = 2e-4;
  EXPECT_LT(repaired["misread_rate"], kMostMisreads);
  const Simulation bare(kWornRipple, {"controller={}"});
  EXPECT_GT(bare.estimate("misread_rate").low, 10 * kMostMisreads);
}

TEST(RippleCounter, ComesBackOldOrNewFromRandomCuts) {
  const Simulation study(kIdealRipple, {"controller={layout: two_blocks, repair: true}",
                                        "workload.power_loss.every=2 ms", "trials=1"});
  EXPECT_GT(study["power_losses"], 100);
  EXPECT_EQ(study.events("recovered_old_rate") + study.events("recovered_new_rate"),
            study.events("power_losses"));
  EXPECT_EQ(study["misread_rate"], 0);
}

TEST(RippleCounter, IsJudgedInPushesAtAnyDistance) {
  const RippleCode code(256);
  const auto counter = counter_plan("scheme: {kind: lrm, code: ripple, n: 256}").make_counter();
  Judge judge(Unit::kPush);
  const auto bin = [&](const mpz_class& truth, const mpz_class& read) {
    const Verdict verdict =
        judge.judge({.other = code.position_of(read)}, code.position_of(truth), *counter);
    EXPECT_FALSE(verdict.far);
    return verdict.distance_bin;
  };
  EXPECT_EQ(bin(1000, 1000 + (1 << 20)), 21);
  EXPECT_EQ(bin(1000, 999 + (1 << 20)), 20);
  EXPECT_EQ(bin(1000, 999), -1);
  EXPECT_EQ(bin(2, code.states() - 1), 29);
  judge.note({});
  EXPECT_EQ(bin(2, code.states() - 1), -2);
}

/// Neighbours are exactly 0.3 V apart, under sense noise alone.
const std::string kNoisyRipple = R"(
scheme: {kind: lrm, code: ripple, n: 40, margin_v: 0.3}
controller: {repair: true}
workload: {kind: counter, increments: 3200, start: random}
device: {preset: ideal, program: {step_v: 0.1, max_v: 6}, read: {noise_v: 0.0267}}
)";

TEST(RippleCounter, RareErrorsThatSurviveRepairAreTheTiesAtTheHead) {
  // A wrong comparison ties if it leads half way to another codeword.
  const RippleCode code(40);
  std::vector<Order> states;
  states.reserve(320);
  for (int count = 0; count < 320; ++count)
    states.push_back(code.at(code.position_of(count)).order());
  double ties = 0;
  for (const Order& state : states) {
    std::uint64_t tying = 0;
    for (const Order& other : states) {
      const std::uint64_t differing = state.row(1)[0] ^ other.row(1)[0];
      if (std::popcount(differing) == 2) tying |= differing;
    }
    ties += std::popcount(tying);
  }
  const double swap_chance = std::erfc(0.3 / (2 * 0.0267)) / 2;
  const Simulation rare(kNoisyRipple, {"trials=60", "estimator=rare"});
  EXPECT_EQ(rare.findings().status, "ok");
  EXPECT_TRUE(agree(rare.estimate("misread_rate"), ties / 320 * swap_chance));
  // These need two wrong comparisons, and the biasing aims at one.
  EXPECT_EQ(rare.metric("silent_error_rate").status, "unreliable");
}

TEST(RippleCounter, RareErrorsThatSurviveRepairAgreeWithPlainSampling) {
  const std::string noise = "device.read.noise_v=0.075";
  const Simulation plain(kNoisyRipple, {noise, "trials=200"});
  const Simulation rare(kNoisyRipple, {noise, "trials=200", "estimator=rare"});
  EXPECT_EQ(rare.findings().status, "ok");
  EXPECT_GT(plain.events("silent_error_rate"), 100);
  EXPECT_TRUE(agree(rare.estimate("misread_rate"), plain.estimate("misread_rate")));
  EXPECT_TRUE(agree(rare.estimate("silent_error_rate"), plain.estimate("silent_error_rate"), 0.4));
}

TEST(RippleCounter, ServesItsLapsForEveryEraseOfALifetime) {
  const Simulation study(kIdealRipple, {"workload={kind: lifetime, endurance_cycles: 20}"});
  EXPECT_NEAR(study["increments_served"], 20.5 * 1536, 1536);
}

}  // namespace
}  // namespace lrmsim::test::ripple_counter_test
