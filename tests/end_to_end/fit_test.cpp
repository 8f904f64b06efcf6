#include <fmt/core.h>
#include <gmock/gmock.h>

#include <sstream>

#include "tests/support/program.hpp"

namespace lrmsim::test::fit_test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Runs LRM counters on ideal cells with the 16 levels from 0 to 15 V.
class SixteenLevels : public testing::Test {
 protected:
  SixteenLevels() {
    box_.write("ideal.yaml",
               "trials: 1\ndevice: {preset: ideal, program: {max_v: 15, step_v: 1}}\n"
               "scheme: {kind: lrm, n: 256, margin_v: 1}\n"
               "workload: {kind: counter, increments: 500, reads_per_increment: 0}\n");
  }

  /// Takes settings as KEY=VALUE, between spaces. Returns all that the program printed.
  std::string run(const std::string& settings) {
    std::string flags;
    std::istringstream words(settings);
    for (std::string word; words >> word;) flags += " --set " + word;
    std::filesystem::remove_all(box_.path("out"));
    const Outcome outcome = box_.lrmsim("run ideal.yaml --out out" + flags);
    fitted_ = outcome.status == 0;
    EXPECT_EQ(result("erases").at("status"), fitted_ ? "ok" : "does_not_fit") << outcome.err;
    return outcome.out + outcome.err;
  }

  bool fits(const std::string& settings) {
    run(settings);
    return fitted_;
  }

  Row result(const std::string& metric) const {
    for (const Row& row : read_rows(box_.path("out/results.csv"))) {
      if (row.at("metric") == metric) return row;
    }
    throw std::runtime_error("no metric " + metric);
  }

  /// All the pushes over the erases, with those that follow the last erase.
  double per_erase_over_1200_anchors(int s, int t, int n, const std::string& alphabet) {
    const int pushes = pushes_to_anchor_1200(s, t, n, alphabet);
    run(fmt::format("scheme.s={} scheme.t={} scheme.n={} scheme.alphabet={} workload.increments={}",
                    s, t, n, alphabet, pushes));
    return pushes / std::stod(result("erases").at("value"));
  }

  /// Each change that the message of a run suggests, as settings.
  static std::vector<std::string> suggestions(const std::string& message) {
    std::vector<std::string> all;
    const std::size_t first = message.find("it fits with");
    if (first == std::string::npos) return all;
    std::istringstream words(message.substr(first, message.find('\n', first) - first));
    for (std::string word, value; words >> word;) {
      if (word == "it" || word == "or") all.emplace_back();
      if (!word.ends_with(':') || !(words >> value)) continue;
      all.back() += fmt::format(" {}{}={}", word.starts_with("device.") ? "" : "scheme.",
                                word.substr(0, word.size() - 1), value.substr(0, value.find(',')));
    }
    return all;
  }

 private:
  int pushes_to_anchor_1200(int s, int t, int n, const std::string& alphabet) const {
    return std::stoi(box_.lrmsim(fmt::format("code walk --s {} --t {} --n {} --alphabet {} --steps "
                                             "20000 --json | grep -n -m 1 '\"1200\"'",
                                             s, t, n, alphabet))
                         .out) -
           1;
  }

  Sandbox box_;
  bool fitted_ = false;
};

// The expected figures come from a separate model of the construction on whole levels.
TEST_F(SixteenLevels, GiveTheKnownIncrementsPerErase) {
  EXPECT_NEAR(per_erase_over_1200_anchors(1, 2, 64, "plain"), 56, 0.5);
  EXPECT_NEAR(per_erase_over_1200_anchors(1, 3, 64, "plain"), 52, 0.5);
  EXPECT_NEAR(per_erase_over_1200_anchors(2, 4, 64, "plain"), 52, 0.5);
  EXPECT_NEAR(per_erase_over_1200_anchors(1, 2, 64, "shallow"), 262, 0.5);
  // That model kept the plain sawtooth for t > 2, which this alphabet must not fall behind.
  EXPECT_GE(per_erase_over_1200_anchors(1, 3, 64, "shallow"), 91);
  EXPECT_GE(per_erase_over_1200_anchors(2, 4, 64, "shallow"), 89);
}

TEST_F(SixteenLevels, Hold256CellsOnlyWithTheShallowAlphabet) {
  EXPECT_THAT(run(""), HasSubstr("it fits with alphabet: shallow, or with blocks: 32\n"));
  // A staircase through two blocks of 16 cells.
  EXPECT_EQ(result("voltage_needed_v").at("value"), "31");
  EXPECT_TRUE(fits("device.program.max_v=31"));
  EXPECT_GE(per_erase_over_1200_anchors(1, 2, 256, "shallow"), 1250);
  EXPECT_GE(std::stod(result("increments_per_erase").at("value")), 1250);
}

TEST_F(SixteenLevels, SuggestShallowOnlyIfTheWholeRunFits) {
  EXPECT_THAT(run("scheme.n=100"), HasSubstr("with alphabet: shallow,"));
  const std::string longer = "scheme.n=100 workload.increments=12000";
  EXPECT_FALSE(fits(longer + " scheme.alphabet=shallow"));
  EXPECT_THAT(run(longer), Not(HasSubstr("with alphabet: shallow,")));
  EXPECT_THAT(run("scheme.margin_v=2 workload.start=random trials=5"), Not(HasSubstr("shallow")));
}

TEST_F(SixteenLevels, FollowingTheAdviceMakesEveryTrialFit) {
  for (const std::string settings :
       {"scheme.n=144 workload.start=random trials=200", "scheme.n=100 workload.unit=anchor",
        "scheme.s=2 scheme.t=4 workload.start=1e9",
        "device={} device.coupling.model=none scheme.margin_v=0.2 trials=20"}) {
    const std::vector<std::string> changes = suggestions(run(settings));
    const std::string needed = result("voltage_needed_v").at("value");
    EXPECT_FALSE(changes.empty()) << settings;
    for (const std::string& change : changes) EXPECT_TRUE(fits(settings + change)) << change;
    EXPECT_TRUE(fits(fmt::format("{} device.program.max_v={}", settings, needed))) << settings;
  }
}

TEST_F(SixteenLevels, SuggestTheRippleCodeWhereNoOtherFits) {
  const std::string settings = "scheme.n=64 device.program.max_v=4 workload.start=random";
  EXPECT_THAT(run(settings), HasSubstr("code: ripple"));
  EXPECT_TRUE(fits(settings + " scheme.code=ripple"));
}

TEST_F(SixteenLevels, SuggestNothingWhereNothingFits) {
  EXPECT_THAT(run("scheme.margin_v=8"), HasSubstr("15 V; raise that"));
  EXPECT_THAT(run("scheme={} scheme.kind=rm scheme.n=20 scheme.margin_v=1"),
              HasSubstr("it needs 19 V, and device.program.max_v is 15 V; raise that"));
}

TEST_F(SixteenLevels, AdviceOnALongRunSaysHowFarItLooked) {
  EXPECT_THAT(run("scheme.n=16 scheme.margin_v=8 workload.increments=1e9"),
              HasSubstr("(judged by the first"));
}

}  // namespace
}  // namespace lrmsim::test::fit_test
