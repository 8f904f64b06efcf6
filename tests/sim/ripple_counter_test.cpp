#include <gmock/gmock.h>

#include <string>

#include "core/code/ripple_code.hpp"
#include "sim/workloads/counter/verdict.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test {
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

TEST(RippleCounter, RepairsWornCells) {
  const Simulation repaired(kWornRipple);
  EXPECT_GT(repaired["increments_per_erase"], 1500);
  EXPECT_LT(repaired["misread_rate"], 2e-4);
  const Simulation bare(kWornRipple, {"controller={}"});
  EXPECT_GT(bare.estimate("misread_rate").low, 10 * repaired.estimate("misread_rate").high);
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

TEST(RippleCounter, RareErrorsThatSurviveRepairAgreeWithPlainSampling) {
  const std::string study = R"(
scheme: {kind: lrm, code: ripple, n: 40, margin_v: 0.06}
controller: {repair: true}
workload: {kind: counter, increments: 4000, interval: 1 h, start: random}
device: {pe_cycles: 300, program: {step_v: 0.05}, read: {noise_v: 0.02}}
)";
  const Simulation plain(study, {"trials=100"});
  const Simulation rare(study, {"trials=150", "estimator=rare"});
  EXPECT_EQ(rare.findings().status, "ok");
  EXPECT_GT(plain.events("misread_rate"), 200);
  EXPECT_TRUE(agree(rare.estimate("misread_rate"), plain.estimate("misread_rate")));
  EXPECT_TRUE(agree(rare.estimate("silent_error_rate"), plain.estimate("silent_error_rate")));
}

}  // namespace
}  // namespace lrmsim::test
