// A figure's status and a point's note go wherever the figure goes.

#include <fmt/core.h>

#include <cmath>

#include "sim/output/result_rows.hpp"
#include "sim/output/summary.hpp"
#include "tests/support/simulation.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::status_test {
namespace {

using testing::HasSubstr;
using Wraps = test::StudyFolder;
using Statuses = test::StudyFolder;

TEST_F(Wraps, AreCountedInEveryScheme) {
  // The cycles: 32 pushes or 8 anchors, 4! orders, and 2 × (3 × 3 + 1) counts.
  for (const auto& [scheme, unit, cycle] :
       {std::tuple("lrm, n: 16", "push", 32),
        {"lrm, n: 16", "anchor", 8},
        {"rm, n: 4", "push", 24},
        {"tally, n: 4, levels: 4, base_cells: 1", "push", 20}}) {
    for (const char* const kind : {"counter", "lifetime"}) {
      for (const int increments : {cycle - 1, cycle, 5 * cycle + 3}) {
        const test::Simulation run(
            fmt::format("{{trials: 2, device: {{preset: ideal, program: {{step_v: 0.05}}}}, "
                        "scheme: {{kind: {}}}, "
                        "workload: {{kind: {}, unit: {}, increments: {}}}}}",
                        scheme, kind, unit, increments));
        EXPECT_EQ(run["wraps"], increments / cycle) << scheme << " " << increments;
        EXPECT_EQ(run.findings().note.find("wrapped") != std::string::npos, increments >= cycle);
      }
    }
  }
}

TEST_F(Wraps, AreCountedOnceWhenThePowerFails) {
  const test::Simulation run(R"(
trials: 1
device: {preset: ideal}
scheme: {kind: tally, n: 4, levels: 4, base_cells: 1}
controller: {layout: two_blocks}
workload: {kind: counter, increments: 2000, power_loss: {every: 5 ms}}
)");
  // On two blocks a cut leaves the old count or the new one.
  ASSERT_GT(run.events("recovered_old_rate"), 20);
  ASSERT_GT(run.events("recovered_new_rate"), 0);
  EXPECT_EQ(run["wraps"], std::floor((2000 - run.events("recovered_old_rate")) / 20));
}

TEST_F(Wraps, ReachTheTerminalThePointsAndTheReport) {
  write(
      "w.yaml",
      "{trials: 2, scheme: {kind: lrm, n: 16}, workload: {kind: lifetime, endurance_cycles: 10}}");
  EXPECT_THAT(succeeds("run w.yaml --out loud"), HasSubstr("Point 0: the count wrapped"));
  EXPECT_THAT(lrmsim("run w.yaml --quiet").err, HasSubstr("point 0: the count wrapped"));
  EXPECT_THAT(read("loud/points.csv"), HasSubstr("the count wrapped"));
  EXPECT_THAT(read("loud/report.html"), HasSubstr("the count wrapped"));
}

TEST_F(Statuses, AnUnreliableFigureIsMarkedAndAHeadlineOneMarksItsPoint) {
  const Study study = load_study(path("counter.yaml"), {});
  const auto shown = [&](const std::string& doubted) {
    PointResult result{
        .trials = 12, .stop_reason = "trials", .findings = {}, .totals = {}, .experiment = {}};
    result.findings.metrics = {{"misread_rate", Estimate{0.5, 0.45, 0.55}},
                               {doubted, Estimate{0.1, 0.09, 0.11}, {}, {}, Status::kUnreliable}};
    Summary summary(study);
    summary.add(result);
    return summary.text() + points_row(study, result) + results_rows(study, result);
  };
  const std::string headline = shown("silent_error_rate");
  EXPECT_THAT(headline, testing::ContainsRegex("0.5 ±10% +0.1 ±10% \\(unreliable\\)"));
  EXPECT_THAT(headline, HasSubstr("\n0,0.1,unreliable,12,"));
  EXPECT_THAT(headline, HasSubstr("misread_rate,0.5,0.45,0.55,,,ok"));
  EXPECT_THAT(shown("rollback_rate"), HasSubstr("\n0,0.1,ok,12,"));
}

TEST_F(Statuses, WhetherAPointNearTheLimitFitsIsNoChangeButALowerCeilingIs) {
  write("near.yaml", R"(
trials: 30
device: {preset: mlc-pan2011, program: {step_v: 0.05, max_v: 6.5}}
scheme: {kind: rm, n: 16, margin_v: 0.25}
workload: {kind: counter, increments: 20}
)");
  std::map<bool, std::string> by_fit;
  for (int seed = 1; seed <= 12; ++seed) {
    const std::string folder = std::to_string(seed);
    by_fit[lrmsim(fmt::format("run near.yaml --seed {0} --out {0}", seed)).status == 0] = folder;
  }
  ASSERT_EQ(by_fit.size(), 2U);
  for (const bool fits : {false, true}) {
    const std::string check =
        fmt::format("check near.yaml --baseline {} --seed {}", by_fit[fits], by_fit[!fits]);
    EXPECT_THAT(succeeds(check), HasSubstr("within chance"));
    EXPECT_EQ(lrmsim(check + " --exact").status, 1);
  }
  EXPECT_EQ(
      lrmsim("check near.yaml --set device.program.max_v=5 --baseline " + by_fit[true]).status, 1);
  lrmsim("run near.yaml --set device.program.max_v=5 --out low");
  EXPECT_EQ(lrmsim("check near.yaml --set device.program.max_v=9 --baseline low").status, 1);
}

}  // namespace
}  // namespace lrmsim::status_test
