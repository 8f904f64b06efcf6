#include <fmt/core.h>

#include <cmath>
#include <numbers>

#include "sim/config/study.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/reference_channels.hpp"
#include "tests/support/simulation.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::tune_test {
namespace {

using test::Simulation;
using testing::HasSubstr;
using testing::Not;

/// A bit of two ranked cells reads wrong with the chance Φ(-margin / (noise √2)), and the window
/// grows with the margin.
const std::string kTwoCells =
    "trials: 32\ndevice: {preset: ideal, program: {step_v: 0.001, max_v: 6}, read.noise_v: 0.1}\n"
    "scheme: {kind: rm, n: 2}\nworkload: {kind: storage, cells: 512}\n";
const std::string kLeastMargin =
    kTwoCells +
    fmt::format(
        "tune:\n  keys: {{scheme.margin_v: {{from: 0.05, to: 20}}}}\n  minimise: voltage_window_v\n"
        "  subject_to: {{raw_bit_error_rate: {{at_most: {}}}}}\n  search_trials: 16\n"
        "  search_settings: 24\n",
        test::normal_cdf(-2));
constexpr double kMarginAtLimit = 0.1 * 2 * std::numbers::sqrt2;

std::string chosen(const Simulation& found, std::size_t key = 0) {
  return found.table("tuned").at(key).text("value");
}

TEST(Tune, StaysJustOnTheSafeSideOfTheClosedFormAmongSettingsThatDoNotFit) {
  int confirmed = 0;
  for (int seed = 1; seed <= 8; ++seed) {
    const Simulation found(kLeastMargin, {fmt::format("seed={}", seed)});
    const bool is_ok = found.findings().status == Status::kOk;
    confirmed += is_ok ? 1 : 0;
    EXPECT_EQ(is_ok, found.estimate("raw_bit_error_rate").high <= test::normal_cdf(-2));
    EXPECT_GT(std::stod(chosen(found)), kMarginAtLimit);
    EXPECT_LT(std::stod(chosen(found)), 1.2 * kMarginAtLimit);
    EXPECT_THAT(found.findings().note, Not(HasSubstr("edge")));
  }
  EXPECT_GE(confirmed, 6);
}

TEST(Tune, ReportsThePlainRunAtTheChosenSettingWhateverTheNumberOfTrials) {
  const Simulation found(kLeastMargin);
  const Simulation plain(kTwoCells, {"scheme.margin_v=" + chosen(found)});
  EXPECT_EQ(found.events("raw_bit_error_rate"), plain.events("raw_bit_error_rate"));
  EXPECT_EQ(found["voltage_window_v"], plain["voltage_window_v"]);
  EXPECT_EQ(chosen(Simulation(kLeastMargin, {"trials=3"})), chosen(found));
}

TEST(Tune, ALeaderThatSawNoErrorAtFirstCanStillBeBeaten) {
  for (int seed = 1; seed <= 5; ++seed) {
    // A margin of 0.5 V gives about one error in 20 trials.
    const Simulation found(kTwoCells, {fmt::format("seed={}", seed),
                                       "tune={keys: {scheme.margin_v: [0.49, 0.5, 1.5]}, minimise: "
                                       "raw_bit_error_rate, search_trials: 160}"});
    EXPECT_EQ(chosen(found), "1.5");
    EXPECT_THAT(found.findings().note, HasSubstr("saw too little"));
  }
}

TEST(Tune, ReachesALimitThatOnlyTheRareEstimatorSees) {
  const Simulation found(
      kLeastMargin,
      {"estimator=rare", "workload.cells=128", "device.program.step_v=0.1", "trials=100",
       "tune.keys={scheme.margin_v: [0.4, 0.9, 1.1, 1.5]}", "tune.search_trials=100",
       fmt::format("tune.subject_to.raw_bit_error_rate.at_most={}", test::normal_cdf(-7.2))});
  EXPECT_EQ(found.findings().status, "ok") << found.findings().note;
  EXPECT_EQ(chosen(found), "1.1");  // The limit lies at 7.2 × 0.1 √2 = 1.02.
}

TEST(Tune, SaysWhatTheLimitsLackAndWhereARangeEnds) {
  const Simulation missed(kLeastMargin, {"tune.keys.scheme.margin_v={from: 0.05, to: 0.15}"});
  EXPECT_EQ(missed.findings().status, "never_met");
  EXPECT_THAT(missed.findings().note, HasSubstr("upper edge"));
  const Simulation edge(kLeastMargin, {"tune.keys={scheme: {margin_v: {from: 0.35, to: 1}}}"});
  EXPECT_EQ(edge.findings().status, "ok");
  EXPECT_EQ(chosen(edge), "0.35");
  EXPECT_THAT(edge.findings().note, HasSubstr("lower edge"));
  EXPECT_EQ(Simulation(kLeastMargin, {"tune.keys.scheme.margin_v=[30, 40]"}).findings().status,
            "does_not_fit");
  const Simulation unseen(kLeastMargin, {"tune.subject_to.raw_bit_error_rate.at_most=1e-12"});
  EXPECT_EQ(unseen.findings().status, "never_met");
  EXPECT_THAT(unseen.findings().note, HasSubstr("none was seen"));
}

TEST(Tune, ACounterWithNoMisreadWinsTheSearchButNeedsTrialsToConfirmIt) {
  const std::string study =
      "device: {preset: ideal, program.step_v: 0.1}\nscheme: {kind: lrm, n: 16}\n"
      "workload: {kind: counter, increments: 200}\n"
      "tune: {keys: {scheme.margin_v: [0.1, 0.3, 0.5]},\n"
      "  minimise: charge_per_increment_v, subject_to: {misread_rate: {at_most: 0.05}}}\n";
  const Simulation few(study, {"trials=10"});
  EXPECT_EQ(chosen(few), "0.1");
  EXPECT_EQ(few.findings().status, "unreliable");
  const std::string& note = few.findings().note;
  const std::string enough = std::to_string(std::stoi(note.substr(note.find("about ") + 6)));
  EXPECT_EQ(Simulation(study, {"trials=" + enough}).findings().status, "ok");
}

TEST(Tune, TakesListsWordsDurationsAndWholeNumbersOfWhichSomeAreRefused) {
  const Simulation found(
      "trials: 4\ndevice.pe_cycles: 10000\nscheme: {kind: threshold, read_v: [2.65, 3.35, 4.05]}\n"
      "workload: {kind: storage, cells: 1024}\n"
      "tune:\n  minimize: raw_bit_error_rate\n  search_trials: 4\n  search_settings: 40\n  keys:\n"
      "    scheme.verify_v: [[2.5, 3.2, 3.9], [2.85, 3.55, 4.25], [2.9, 3.6]]\n"
      "    workload.age: {from: 1 d, to: 10 y}\n    device.coupling.model: [none]\n");
  EXPECT_EQ(chosen(found, 0), "[2.85, 3.55, 4.25]");
  EXPECT_THAT(found.findings().note, HasSubstr("workload.age lies at or next to the lower edge"));
  EXPECT_EQ(chosen(found, 2), "none");
  const Simulation whole(
      "trials: 2\ndevice.preset: ideal\nscheme.kind: lrm\nworkload: {kind: counter, increments: "
      "9}\n"
      "tune: {keys: {scheme.n: {from: 2, to: 21}}, minimise: misread_rate, search_trials: 2}\n");
  EXPECT_EQ(chosen(whole).find_first_not_of("0123456789"), std::string::npos);
  EXPECT_EQ(whole.findings().status, "ok");
}

TEST(Tune, RefusesBadInput) {
  const std::vector<std::pair<std::string, std::string>> slips{
      {"sweep={scheme.margin_v: [0.1, 0.2]}", "is both swept and tuned"},
      {"scheme.margin_v=0.3", "tune.keys varies it"},
      {"tune.keys.scheme.margin_v={from: 0.3, to: 0.3}", "the range is empty"},
      {"tune.keys.scheme.margin_v={from: 0.3}", "give both"},
      {"tune.keys.scheme.margin_v={from: -1, to: 1}", "is out of range"},
      {"tune.keys.scheme.margin_v=[]", "nothing to tune"},
      {"tune.keys.scheme.margin_v=[0.1, much]", "is not a finite number"},
      {"tune.keys.scheme.margn_v={from: 1, to: 2}", "did you mean scheme.margin_v?"},
      {"tune.keys.seed=[1, 2]", "steers the run"},
      {"tune.keys.scheme.base_cells=[10, 20]", "has no effect here"},
      {"tune.keys={}", "no point has a key to tune"},
      {"tune.minimise=voltage_windo_v", "no metric 'voltage_windo_v'"},
      {"tune={keys: {scheme.margin_v: [0.1, 0.2]}}", "the objective is missing"},
      {"tune={keys: {scheme.margin_v: [0.1]}, maximise: a, minimize: b}", "keep one"},
      {"tune.subject_to.misread_rate.at_most=0.1", "no metric 'misread_rate'"},
      {"tune.subject_to.raw_bit_error_rate={}", "the limit is missing"},
      {"tune.subject_to.raw_bit_error_rate.at_most=0", "no setting can meet"},
      {"tune.subject_to.raw_bit_error_rate.at_least=0.5", "no setting can meet both"},
      {"solve={key: workload.age, from: 1 d, to: 1 y, metric: a, at_most: 1}", "cannot go with"}};
  for (const auto& slip : slips) {
    EXPECT_TRUE(test::refuses([&] { parse_study(kLeastMargin, "a.yaml", std::vector{slip.first}); },
                              {slip.second}))
        << slip.first;
  }
}

class TuneCommands : public test::StudyFolder {
 protected:
  TuneCommands() {
    write("tuned.yaml", R"(trials: 12
device: {pe_cycles: 3000, read.noise_v: 0.03}
workload: {kind: counter, increments: 200, interval: 1 h}
tune: {maximise: increments_per_erase, search_trials: 4, search_settings: 8}
sweep:
  tune.subject_to.misread_rate.at_most: [0.3, 0.5]
  cases:
    nested:
      scheme: {kind: lrm, n: 16}
      tune: {keys: {scheme.margin_v: {from: 0.02, to: 0.6}, controller.rereads: [0, 1]}}
    dotted: {scheme: {kind: tally, n: 32, base_cells: 12}, tune.keys: {scheme.levels: [2, 4]}}
    fixed: {scheme: {kind: lrm, n: 16, margin_v: 0.3}}
)");
  }
};

TEST_F(TuneCommands, KeepTheBytesHoweverTheWorkIsSplit) {
  EXPECT_THAT(succeeds("run tuned.yaml --out plain --threads 1"), HasSubstr("scheme.levels"));
  EXPECT_THAT(read("plain/tuned.csv"), HasSubstr("point,key,value\n0,scheme.margin_v,"));
  EXPECT_THAT(read("plain/tuned.csv"), Not(HasSubstr("\n2,")));
  EXPECT_THAT(read("plain/report.html"), HasSubstr(R"("tuned":[["scheme.levels")"));
  succeeds("run plain/config.yaml --out again --threads 3");
  expect_same_tables("again", "plain");
  EXPECT_EQ(read("again/config.yaml"), read("plain/config.yaml"));
  succeeds("run tuned.yaml --out resumed --set trials=5");
  succeeds("run plain/config.yaml --out resumed --resume");
  expect_same_tables("resumed", "plain");
  succeeds("run tuned.yaml --out one --shard 0/2");
  succeeds("run tuned.yaml --out two --shard 1/2");
  succeeds("merge one two --out merged");
  expect_same_tables("merged", "plain");
  EXPECT_THAT(succeeds("run tuned.yaml --dry-run"), HasSubstr("6 points"));
  EXPECT_THAT(succeeds("trace tuned.yaml"), HasSubstr(R"("event":"tuned")"));
}

TEST_F(TuneCommands, CheckComparesFiguresOnlyAtTheSameSetting) {
  succeeds("run tuned.yaml --out plain");
  succeeds("check tuned.yaml --baseline plain --exact");
  write("plain/tuned.csv", "point,key,value\n1,scheme.levels,8\n");
  const test::Outcome outcome = lrmsim("check tuned.yaml --baseline plain --exact");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, HasSubstr("another setting was chosen"));
}

}  // namespace
}  // namespace lrmsim::tune_test
