// Coarse pulses, the offsets of comparators, and what a write costs.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "sim/workloads/storage/quadrature.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/program.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::pulses_and_offsets_test {
namespace {

using testing::HasSubstr;

const std::string kCoarse =
    "preset: ideal, program: {step_v: 0.125, coarse_step_v: 1, coarse_until_v: 0.5, max_v: 6}";
const std::string kStorage =
    "{trials: 8, workload: {kind: storage, cells: 4096, word_lines: 4}, device: {preset: ideal, "
    "program: {step_v: 0.125, max_v: 20}}, scheme: {kind: threshold, verify_v: [1, 2, 3], "
    "read_v: [0.5, 1.5, 2.5]}}";
const std::string kRanks =
    "{trials: 2, workload: {kind: storage, cells: 4096, word_lines: 4}, device: {preset: ideal, "
    "program: {step_v: 0.125, max_v: 20}}, scheme: {kind: rm, n: 4, margin_v: 0.5}}";

std::string refusal(const std::string& yaml, const std::vector<std::string>& overrides) {
  try {
    const Simulation run(yaml, overrides);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(CoarsePulses, TurnFineNearTheTargetAndStopAtTheCeiling) {
  struct Case {
    double target, volts, pulses;
  };
  for (const Case& one : {Case{3.25, 3.25, 5}, Case{3.75, 4, 4}, Case{0.375, 0.375, 3},
                          Case{9, 6, 6}, Case{-1, 0, 0}}) {
    Bench bench(kCoarse, 1);
    EXPECT_EQ(bench.write(one.target).pulses, one.pulses) << one.target;
    EXPECT_EQ(bench.volts()[0], one.volts) << one.target;
  }
}

TEST(CoarsePulses, AreCutByAPowerLossBetweenAnyTwo) {
  const std::vector<double> after{0, 1, 2, 3, 3.125, 3.25, 3.25};
  for (std::size_t most = 0; most < after.size(); ++most) {
    Bench bench(kCoarse, 1);
    const float target = 3.25;
    bench.block.program(0, {&target, 1}, static_cast<double>(most));
    EXPECT_EQ(bench.volts()[0], after[most]);
  }
}

TEST(CoarsePulses, MatchAScalarModelUnderNoiseSpreadAndSpeeds) {
  Bench bench(
      "preset: ideal, erase: {sigma_v: 0.3}, read: {model: normal, noise_v: 0.05}, speed: {model: "
      "lognormal, cell_sigma: 0.3, word_line_sigma: 0}, program: {step_v: 0.1, step_sigma_v: 0.04, "
      "coarse_step_v: 0.7, coarse_until_v: 0.5, verify: noisy}",
      kMany);
  bench.write(3);
  std::mt19937 random(5);
  std::normal_distribution<double> normal;
  Moments volts;
  Moments squares;
  Moments pulses;
  for (std::size_t cell = 0; cell < kMany; ++cell) {
    double v = 0.3 * normal(random);
    const double speed = std::exp(0.3 * normal(random));
    double count = 0;
    for (bool fine = false;; ++count) {
      const double seen = v + 0.05 * normal(random);
      if (seen >= 3) break;
      fine |= seen >= 2.5;
      v += speed * (fine ? 0.1 : 0.7) * std::max(1 + 0.4 * normal(random), 0.0);
    }
    volts.add(v - 3, 1);
    squares.add((v - 3) * (v - 3), 1);
    pulses.add(count, 1);
  }
  double sum = 0;
  double sum_of_squares = 0;
  double all_pulses = 0;
  for (const double v : bench.volts()) {
    sum += v - 3;
    sum_of_squares += (v - 3) * (v - 3);
  }
  for (const float count : bench.block.last_pulses()) all_pulses += count;
  for (const auto& [found, model] :
       {std::pair(sum, volts), {sum_of_squares, squares}, {all_pulses, pulses}}) {
    EXPECT_NEAR(found, model.x, 4 * std::sqrt(2 * (model.xx - model.x * model.x / model.y)));
  }
}

TEST(CoarsePulses, OvershootAsTheSettingsForetell) {
  Bench bench(
      "preset: ideal, erase: {sigma_v: 2}, program: {step_v: 0.1, coarse_step_v: 1, "
      "coarse_until_v: 0.4}",
      kMany);
  bench.write(20);
  double mean = 0;
  for (const double v : bench.volts()) mean += (v - 20) / kMany;
  EXPECT_NEAR(mean, bench.device.mean_overshoot_v(), 0.004);
  EXPECT_NEAR(std::ranges::max(bench.volts()) - 20, bench.device.most_overshoot_v(), 0.001);
}

TEST(CoarsePulses, AreWarnedOfWhenTheyJumpALevelOrDoNothing) {
  const Sandbox sandbox;
  sandbox.write("study.yaml", kStorage);
  const auto warnings = [&](double step_v, double until_v) {
    const Outcome outcome = sandbox.lrmsim(
        fmt::format("run study.yaml --out out --overwrite --set device.program.coarse_step_v={} "
                    "--set device.program.coarse_until_v={}",
                    step_v, until_v));
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  };
  EXPECT_THAT(warnings(2, 0.5), HasSubstr("1.5 V past its target"));
  EXPECT_THAT(warnings(2, 1.5), testing::Not(HasSubstr("coarse")));
  EXPECT_THAT(warnings(0.1, 0.5), HasSubstr("no pulse is coarse"));
  EXPECT_THAT(refusal(kStorage, {"device.program.coarse_step_v=1"}), HasSubstr("coarse_until_v"));
}

TEST(Offsets, BelongToAColumnForLifeAndCancelInProgrammedCells) {
  constexpr std::size_t kColumns = 20'000;
  Bench bench("preset: ideal, read: {model: normal, offset_sigma_v: 0.1}", 2 * kColumns, kColumns);
  const std::vector<double> offsets = bench.read();
  const std::vector<double> line(offsets.begin(), offsets.begin() + kColumns);
  EXPECT_LT(misfit(line, [](double v) { return normal_cdf(v / 0.1); }), kMisfit);
  EXPECT_TRUE(std::equal(line.begin(), line.end(), offsets.begin() + kColumns));
  bench.write(2);
  EXPECT_LT(largest_size(minus(minus(bench.read(), bench.volts()), offsets)), kRoundingV);
  EXPECT_LT(largest_size(minus(bench.read(), std::vector<double>(2 * kColumns, 2))), 0.0011);
  bench.block.erase();
  EXPECT_EQ(bench.read(), offsets);
}

TEST(Offsets, SpoilOnlyTheErasedLevelOfStorage) {
  const Simulation run(kStorage,
                       {"device.read.model=normal", "device.read.offset_sigma_v=0.4", "trials=40"});
  // A cell that starts above its target is not pulsed, so level 1 errs beyond 1.5 V too.
  EXPECT_TRUE(agree(run.estimate("threshold_1_error_rate"), (1 - normal_cdf(0.5 / 0.4)) / 4));
  EXPECT_LT(run["threshold_2_error_rate"], 3e-4);
  EXPECT_LT(run["overprogram_rate"], 1e-4);
}

TEST(Offsets, CancelBetweenRanksAndCostHeadroom) {
  const Simulation plain(kRanks);
  const Simulation run(kRanks, {"device.read.model=normal", "device.read.offset_sigma_v=0.5"});
  EXPECT_EQ(run["raw_bit_error_rate"], 0);
  EXPECT_EQ(run["overprogram_rate"], 0);
  EXPECT_GT(run["voltage_window_v"], plain["voltage_window_v"] + 1);
}

// The reads pass through the screen, which must see the offsets too.
TEST(Offsets, ReachTheReadsOfACounter) {
  const Simulation run(
      "{trials: 600, workload: {kind: counter, increments: 1, reads_per_increment: 8}, device: "
      "{preset: ideal, program: {step_v: 0.125}, read: {model: normal, noise_v: 0.001, "
      "offset_sigma_v: 0.5}}, scheme: {kind: tally, n: 64, levels: 2, verify_v: [4], "
      "read_v: [1]}}");
  EXPECT_TRUE(agree(run.estimate("digit_error_rate"), 63.0 / 64 * (1 - normal_cdf(2))));
}

TEST(Offsets, NeverLeaveAPushShortAtTheCeiling) {
  const Simulation run(
      "{trials: 20, workload: {kind: counter, increments: 300}, device: {preset: ideal, program: "
      "{step_v: 0.05, max_v: 8}, read: {model: normal, offset_sigma_v: 0.3}}, scheme: {kind: rm, "
      "n: 4, margin_v: 0.1}}");
  EXPECT_GT(run["erases"], 3);
  EXPECT_EQ(run["misread_rate"], 0);
}

TEST(Offsets, MakeTheRatesOfFramesUnreliableOnSeveralWordLines) {
  const auto status = [](const char* lines) {
    return Simulation(kStorage, {"device.read.model=normal", "device.read.offset_sigma_v=0.25",
                                 "ecc.kind=bch", "ecc.data_bits=512", "ecc.t=20", lines})
        .metric("uber")
        .status;
  };
  EXPECT_EQ(status("workload.word_lines=4"), "unreliable");
  EXPECT_EQ(status("workload.word_lines=1"), "ok");
}

TEST(CoarsePulsesAndOffsets, AreDeclinedByTheShortCuts) {
  EXPECT_THAT(refusal(kStorage, {"estimator=rare", "device.read.model=normal",
                                 "device.read.offset_sigma_v=0.1"}),
              HasSubstr("offset_sigma_v"));
  EXPECT_THAT(refusal(kStorage, {"estimator=rare", "device.program.coarse_step_v=1",
                                 "device.program.coarse_until_v=1"}),
              HasSubstr("coarse_step_v"));
  const auto integrates = [](const char* device) {
    const StoragePlan plan = storage_plan(fmt::format(
        "{{workload: {{cells: 4096}}, scheme: {{kind: threshold, verify_v: [3], read_v: [2.8]}}, "
        "device: {{coupling: {{model: none}}, {}}}}}",
        device));
    return integrate_storage(plan, false).has_value();
  };
  EXPECT_TRUE(integrates("pe_cycles: 0"));
  EXPECT_FALSE(integrates("read: {offset_sigma_v: 0.1}"));
  EXPECT_FALSE(integrates("program: {coarse_step_v: 1, coarse_until_v: 1}"));
}

TEST(WriteCosts, FollowTheSlowestCellOfEachPass) {
  // The larger block is written in strips.
  for (const char* cells : {"workload.cells=4096", "workload.cells=262144"}) {
    const Simulation levels(kStorage, {cells, "trials=2", "device.timing.pulse=10 us"});
    EXPECT_EQ(levels["pulse_rounds_per_write"], 24);
    EXPECT_EQ(levels["sensings_per_write"], 24);
    EXPECT_NEAR(levels["write_time_s"], 240e-6, 1e-12);
    EXPECT_NEAR(levels["read_time_s"], 75e-6, 1e-12);
    EXPECT_EQ(levels["comparators_per_cell"], 1);
    // The second way makes each pass, where the first foresees them.
    for (const char* verify : {"device.program.verify=exact", "device.program.verify=noisy"}) {
      const Simulation ranks(kRanks, {cells, verify});
      EXPECT_EQ(ranks["pulse_rounds_per_write"], 4 + 8 + 12);
      EXPECT_EQ(ranks["sensings_per_write"], 24 + 3);
      EXPECT_NEAR(ranks["write_time_s"], 24 * 20e-6 + 3 * 25e-6, 1e-12);
      EXPECT_EQ(ranks["comparators_per_cell"], 6.0 / 4);
    }
  }
  const Simulation coarse(kStorage,
                          {"device.program.coarse_step_v=0.75", "device.program.coarse_until_v=1"});
  EXPECT_EQ(coarse["pulse_rounds_per_write"], 3 + 6);
}

TEST(WriteCosts, OfACounterCountVerifiesAndComparators) {
  const std::string counter =
      "{trials: 2, workload: {kind: counter, increments: 10}, device: {preset: ideal, program: "
      "{step_v: 0.125}}, scheme: ";
  const Simulation ranks(counter + "{kind: rm, n: 4, margin_v: 0.5}}");
  EXPECT_EQ(ranks["pulse_rounds_per_increment"], ranks["pulses_per_increment"]);
  EXPECT_NEAR(ranks["program_sensings_per_increment"], ranks["pulses_per_increment"] + 1, 1e-9);
  EXPECT_EQ(ranks["comparators_per_cell"], 6.0 / 4);
  const Simulation tally(
      counter + "{kind: tally, n: 8, levels: 6, lowest_verify_v: 1, highest_verify_v: 3}}");
  EXPECT_NEAR(tally["program_sensings_per_increment"], 2 * 24 / 10.0, 1e-9);
  EXPECT_EQ(tally["comparators_per_cell"], 1);
}

TEST(LevelSpan, MovesTheEndsAndKeepsTheProportions) {
  const StoragePlan plan = storage_plan(
      "{workload: {cells: 4096}, device: {preset: ideal}, scheme: {kind: threshold, verify_v: "
      "[1, 2, 5], lowest_verify_v: 2, highest_verify_v: 4}}");
  EXPECT_THAT(plan.format->verify_levels(), testing::ElementsAre(2, 2.5, 4));
  EXPECT_THAT(refusal(kStorage, {"scheme.lowest_verify_v=3"}), HasSubstr("from 3 V to 3 V"));
}

}  // namespace
}  // namespace lrmsim::test::pulses_and_offsets_test
