// What each scheme gets out of its cells, and how often it misreads, against closed forms.

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "core/code/lrm_gray_code.hpp"
#include "core/code/rank_gray_code.hpp"
#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/counter/verdict.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::counter_test {
namespace {

const std::string kIdeal = R"(
trials: 2
scheme: {kind: lrm, n: 64, margin_v: 1}
workload: {kind: counter, increments: 3000}
device: {preset: ideal, program: {step_v: 0.25, max_v: 15}}
)";

const std::string kNoisy = R"(
trials: 4
scheme: {kind: lrm, n: 25}
workload: {kind: counter, increments: 1000}
device: {pe_cycles: 1000, program: {step_v: 0.05, verify: noisy}, read: {noise_v: 0.05}}
)";

/// For independent samples: four standard errors.
void expect_rate(const Metric& metric, double truth) {
  EXPECT_NEAR(metric.estimate.value().value, truth,
              4 * std::sqrt(truth * (1 - truth) / metric.samples.value()))
      << metric.name;
}

/// Pushes with whole levels up to `top`, and no device.
struct LevelCount {
  double erases = 0;
  double at_last_erase = 0;
  std::vector<double> charge;

  template <class Code>
  LevelCount(const Code& code, int pushes, std::uint32_t top) : charge(code.lrm().n()) {
    auto cursor = code.at({});
    std::vector<std::uint32_t> levels = cursor.order().levels();
    for (int done = 1; done <= pushes; ++done) {
      const std::size_t cell = cursor.next_push();
      cursor.advance();
      const auto [first, count] = code.lrm().comparable(cell);
      std::uint32_t target = 0;
      for (std::size_t i = first; i < first + count; ++i) {
        if (i % levels.size() != cell) target = std::max(target, levels[i % levels.size()] + 1);
      }
      if (target <= top) {
        charge[cell] += target - levels[cell];
        levels[cell] = target;
        continue;
      }
      erases += 1;
      at_last_erase = done;
      levels = cursor.order().levels();
      for (std::size_t i = 0; i < levels.size(); ++i) charge[i] += levels[i];
    }
  }

  void expect_in(const Simulation& study, double pushes) const {
    const double total = std::accumulate(charge.begin(), charge.end(), 0.0);
    const double most = *std::max_element(charge.begin(), charge.end());
    ASSERT_GT(erases, 1);
    EXPECT_EQ(study["misread_rate"], 0);
    EXPECT_EQ(study["erases"], erases);
    EXPECT_DOUBLE_EQ(study["increments_per_erase"], at_last_erase / erases);
    EXPECT_DOUBLE_EQ(study["charge_per_increment_v"], total / pushes);
    EXPECT_DOUBLE_EQ(study["pulses_per_increment"], 4 * total / pushes);
    EXPECT_DOUBLE_EQ(study["wear_imbalance"], most / total * static_cast<double>(charge.size()));
    for (const Record& row : study.table("wear"))
      EXPECT_EQ(row["charge_v"], charge.at(static_cast<std::size_t>(row["cell"])));
  }
};

TEST(RankCounters, CostWhatWholeLevelsDo) {
  LevelCount(LrmGrayCode({1, 2, 64}, 0, Alphabet::kPlain), 3000, 15)
      .expect_in(Simulation(kIdeal), 3000);
  LevelCount(LrmGrayCode({2, 4, 64}, 0, Alphabet::kShallow), 3000, 15)
      .expect_in(Simulation(kIdeal, {"scheme.s=2", "scheme.t=4", "scheme.alphabet=shallow"}), 3000);
  LevelCount(RankGrayCode(5), 3000, 15)
      .expect_in(Simulation(kIdeal, {"scheme={kind: rm, n: 5, margin_v: 1}"}), 3000);
}

TEST(RankCounters, FullRankModulationSpendsALevelOnEachIncrement) {
  const Simulation study(kIdeal, {"scheme={kind: rm, n: 6, margin_v: 1}"});
  EXPECT_EQ(study["increments_per_erase"], 16 - 6 + 1);
  EXPECT_EQ(study.trace("increment").back().text("anchor"), std::to_string(3000 % 720));

  const Simulation deep(kIdeal, {"scheme={kind: rm, n: 20, margin_v: 1}"});
  EXPECT_EQ(deep.findings().status, "does_not_fit");
  EXPECT_EQ(deep["voltage_needed_v"], 19);
}

TEST(Counters, CountInAnchorsFromAnyStart) {
  for (const std::string scheme :
       {"{kind: lrm, n: 64, margin_v: 0.5}", "{kind: rm, n: 12}", "{kind: tally, n: 64}"}) {
    const Simulation study(kIdeal, {"scheme=" + scheme, "workload.unit=anchor",
                                    "workload.start=123456", "workload.increments=800"});
    const Record last = study.trace("increment").back();
    EXPECT_EQ(last.text("anchor"), "124256");
    EXPECT_EQ(last["step"], 0);
    EXPECT_EQ(study["misread_rate"], 0);
    EXPECT_GT(study["erases"], 0);
  }
}

