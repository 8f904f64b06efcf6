#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "sim/workloads/counter/counter_trial.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::power_loss_test {
namespace {

using Event = CounterTrial::Event;

/// Every operation takes whole ticks, so a cut at each tick is a cut at every distinct moment.
constexpr Duration kTick = std::chrono::microseconds(1);
const std::string kDevice =
    "device: {preset: ideal, program: {step_v: 0.25, max_v: 7}, "
    "timing: {pulse: 1 us, sense: 1 us, erase: 8 us}}\n";

/// Notes the count that a boot gives, and whether the counter went wrong later.
struct Witness final : CounterTrial::Observer {
  std::uint64_t cut_increment = 0;
  std::optional<Position> booted;
  Controller::Stage stage{};
  bool wrong_later = false;

  void ended(const Flash& /*flash*/, const Operation& /*operation*/) override {}

  void happened(const CounterTrial& trial, Event event, const Verdict& verdict) override {
    if (event == Event::kPowerLoss) {
      cut_increment = trial.log().increments;
      stage = trial.controller().stage();
    } else if (event == Event::kBoot) {
      if (verdict.kind != Verdict::Kind::kLost) booted = trial.controller().counter().position();
    } else {
      wrong_later |= !verdict.right();
    }
  }
};

struct Cuts {
  std::set<long> offsets;  ///< From the old count.
  int far = 0;             ///< Counts that the run never comes near.
  int astray = 0;          ///< Counts beyond the old one's anchor or the next anchor.
  int lost = 0;
  int wrong_later = 0;
  std::set<Controller::Stage> stages;
};

/// Cuts one run at each moment in turn, and places each count by a walk along the code.
Cuts cut_everywhere(const std::string& scheme, const std::string& unit, const std::string& layout,
                    const std::string& start, int increments) {
  CounterPlan plan =
      counter_plan(fmt::format("{}scheme: {{{}}}\ncontroller: {{layout: {}, mode: memoryless}}\n"
                               "workload: {{unit: {}, start: {}, increments: {}}}",
                               kDevice, scheme, layout, unit, start, increments));
  const std::unique_ptr<Counter> counter = plan.make_counter();
  const auto key = [&](const Position& at) {
    return std::pair{at.anchor.get_str(), unit == "push" ? at.step : 0};
  };
  std::map<std::pair<std::string, std::size_t>, long> counts;
  const std::unique_ptr<Counter> walker = counter->clone();
  std::vector<mpz_class> anchors;
  for (; std::ssize(counts) < increments + 20; walker->skip()) {
    if (counts.emplace(key(walker->position()), std::ssize(counts)).second)
      anchors.push_back(walker->position().anchor);
  }

  Cuts cuts;
  for (plan.power_loss.times = {Duration()};; plan.power_loss.times[0] += kTick) {
    Witness witness;
    CounterTrial trial(plan, *counter, {1, 0});
    trial.watch(&witness);
    const auto goes_on = [&] {
      return witness.cut_increment == 0 || trial.log().increments < witness.cut_increment + 6;
    };
    while (goes_on() && trial.step()) {
    }
    if (witness.cut_increment == 0) return cuts;
    cuts.stages.insert(witness.stage);
    cuts.wrong_later += witness.wrong_later ? 1 : 0;
    if (!witness.booted) {
      ++cuts.lost;
      continue;
    }
    const std::uint64_t old = witness.cut_increment - 1;
    const Position& booted = *witness.booted;
    if (booted.anchor != anchors[old] && booted != Position{anchors[old] + 1}) ++cuts.astray;
    if (const auto found = counts.find(key(booted)); found != counts.end()) {
      cuts.offsets.insert(found->second - static_cast<long>(old));
    } else {
      ++cuts.far;
    }
  }
}

struct Case {
  std::string name;
  std::string scheme;
  std::string start;
};

class EveryMoment : public testing::TestWithParam<std::tuple<Case, std::string, std::string>> {};

TEST_P(EveryMoment, ComesBackAsItsSchemeAndLayoutPromise) {
  const auto& [code, unit, layout] = GetParam();
  const bool is_lrm = code.name.starts_with("lrm");
  const bool long_increments = is_lrm && unit == "anchor";
  const Cuts cuts =
      cut_everywhere(code.scheme, unit, layout, code.start, long_increments ? 25 : 120);
  EXPECT_EQ(cuts.stages.size(), CounterLog::kStages.size());
  EXPECT_THAT(cuts.offsets, testing::IsSupersetOf({0, 1}));
  const bool old_or_new = cuts.offsets.size() == 2 && cuts.far == 0 && cuts.lost == 0;
  if (layout == "one_block") {
    EXPECT_FALSE(old_or_new);  // The only copy is gone during an erase.
    return;
  }
  EXPECT_EQ(cuts.lost, 0);
  EXPECT_EQ(cuts.wrong_later, 0);
  if (code.name == "rm") {
    EXPECT_GT(cuts.far, 0);  // Each order that a push passes through is a codeword.
  } else if (!is_lrm || unit == "anchor") {
    EXPECT_TRUE(old_or_new) << testing::PrintToString(cuts.offsets);
  } else {
    EXPECT_EQ(cuts.astray, 0);
  }
}

INSTANTIATE_TEST_SUITE_P(
    PowerLoss, EveryMoment,
    testing::Combine(
        testing::Values(
            Case{"tally", "kind: tally, n: 12, levels: 3", "0"},
            Case{"rm", "kind: rm, n: 6, margin_v: 0.5", "0"},
            Case{"lrm", "kind: lrm, n: 25, margin_v: 0.5", "0"},
            Case{"lrm_shallow", "kind: lrm, n: 25, margin_v: 0.75, alphabet: shallow", "777"},
            Case{"lrm_1_3", "kind: lrm, t: 3, n: 18, blocks: 3, margin_v: 0.5", "20"},
            Case{"lrm_2_4", "kind: lrm, s: 2, t: 4, n: 18, blocks: 3, margin_v: 0.5", "9"}),
        testing::Values("push", "anchor"), testing::Values("one_block", "two_blocks")),
    [](const auto& each) {
      return std::get<0>(each.param).name + "_" + std::get<1>(each.param) + "_" +
             std::get<2>(each.param);
    });

TEST(PowerLoss, AtEveryMomentLeavesTheRippleCodeOldOrNewInPushes) {
  // Each run starts at this anchor, and the second goes round the end of the cycle.
  for (const std::string start : {"0", "6"}) {
    const Cuts cuts = cut_everywhere("kind: lrm, code: ripple, n: 40, margin_v: 0.75", "push",
                                     "two_blocks", start, 250);
    EXPECT_EQ(cuts.stages.size(), CounterLog::kStages.size());
    EXPECT_THAT(cuts.offsets, testing::ElementsAre(0, 1));
    EXPECT_EQ(cuts.far + cuts.lost + cuts.wrong_later, 0);
  }
}

const std::string kRandomCuts = kDevice + R"(
trials: 4
scheme: {kind: tally, n: 12, levels: 3}
workload: {kind: counter, increments: 1000, power_loss: {every: 60 us}}
controller: {layout: two_blocks}
)";

