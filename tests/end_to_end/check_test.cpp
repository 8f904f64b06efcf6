#include <fmt/core.h>

#include <algorithm>

#include "tests/support/study_folder.hpp"

namespace lrmsim::check_test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

using CheckCommand = test::StudyFolder;

TEST_F(CheckCommand, PassesOtherSeedsAndFailsATenthMoreMargin) {
  for (const std::string study : {"storage.yaml --set workload.cells=16384",
                                  "counter.yaml --set trials=40 --set 'sweep={}'"}) {
    succeeds("run " + study + " --out base --overwrite");
    const std::string check = "check " + study + " --baseline base";
    for (const char* const seed : {" --seed 2", " --seed 3"}) {
      EXPECT_THAT(succeeds(check + seed), HasSubstr("Passed"));
    }
    const test::Outcome moved = lrmsim(check + " --seed 2 --set scheme.margin_v=" +
                                       (study.starts_with("storage") ? "0.11" : "0.165"));
    EXPECT_EQ(moved.status, 1);
    EXPECT_THAT(moved.out, testing::ContainsRegex("(misread|raw_bit_error)_rate .* -[0-9.]+%\n"));
  }
}

TEST_F(CheckCommand, HasAnExactModeAndJUnitAndOwnsUpToASmallBaseline) {
  succeeds("run storage.yaml --out base");
  const std::string check = "check storage.yaml --baseline base ";
  succeeds(check + "--exact --junit reports/check.xml");
  EXPECT_THAT(read("reports/check.xml"), HasSubstr(R"(failures="0")"));
  EXPECT_EQ(lrmsim(check + "--exact --seed 2 --junit reports/check.xml").status, 1);
  EXPECT_THAT(read("reports/check.xml"), HasSubstr("<failure message=\"value "));
  EXPECT_THAT(read("reports/check.xml"), HasSubstr("Margins &#60;&#38;&#62;"));
  refuses(check + "--junit storage.yaml", "no JUnit report");
  refuses(check + "--false-alarm 5", "from 1e-9 to 0.5");
  refuses("check storage.yaml --baseline reports", "there is no reports/results.csv");

  EXPECT_EQ(lrmsim(check + "--seed 2").err, "");
  succeeds("run storage.yaml --out base --overwrite --set trials=3");
  const test::Outcome blind = lrmsim(check + "--seed 2");
  EXPECT_EQ(blind.status, 0);
  EXPECT_THAT(blind.err, HasSubstr("too small to notice"));
}

TEST_F(CheckCommand, ReadsABaselineThatASpreadsheetSaved) {
  succeeds("run storage.yaml --set trials=5 --out base");
  shell(
      R"(sed -i 's/,/;/g; s/\([0-9]\)\./\1,/g; s/^0;3000;/0;3,0E+03;/; s/$/;remark\r/' base/*.csv)");
  ASSERT_THAT(read("base/results.csv"), HasSubstr("0;3,0E+03;"));
  succeeds("check storage.yaml --set trials=5 --baseline base --exact");
}

// Never make this folder again: later versions must go on opening it as it is.
TEST_F(CheckCommand, OpensAStoredFolderOfTheFirstFormat) {
  fs::copy(test::source_path("tests/data/format_1"), path("old"), fs::copy_options::recursive);
  EXPECT_THAT(succeeds("check old/config.yaml --baseline old"), HasSubstr("Passed"));
  EXPECT_EQ(lrmsim("check old/config.yaml --baseline old --set device.program.max_v=9").status, 1);
  succeeds("report old");
  EXPECT_THAT(read("old/report.html"), HasSubstr("A folder of format 1"));
  succeeds("run old/config.yaml --out old --set trials=110 --resume --any-version");
  EXPECT_LT(trials_run("old"), 100);
}

/// The names of the studies in a folder of the source tree.
std::vector<std::string> studies_in(const std::string& folder) {
  std::vector<std::string> names;
  for (const auto& entry : fs::directory_iterator(test::source_path(folder))) {
    if (entry.path().extension() == ".yaml") names.push_back(entry.path().stem());
  }
  std::sort(names.begin(), names.end());
  return names;
}

TEST_F(CheckCommand, TheProjectsBaselinesHold) {
  const std::vector<std::string> names = studies_in("tests/baselines");
  ASSERT_FALSE(names.empty());
  for (const std::string& name : names) {
    const std::string baseline = test::source_path("tests/baselines/" + name);
    succeeds(fmt::format("check '{0}.yaml' --baseline '{0}' --seed 2", baseline));
  }
}

using Configs = test::StudyFolder;

TEST_F(Configs, EachRunsAtReducedSize) {
  const std::vector<std::string> names = studies_in("configs");
  ASSERT_FALSE(names.empty());
  for (const std::string& name : names) {
    const std::string file = test::source_path("configs/" + name + ".yaml");
    const std::string text = test::read_text(file);
    if (text.find("\nsolve:") != std::string::npos) {
      // A pilot does not shrink with the trials, so only the first point runs.
      succeeds("run '" + file + "' --set trials=2 --set solve.pilot_trials=2 --shard 0/1000");
      continue;
    }
    if (text.find("\ntune:") != std::string::npos) {
      succeeds("run '" + file +
               "' --set trials=2 --set tune.search_trials=2 --set tune.search_settings=8 --shard "
               "0/1000");
      continue;
    }
    const bool is_lifetime = text.find("kind: lifetime") != std::string::npos;
    succeeds("run '" + file + "' --set trials=2" +
             (is_lifetime ? " --set workload.endurance_cycles=10" : ""));
    EXPECT_THAT(read("results/" + name + "/results.csv"), HasSubstr("_rate,")) << name;
  }
}

}  // namespace
}  // namespace lrmsim::check_test