TEST(Tally, GetsMostOfTheBoundOnIncrementsHoweverTheRunFalls) {
  for (const std::string run : {"increments: 4000", "increments: 10000, start: random"}) {
    const Simulation study(kIdeal,
                           {"device={preset: ideal}", "scheme={kind: tally, n: 256, levels: 16}",
                            "workload={kind: counter, " + run + "}"});
    EXPECT_GE(study["increments_per_erase"], 0.85 * 256 * 15);
    EXPECT_EQ(study["increments_per_erase"], (256 - 24) * 15 + 1);
    EXPECT_EQ(study["misread_rate"], 0);
  }
}

TEST(Counters, WithoutAnEraseOrAnErrorGiveBounds) {
  const Simulation study(kIdeal, {"trials=20", "workload.increments=10"});
  EXPECT_EQ(study["increments_per_erase"], HUGE_VAL);
  EXPECT_EQ(study.estimate("increments_per_erase").low, 10);
  EXPECT_EQ(study["misread_rate"], 0);
  EXPECT_NEAR(std::pow(1 - study.estimate("misread_rate").high, 20), 0.025, 1e-9);
}

TEST(Misreads, OfTwoRankedCellsFollowTheClosedForm) {
  const Simulation study(kIdeal, {"trials=10", "scheme={kind: rm, n: 2, margin_v: 1}",
                                  "device.read={model: normal, noise_v: 0.5}"});
  expect_rate(study.metric("misread_rate"), normal_cdf(-1 / (0.5 * std::numbers::sqrt2)));
  EXPECT_EQ(study["detected_error_rate"], 0);
}

TEST(Misreads, OfATallyFollowTheClosedFormAndLandWhereItsBitsSay) {
  // One counting bit and two base bits: each word is a count, and each bit flips on its own.
  const Simulation study(kIdeal,
                         {"trials=10", "scheme={kind: tally, n: 3, levels: 2, base_cells: 2}",
                          "device.read={model: normal, noise_v: 5}"});
  const double p = normal_cdf(-7.5 / 5);
  const double wrong = 1 - std::pow(1 - p, 3);
  expect_rate(study.metric("misread_rate"), wrong);
  expect_rate(study.metric("digit_error_rate"), p);

  // Before it wraps, the count 7 can only fall, by the sum of the bits that flipped.
  const Simulation full(
      kIdeal, {"trials=10", "scheme={kind: tally, n: 3, levels: 2, base_cells: 2}",
               "workload={kind: counter, start: 6, increments: 1, reads_per_increment: 3000}",
               "device.read={model: normal, noise_v: 5}"});
  EXPECT_EQ(full["rollback_rate"], full["misread_rate"]);
  const std::map<std::string, double> chances{
      {"-7 -4", p}, {"-3 -2", (1 - p) * p}, {"-1 -1", (1 - p) * (1 - p) * p}};
  const std::vector<Record> rows = full.table("distance");
  ASSERT_EQ(rows.size(), chances.size());
  for (const Record& row : rows) {
    const double share = chances.at(row.text("from") + " " + row.text("to")) / wrong;
    EXPECT_NEAR(row["value"], share, 4 * std::sqrt(0.25 / full.events("misread_rate")));
  }
}

TEST(Misreads, AreJudgedInPushesNearbyAndInAnchorsFarAway) {
  const CounterPlan plan = counter_plan("{scheme: {kind: lrm, n: 25}}");
  const std::unique_ptr<Counter> counter = plan.make_counter();
  std::vector<Position> walk;
  for (; walk.size() < 400; counter->skip()) walk.push_back(counter->position());
  const auto verdict = [&](Unit unit, std::size_t truth, const Position& read) {
    return Judge(unit).judge({.other = read}, walk[truth], *counter);
  };
  for (const auto& [read, bin] : {std::pair{101U, 1}, {99U, -1}, {103U, 2}, {92U, -4}}) {
    EXPECT_EQ(verdict(Unit::kPush, 100, walk[read]).distance_bin, bin);
    EXPECT_EQ(verdict(Unit::kPush, 100, walk[read]).name(), bin > 0 ? "later" : "earlier");
  }
  const Verdict far = verdict(Unit::kPush, 0, {1000});
  EXPECT_TRUE(far.far);
  EXPECT_EQ(far.distance_bin, 10);
  EXPECT_TRUE(verdict(Unit::kAnchor, 0, walk[1]).right());
}