TEST(PowerLoss, AgainAndAgainLeavesTwoBlocksOldOrNew) {
  for (const std::string scheme :
       {"{kind: tally, n: 12, levels: 3}", "{kind: lrm, n: 25, margin_v: 0.5}",
        "{kind: lrm, t: 3, n: 18, blocks: 3, margin_v: 0.5}"}) {
    const Simulation study(kRandomCuts, {"scheme=" + scheme, "workload.unit=anchor"});
    EXPECT_GT(study["power_losses"], 100);
    EXPECT_EQ(study.events("recovered_old_rate") + study.events("recovered_new_rate"),
              study.events("power_losses"))
        << scheme;
    EXPECT_EQ(study["misread_rate"], 0) << scheme;
  }
}

TEST(PowerLoss, ComesAtItsRateOnEitherClock) {
  const Simulation wall(kRandomCuts, {"workload.power_loss={every: 5 h, clock: wall}"});
  EXPECT_NEAR(wall.events("power_losses"), 800, 4 * std::sqrt(800));

  // Every increment is the 14 pulses of a push, and there are too few for an erase.
  const Simulation busy(kRandomCuts, {"scheme.n=600"});
  const double expected = 4000 * (1 - std::exp(-14.0 / 60));
  EXPECT_NEAR(busy.events("power_losses"), expected, 4 * std::sqrt(expected));
}

TEST(PowerLoss, OutcomesAreToldApartByWhatWasCut) {
  const Simulation study(kRandomCuts, {"controller.layout=one_block"});
  std::map<std::string, double> by_outcome;
  for (const Record& row : study.table("recovery")) {
    by_outcome[row.text("outcome")] += row["events"];
    if (row.text("during") == "push" && row.text("outcome") == "earlier") {
      EXPECT_EQ(row["events"], 0);
    }
  }
  EXPECT_GT(by_outcome["earlier"], 0);
  for (const auto& [outcome, events] : by_outcome)
    EXPECT_EQ(study.events("recovered_" + outcome + "_rate"), events);
  double placed = 0;
  for (const Record& row : study.table("recovery_distance")) placed += row["events"];
  EXPECT_EQ(placed, by_outcome["earlier"] + by_outcome["later"]);
}

TEST(PowerLoss, ThatTakesTheCountBackIsInARateAndANote) {
  const Simulation run(
      "trials: 10\ndevice: {program: {step_v: 0.05}, retention: {model: none}, telegraph: {model: "
      "none}}\nscheme: {kind: lrm, n: 64}\n"
      "workload: {kind: counter, increments: 2000, start: random, power_loss: {every: 5 ms}}");
  EXPECT_EQ(run["rollback_rate"], 0);
  EXPECT_GT(run.events("recovered_earlier_rate"), 0);
  EXPECT_EQ(run["recall_rollback_rate"], run["recovered_earlier_rate"]);
  EXPECT_NE(run.findings().note.find("reads alone"), std::string::npos);

  const Simulation recalling(
      "trials: 1\ndevice: {preset: ideal, program: {max_v: 6}, read: {noise_v: 0.1}}\ncontroller: "
      "{mode: memoryless}\n"
      "scheme: {kind: tally, n: 16, levels: 16}\nworkload: {kind: counter, increments: 3000}");
  const auto earlier = std::ranges::count_if(recalling.trace("recall"), [](const auto& recall) {
    return recall.text("result") == "earlier";
  });
  EXPECT_GT(earlier, 0);
  EXPECT_EQ(recalling.events("recall_rollback_rate"), earlier);
}

TEST(PowerLoss, ThatCutsEveryScrubDoesNotHoldUpTheTrial) {
  const Simulation study(kRandomCuts, {"workload.increments=20", "workload.power_loss.every=1 us",
                                       "controller.scrub_margin_v=5"});
  EXPECT_GT(study["scrubs_per_increment"], 0);
  EXPECT_LE(study["scrubs_per_increment"], 2);
}

}  // namespace
}  // namespace lrmsim::test::power_loss_test
