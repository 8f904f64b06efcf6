#include <fmt/core.h>
#include <gmock/gmock.h>

#include "tests/support/study_folder.hpp"

namespace lrmsim::test::own_code_test {
namespace {

/// Runs counters whose code is chosen by `scheme.code`.
class ChosenCode : public StudyFolder {
 protected:
  static constexpr const char* kNoisy =
      "trials: 20\n"
      "device: {pe_cycles: 3000, program: {step_v: 0.05}, read: {noise_v: 0.05}}\n"
      "controller: {repair: true}\n";

  /// Each metric's value and interval.
  std::map<std::string, std::string> results(const std::string& folder, const std::string& scheme,
                                             const std::string& rest) const {
    write(folder + ".yaml", fmt::format("scheme: {{kind: lrm, {}}}\n{}\n", scheme, rest));
    succeeds(fmt::format("run {0}.yaml --out {0}", folder));
    std::map<std::string, std::string> all;
    for (const Row& row : read_rows(path(folder) / "results.csv")) {
      all[row.at("metric")] = row.at("value") + " " + row.at("ci_low") + " " + row.at("ci_high");
    }
    return all;
  }

  /// Returns the results, which must be those of the built-in code.
  std::map<std::string, std::string> same_from_a_file(const std::string& flags,
                                                      const std::string& keys,
                                                      const std::string& rest) {
    const std::string name = std::to_string(++runs_);
    write("code.csv", succeeds("code walk --csv " + flags));
    auto listed = results("file" + name, "code: file, file: code.csv, margin_v: 0.15", rest);
    EXPECT_EQ(listed, results("built" + name, keys + ", margin_v: 0.15", rest)) << rest;
    return listed;
  }

  int runs_ = 0;
};

TEST_F(ChosenCode, ThePapersCycleCountsFromAFileAsItDoesBuiltIn) {
  for (const std::string rest : {"workload: {kind: counter, increments: 300, interval: 1 h}",
                                 "workload: {kind: lifetime, endurance_cycles: 3005}",
                                 "workload: {kind: counter, increments: 100}\nestimator: rare"}) {
    const auto found = same_from_a_file("--s 1 --t 2 --n 16", "n: 16", kNoisy + rest);
    EXPECT_GT(found.size(), 3);
    if (found.contains("misread_rate")) {
      EXPECT_GT(std::stod(found.at("misread_rate")), 0);
    }
  }
}

TEST_F(ChosenCode, TheRippleCodeSurvivesPowerCutsFromAFileAsItDoesBuiltIn) {
  same_from_a_file("--code ripple --n 40", "code: ripple, n: 40",
                   "trials: 4\ndevice: {preset: ideal, program: {step_v: 0.05}}\n"
                   "controller: {layout: two_blocks}\n"
                   "workload: {kind: counter, increments: 300, power_loss: {every: 5 ms}}");
}

TEST_F(ChosenCode, AResultFolderKeepsItsCodeAndPartOfAllOrdersCanBeRepaired) {
  const std::string code = "s,t,level,push\n3,3,0,0\n,,1,1\n,,2,2\n";
  write("code.csv", code);
  const auto first = results("out", "code: file, file: code.csv, margin_v: 0.1",
                             std::string(kNoisy) + "workload: {kind: counter, increments: 50}");
  EXPECT_GT(std::stod(first.at("misread_rate")), 0);
  std::filesystem::remove(path("code.csv"));
  succeeds("run out/config.yaml --out again");
  expect_same_tables("again", "out");
}

TEST_F(ChosenCode, RefusesKeysThatDoNotApplyAndAWalkThatIsNoCycle) {
  const std::string ripple = "run counter.yaml --set scheme.code=ripple ";
  refuses(ripple + "--set scheme.blocks=8", "scheme.blocks: has no effect");
  refuses(ripple + "--set scheme.alphabet=shallow", "scheme.alphabet: has no effect");
  refuses(ripple + "--set scheme.t=3", "scheme.t: the ripple code has s = 1 and t = 2");
  refuses(ripple + "--set scheme.n=50", "try n = 48 or 52");
  refuses("run storage.yaml --set scheme.code=ripple", "scheme.code: has no effect");
  const std::string file = "run counter.yaml --set scheme.code=file --set scheme.file=code.csv";
  write("code.csv", "s,t,level,push\n1,2,0,0\n,,1,\n");
  refuses(file, "code.csv:2: step 0, the push of cell 0, is the last");
  write("code.csv", "s,t,level,push\n1,2,0,0\n,,1,1\n");
  refuses(file, "scheme.s: has no effect");
}

}  // namespace
}  // namespace lrmsim::test::own_code_test
