#include "tests/support/study_folder.hpp"

namespace lrmsim::test::dry_run_test {
namespace {

using testing::HasSubstr;
using testing::Not;

class DryRun : public StudyFolder {
 protected:
  std::string plan_of(const std::string& yaml) const {
    write("study.yaml", yaml);
    return succeeds("run study.yaml --dry-run");
  }
};

TEST_F(DryRun, SaysWhatWillNotFitWithACureThatWorks) {
  const std::string cure = "device.program.step_v: ";
  for (const std::string study :
       {"scheme: {kind: lrm, n: 64}\nworkload: {kind: counter}",
        "scheme: {kind: tally, n: 64}\nworkload: {kind: counter}",
        "scheme: {kind: rm, n: 20}\nworkload: {kind: storage, cells: 400}"}) {
    const std::string plan = plan_of("trials: 3\n" + study);
    EXPECT_THAT(plan, HasSubstr("Point 0 does not fit: it needs"));
    ASSERT_THAT(plan, HasSubstr(cure));
    EXPECT_EQ(lrmsim("run study.yaml").status, 3);
    const double step_v = std::stod(plan.substr(plan.find(cure) + cure.size()));
    succeeds("run study.yaml --set device.program.step_v=" + std::to_string(step_v));
  }
}

TEST_F(DryRun, MarksATimeThatItCannotKnowAsABound) {
  const std::string many = "trials: 1e9\nscheme: {kind: lrm, n: 16}\nworkload: {kind: counter}\n";
  EXPECT_THAT(plan_of(many), Not(testing::AnyOf(HasSubstr(": < "), HasSubstr("fit"))));
  EXPECT_THAT(plan_of(many + "stop: {errors: 10}"), HasSubstr(": < "));
  EXPECT_THAT(plan_of("device: {preset: ideal, program: {max_v: 5}}\nscheme: {kind: lrm, n: 16}\n"
                      "workload: {kind: lifetime, endurance_cycles: 1e6}"),
              HasSubstr(": < "));
}

TEST_F(DryRun, GivesTheSizeOfALargeOutput) {
  const std::string study =
      "trials: 10\nscheme: {kind: rm, n: 4}\nworkload: {kind: storage, raw_voltage_trials: ";
  EXPECT_THAT(plan_of(study + "1}"), Not(HasSubstr("output")));
  const std::string plan = plan_of(study + "10}");
  const std::string label = "Estimated output: ";
  ASSERT_THAT(plan, HasSubstr(label));
  succeeds("run study.yaml --out out --set trials=1");
  const double actual_mb = 10e-6 * static_cast<double>(file_size(path("out/voltages.csv")));
  EXPECT_NEAR(std::stod(plan.substr(plan.find(label) + label.size())), actual_mb, actual_mb / 2);
}

TEST_F(DryRun, WarnsAsARunDoesAndInitNeedsNoWarning) {
  write("idle.yaml", "trials: 1\nscheme: {kind: rm, n: 4}\nworkload: {kind: storage, age: 1 y}");
  for (const std::string flag : {"--dry-run", "--quiet"}) {
    const Outcome outcome = lrmsim("run idle.yaml " + flag);
    EXPECT_EQ(outcome.status, 0);
    EXPECT_THAT(outcome.err, HasSubstr("warning: idle.yaml:3: workload.age: has no effect"));
  }
  succeeds("init starter.yaml");
  EXPECT_EQ(lrmsim("run starter.yaml --out starter --quiet --set trials=5").err, "");
  for (const Row& row : read_rows(path("starter/results.csv"))) {
    if (row.at("metric") == "misread_rate") {
      EXPECT_LT(std::stod(row.at("value")), 0.05);
    }
  }
}

}  // namespace
}  // namespace lrmsim::test::dry_run_test
