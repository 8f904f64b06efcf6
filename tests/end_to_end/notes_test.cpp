// A warning must be wherever its figure is, and a label must stay as it was written.

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/study_folder.hpp"

namespace lrmsim::notes_test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using testing::StartsWith;
using Lines = std::vector<std::string>;

const std::string kChip =
    "trials: 20\nscheme: {kind: lrm, n: 16, margin_v: 0.1}\n"
    "workload: {kind: storage, cells: 2048, age: 1 y}\n"
    "device: {measured: {most_cycles: 4000}, ladder: {model: none}}\n";
const std::string kBeyond = "device.pe_cycles: 9000 cycles is outside the measured range";

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

class Notes : public test::StudyFolder {
 protected:
  Notes() { write("chip.yaml", kChip + "sweep: {device.pe_cycles: [3000, 9000]}\n"); }

  /// The lines that Python prints, with the JUnit report's test cases as `cases`.
  Lines from_junit(const std::string& code) const {
    write("read.py",
          "import xml.etree.ElementTree as tree\nroot = tree.parse('check.xml')\n"
          "cases = list(root.iter('testcase'))\n" +
              code);
    const test::Outcome outcome = shell("/usr/bin/python3 read.py");
    EXPECT_EQ(outcome.err, "");
    return lines_of(outcome.out);
  }

  static int times_said(const test::Outcome& outcome, const std::string& words) {
    const std::string text = outcome.out + outcome.err;
    int times = 0;
    for (auto at = text.find(words); at != std::string::npos; at = text.find(words, at + 1))
      ++times;
    return times;
  }
};

TEST_F(Notes, HoldAWarningForJustThePointsThatItConcerns) {
  const test::Outcome outcome = lrmsim("run chip.yaml --out plain --set device.levels.pages=2-3-2");
  EXPECT_EQ(times_said(outcome, kBeyond), 1);
  EXPECT_THAT(outcome.out, HasSubstr("A warning concerns point 1;"));
  EXPECT_THAT(
      lines_of(read("plain/points.csv")),
      ElementsAre(testing::_, testing::EndsWith(",trials,"), HasSubstr(",trials,\"" + kBeyond)));
  EXPECT_THAT(nlohmann::json::parse(read("plain/run.json")).at("warnings").get<Lines>(),
              ElementsAre(StartsWith("device.levels.pages: has no effect"),
                          AllOf(StartsWith(kBeyond), HasSubstr("(at 1 of 2 points)"))));
  EXPECT_EQ(times_said(lrmsim("run chip.yaml --out quiet --quiet"), kBeyond), 1);
}

TEST_F(Notes, AreTheSameFromAFoldersOwnConfigurationAndFromShards) {
  succeeds("run chip.yaml --out plain");
  succeeds("run plain/config.yaml --out again");
  expect_same_tables("again", "plain");
  succeeds("run chip.yaml --shard 0/2 --out a");
  succeeds("run chip.yaml --shard 1/2 --out b");
  EXPECT_EQ(times_said(lrmsim("merge a b --out merged"), kBeyond), 1);
  expect_same_tables("merged", "plain");
}

TEST_F(Notes, JudgeASolvedKeyAtItsSolvedValue) {
  write("solve.yaml", kChip +
                          "solve: {key: device.pe_cycles, from: 100, to: 100000, pilot_trials: 8,\n"
                          "        metric: raw_bit_error_rate}\n"
                          "sweep: {solve.at_most: [0.002, 0.05]}\n");
  succeeds("run solve.yaml --out solved --set device.measured.most_age=1d");
  std::vector<double> solved;
  for (test::Row& row : test::read_rows(path("solved/results.csv"))) {
    if (row["metric"] == "solved") solved.push_back(std::stod(row["value"]));
  }
  ASSERT_THAT(solved, ElementsAre(testing::Lt(4000), testing::Gt(4000)));
  const auto worn = HasSubstr("cycles is outside the measured range");
  const auto aged = HasSubstr("workload.age: 365 days");
  EXPECT_THAT(lines_of(read("solved/points.csv")),
              ElementsAre(testing::_, AllOf(Not(worn), aged), AllOf(worn, aged)));
}

TEST_F(Notes, ReachACheckThatPasses) {
  succeeds("run chip.yaml --out base");
  const test::Outcome outcome = lrmsim("check chip.yaml --baseline base --exact --junit check.xml");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("Note on point device.pe_cycles=9000: " + kBeyond));
  EXPECT_EQ(times_said(outcome, kBeyond), 1);
  EXPECT_THAT(from_junit("for found in sorted({(case.get('classname'), 'outside the measured' in "
                         "case.findtext('system-out', '')) for case in cases}): print(*found)"),
              ElementsAre("device.pe_cycles=3000 False", "device.pe_cycles=9000 True"));
  EXPECT_THAT(succeeds("check chip.yaml --baseline base --set device.measured.most_cycles=none"),
              HasSubstr("The baseline's note on point device.pe_cycles=9000: " + kBeyond));
}

TEST_F(Notes, ACheckKeepsLabelsAndGivesEachFailureItsFigures) {
  write("cases.yaml", kChip + R"(sweep:
  cases:
    "1.10": {scheme.margin_v: 0.11}
    "1.1": {scheme.margin_v: 0.05}
    "-40C": {device.temperature_c: -40}
    "'=007": {scheme.n: 36}
    "<a & b>": {scheme.n: 64}
)");
  succeeds("run cases.yaml --out base --set device.pe_cycles=1000");
  // In another order, so that only the labels can pair the points.
  shell("sed -i '/\"1.10\"/{h;d}; /\"1.1\"/G' cases.yaml");
  succeeds("check cases.yaml --baseline base --exact --set device.pe_cycles=1000");

  const test::Outcome outcome =
      lrmsim("check cases.yaml --baseline base --set device.pe_cycles=9000 --junit check.xml");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.out, AllOf(HasSubstr("\ncase=1.10 "), HasSubstr("\ncase=-40C ")));
  EXPECT_THAT(from_junit("print(*sorted({case.get('classname') for case in cases}), sep='\\n')"),
              ElementsAre("case='=007", "case=-40C", "case=1.1", "case=1.10", "case=<a & b>"));
  EXPECT_THAT(from_junit("print(all(failure.text for failure in root.iter('failure')))\n"
                         "print(root.findtext('.//*[@name=\"wear_cycles\"]/failure').strip())"),
              ElementsAre("True", "Point: case=1.10", "Metric: wear_cycles",
                          "Baseline: value 1000, ci_low 1000, ci_high 1000, status ok",
                          "This run: value 9000, ci_low 9000, ci_high 9000, status ok",
                          "Change: +800%", HasSubstr(kBeyond)));
}

}  // namespace
}  // namespace lrmsim::notes_test