TEST(Misreads, AreJudgedByTheShorterWayRoundOnceTheCountHasWrapped) {
  const std::unique_ptr<Counter> counter =
      counter_plan("{scheme: {kind: lrm, n: 25}}").make_counter();
  const Position last{counter->traits().anchors - 1};
  const Position second{1};
  Judge judge(Unit::kAnchor);
  EXPECT_EQ(judge.judge({.other = last}, second, *counter).name(), "later");
  judge.note({0});
  EXPECT_EQ(judge.judge({.other = last}, second, *counter).distance_bin, -2);
  EXPECT_EQ(judge.judge({.other = second}, last, *counter).distance_bin, 2);
}

TEST(Misreads, ThatWereNeverSeenAreBoundedByTheTrialsThatCarryTheReads) {
  Totals totals;
  for (int trial = 0; trial < 100; ++trial) {
    totals.moments["wrong_count_rate"].add(0, 1000);
    totals.moments["lost_count_rate"].add(0, trial < 4 ? 1e9 : 1);
  }
  // If a trial is all wrong with the chance p, then n trials are all right with (1 - p)^n.
  for (const auto& [name, trials] : {std::pair{"wrong_count_rate", 100}, {"lost_count_rate", 4}}) {
    EXPECT_NEAR(std::pow(1 - trial_rate(name, totals).estimate.value().high, trials), 0.025, 1e-6);
  }
}

TEST(Misreads, AreSilentOrDetectedAndATraceShowsEachOne) {
  const Simulation study(kNoisy);
  std::map<std::string, double> seen;
  for (std::uint64_t trial = 0; trial < 4; ++trial) {
    for (const Record& event : study.trace("", trial)) {
      seen[event.kind == "read" ? event.text("result") : event.kind] += 1;
      if (event.kind == "read") seen["digits"] += event["wrong_digits"];
      if (event.kind == "program") seen["pulses"] += event["pulses"];
    }
  }
  EXPECT_GT(seen["earlier"] * seen["later"] * seen["none"], 0);
  EXPECT_EQ(study.events("rollback_rate"), seen["earlier"]);
  EXPECT_EQ(study.events("silent_error_rate"), seen["earlier"] + seen["later"]);
  EXPECT_EQ(study.events("detected_error_rate"), seen["none"]);
  EXPECT_EQ(study.events("misread_rate"), 4000 - seen["right"]);
  EXPECT_EQ(study.events("digit_error_rate"), seen["digits"]);
  EXPECT_EQ(study.events("pulses_per_increment"), seen["pulses"]);
  EXPECT_EQ(study.events("erases"), seen["erase"]);
  double placed = 0;
  for (const Record& row : study.table("distance")) placed += row["events"];
  EXPECT_EQ(placed, study.events("silent_error_rate"));
}

TEST(Misreads, HaveIntervalsThatCoverTheTruthThoughReadsAreCorrelated) {
  // A base cell that was erased above its threshold spoils all the reads of its trial.
  const double truth = normal_cdf(-1);
  constexpr int kSeeds = 150;
  double by_trial = 0;
  double by_read = 0;
  for (int seed = 1; seed <= kSeeds; ++seed) {
    const Simulation study(R"(
trials: 30
scheme: {kind: tally, n: 2, levels: 2, verify_v: [10], read_v: [1]}
workload: {kind: counter, increments: 1, reads_per_increment: 50}
device: {preset: ideal, erase: {sigma_v: 1}}
)",
                           {"seed=" + std::to_string(seed)});
    const auto covers = [&](Estimate e) { return e.low <= truth && truth <= e.high ? 1 : 0; };
    by_trial += covers(study.estimate("misread_rate"));
    by_read += covers(binomial_interval(study.events("misread_rate"), 30 * 50));
  }
  EXPECT_GT(by_trial / kSeeds, 0.95 - 3 * std::sqrt(0.95 * 0.05 / kSeeds));
  EXPECT_LT(by_read / kSeeds, 0.5);
}

TEST(Misreads, NeverComeOfReadingATallyAtItsVerifyVoltages) {
  const Simulation study(
      kIdeal, {"device.program.step_v=0.001",
               "scheme={kind: tally, n: 16, levels: 4, verify_v: [1, 2, 3], read_v: [1, 2, 3]}"});
  EXPECT_EQ(study.events("misread_rate"), 0);
}

TEST(CounterKeys, ThatLinkWordLinesAreRefused) {
  for (const char* setting :
       {"device.coupling.next_word_line=0.2", "device.coupling.diagonal=0.1",
        "device.program_disturb={model: tunnelling, other_word_lines: 0.5}"}) {
    EXPECT_TRUE(refuses([&] { Simulation(kNoisy, {setting}); }, {"workload.kind: storage"}));
  }
}

}  // namespace
}  // namespace lrmsim::test::counter_test
