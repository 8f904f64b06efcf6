// tests/data/release_* hold folders that lrmsim 1.0.0 and 1.1.0 wrote. Never make them again.

#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <set>

#include "sim/study/earlier_run.hpp"
#include "sim/study/ledger.hpp"
#include "sim/study/version.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::old_results_test {
namespace {

namespace fs = std::filesystem;
using testing::ElementsAre;
using testing::HasSubstr;

const std::vector<std::string> kFinished{"storage", "rare", "lifetime", "../format_1"};

fs::path stored(const std::string& name) {
  return test::source_path("tests/data/release_1_0/" + name);
}

class OldResults : public test::StudyFolder {
 protected:
  void fetch(const std::string& name) const {
    fs::remove_all(path("old"));
    fs::copy(stored(name), path("old"), fs::copy_options::recursive);
  }

  /// A column of results.csv, by point and metric.
  std::map<std::string, std::string> column(const fs::path& folder, const std::string& name) const {
    std::map<std::string, std::string> cells;
    for (test::Row& row : test::read_rows(path() / folder / "results.csv")) {
      cells[row["point"] + " " + row["metric"]] = row[name];
    }
    return cells;
  }

  std::vector<std::string> versions(const std::string& folder) const {
    const auto json = nlohmann::json::parse(read(folder + "/run.json"));
    EXPECT_EQ(json.at("program_version").get<std::string>(), program_version());
    return json.at("trials_by_versions").get<std::vector<std::string>>();
  }

  /// Runs a shard as would a version whose cost estimate gave batches of `batch` trials.
  void run_shard(const std::string& study, Shard shard, std::uint64_t batch) const {
    const std::string folder = fmt::format("s{}", shard.index);
    succeeds(fmt::format("run {} --shard {}/{} --out {} --overwrite", study, shard.index,
                         shard.count, folder));
    const Study loaded = study_in(path(folder));
    Journal journal(path(folder) / kJournalFile, new_header(loaded, shard), {});
    const Point& point = loaded.points[0].point;
    const std::unique_ptr<Experiment> experiment = point.prepare();
    // A ledger drops a batch that was cut short, and keeps its cuts.
    Ledger ledger(point, 0, shard, {{0, {batch, 1000 * batch}, {0, 1}}});
    while (ledger.has_work()) {
      Piece piece = ledger.take();
      piece.run(*experiment, false);
      ledger.add(piece, *experiment);
    }
    for (const Piece& piece : ledger.take_unsaved()) journal.append(piece);
  }
};

TEST_F(OldResults, ServeAsBaselinesAndReportAndResume) {
  for (const std::string& name : kFinished) {
    fetch(name);
    EXPECT_THAT(succeeds("check old/config.yaml --baseline old --seed 2"), HasSubstr("Passed"));
    succeeds("report old");
    const auto events = column("old", "events");
    succeeds("run old/config.yaml --out old --resume");
    EXPECT_EQ(trials_run("old"), 0U) << name;
    EXPECT_THAT(versions("old"), ElementsAre("1.0.0")) << name;
    EXPECT_THAT(column("old", "events"), testing::IsSupersetOf(events)) << name;
  }
}

TEST_F(OldResults, AMetricThatTheBaselineLacksIsNewEvenWhenExact) {
  succeeds("run counter.yaml --out base");
  shell("sed -i '/,erases,/d; s/,wraps,.*,ok/,wraps,,,,0,0,ok/' base/results.csv");
  EXPECT_THAT(succeeds("check counter.yaml --baseline base --seed 2"), HasSubstr("new: erases."));
  EXPECT_THAT(succeeds("check counter.yaml --baseline base --exact --junit check.xml"),
              HasSubstr("new: erases, wraps."));
  EXPECT_THAT(read("check.xml"), HasSubstr("The metric is new"));
}

// This holds every metric that is added later to the rule, with no change here.
TEST_F(OldResults, ALaterMetricRestsOnTheLaterTrialsAlone) {
  std::set<std::string> later_metrics;
  for (const std::string& name : kFinished) {
    const Study study = study_in(stored(name));
    const auto released = column(stored(name), "value");
    const Piece old = Journal(stored(name) / kJournalFile).pieces(0).at(0);
    const std::unique_ptr<Experiment> experiment = study.points[0].point.prepare();
    Piece fresh{0, {}, {old.trials.end, old.trials.end + 5}};
    fresh.run(*experiment, false);
    Totals both = old.totals;
    both += fresh.totals;

    // A figure that follows from the settings is there with no trials at all.
    const auto later = [&](const Totals& totals) {
      std::map<std::string, std::string> figures;
      for (const Metric& metric : experiment->findings(totals).metrics) {
        if (released.contains("0 " + metric.name)) continue;
        later_metrics.insert(metric.name);
        const Estimate e = metric.estimate.value_or(Estimate{NAN, NAN, NAN});
        figures[metric.name] = fmt::format("{:.9g} [{:.9g}, {:.9g}] of {}", e.value, e.low, e.high,
                                           metric.samples.value_or(0));
      }
      return figures;
    };
    EXPECT_EQ(later(old.totals), later({})) << name;
    EXPECT_EQ(later(both), later(fresh.totals)) << name;
  }
  EXPECT_TRUE(later_metrics.contains("wraps"));
}

TEST_F(OldResults, AnInterruptedRunGoesOn) {
  fetch("unfinished");
  succeeds("report old");
  refuses("run old/config.yaml --out old --resume", "--any-version");
  const std::uint64_t saved = Journal(path("old") / kJournalFile).pieces(0).at(0).trials.end;
  succeeds(fmt::format("run old/config.yaml --out old --resume --any-version --set trials={}",
                       saved + 7));
  const auto samples = column("old", "samples");
  EXPECT_EQ(samples.at("0 erases"), std::to_string(saved + 7));
  EXPECT_EQ(samples.at("0 wraps"), "7");
  EXPECT_EQ(column("old", "value").at("0 wraps"), "3");  // 100 increments of a cycle of 32.
}

TEST_F(OldResults, ShardsMergeWithEachOtherAndWithNewOnes) {
  fetch("shards");
  succeeds("merge old/0 old/1 old/2 --out merged");
  EXPECT_THAT(versions("merged"), ElementsAre("1.0.0"));
  EXPECT_EQ(trials_run("merged"), 0U);
  const auto samples = column("merged", "samples");
  EXPECT_EQ(samples.at("0 erases"), "40");
  EXPECT_EQ(samples.at("1 erases"), "40");
  EXPECT_EQ(column("merged", "value").at("0 wraps"), "");

  succeeds("run old/0/config.yaml --shard 1/3 --out new");
  refuses("merge old/0 new old/2 --out mixed", "--any-version");
  succeeds("merge new old/0 old/2 --out mixed --any-version");
  EXPECT_THAT(versions("mixed"), ElementsAre("1.0.0", program_version()));
  EXPECT_EQ(column("mixed", "samples").at("0 erases"), "40");
  EXPECT_EQ(column("mixed", "samples").at("1 erases"), "40");
}

TEST_F(OldResults, ShardsMergeWhateverTheirVersionsTookATrialToCost) {
  const std::string study = "counter.yaml --set trials=40 --set 'sweep={}'";
  succeeds("run " + study + " --out plain");
  // With batches of 64, the second shard has no trial at all, and no record of its cuts.
  for (const auto& [first, second] :
       {std::pair(64U, 64U), {7U, 7U}, {7U, 3U}, {2U, 9U}, {64U, 3U}}) {
    run_shard(study, {0, 2}, first);
    run_shard(study, {1, 2}, second);
    succeeds("merge s0 s1 --out merged --overwrite");
    EXPECT_EQ(trials_run("merged") == 0, first == second || first == 64);
    EXPECT_EQ(column("merged", "events"), column("plain", "events")) << first << " " << second;
    EXPECT_EQ(column("merged", "samples"), column("plain", "samples"));
  }
}

TEST_F(OldResults, APointThatTheOldRuleStoppedAtOneBurstSaysSo) {
  fetch("stopped");
  EXPECT_THAT(succeeds("run old/config.yaml --out old --resume --any-version"),
              HasSubstr("an earlier version stopped it"));
}

/// Has all of release_1_1 in the folder `old`, with the studies that made it.
class Release11 : public OldResults {
 protected:
  Release11() { fetch("../release_1_1"); }

  /// What the trials counted. Later versions count more as a rollback.
  std::map<std::string, std::string> counts(const fs::path& folder) const {
    std::map<std::string, std::string> found;
    for (test::Row& row : test::read_rows(path() / folder / "results.csv")) {
      if (row["events"].empty() || row["metric"] == "rollback_rate") continue;
      found[row["point"] + " " + row["metric"]] = row["events"] + " of " + row["samples"];
    }
    return found;
  }
};

TEST_F(Release11, FinishedFoldersReportAndResumeWithNoFlag) {
  for (const std::string name : {"counter", "storage", "frames", "rare", "solve", "fitted"}) {
    const std::string folder = "old/" + name;
    const auto before = counts(folder);
    ASSERT_FALSE(before.empty()) << name;
    succeeds("report " + folder);
    // The first has this version's keys at their defaults, and the stored one lacks them.
    for (const std::string& study : {"old/studies/" + name + ".yaml", folder + "/config.yaml"}) {
      fetch("../release_1_1");
      succeeds(fmt::format("run {} --out {} --resume", study, folder));
      EXPECT_EQ(trials_run(folder), 0U) << study;
      EXPECT_THAT(versions(folder), ElementsAre("1.1.0")) << study;
      EXPECT_THAT(counts(folder), testing::IsSupersetOf(before)) << study;
    }
    refuses(fmt::format("run {0}/config.yaml --out {0} --resume --set trials=99", folder),
            "has trials by lrmsim 1.1.0, and this is");
  }
}

TEST_F(Release11, FoldersServeAsBaselines) {
  // These figures are worked out in another way since.
  shell("sed -i -E '/,(rollback_rate|frame_error_rate|[a-z0-9_]*uber),/d' old/*/results.csv");
  for (const std::string name : {"counter", "storage", "frames", "rare", "solve", "fitted"}) {
    EXPECT_THAT(succeeds(fmt::format("check old/{0}/config.yaml --baseline old/{0}", name)),
                HasSubstr("Passed"));
  }
}

TEST_F(Release11, AnInterruptedRunGoesOnToTheCountsOfAnUnbrokenOne) {
  succeeds("report old/frames_unfinished");
  const std::string run = "run old/frames_unfinished/config.yaml --set trials=3200 --out ";
  refuses(run + "old/frames_unfinished --resume", "--any-version");
  succeeds(run + "old/frames_unfinished --resume --any-version");
  EXPECT_EQ(trials_run("old/frames_unfinished"), 3200U - 3176);
  EXPECT_THAT(versions("old/frames_unfinished"), ElementsAre("1.1.0", program_version()));
  succeeds(run + "unbroken");
  EXPECT_EQ(counts("old/frames_unfinished").at("0 raw_bit_error_rate"),
            counts("unbroken").at("0 raw_bit_error_rate"));
  EXPECT_NE(column("old/frames_unfinished", "value").at("0 frame_error_rate"), "");
}

TEST_F(Release11, ShardsMergeToTheCountsOfAPlainRun) {
  succeeds("run old/studies/shards.yaml --shard 1/2 --out old/shards/1 --resume");
  succeeds("merge old/shards/0 old/shards/1 --out merged");
  EXPECT_EQ(trials_run("merged"), 0U);
  EXPECT_THAT(versions("merged"), ElementsAre("1.1.0"));
  succeeds("run old/studies/shards.yaml --out plain");
  EXPECT_EQ(counts("merged").at("0 misread_rate"), counts("plain").at("0 misread_rate"));
  EXPECT_EQ(counts("merged").at("1 misread_rate"), counts("plain").at("1 misread_rate"));
}

TEST_F(Release11, ItsDeviceServesAStudyAndItsFitRunsAgain) {
  succeeds("run old/studies/fitted.yaml --out again");
  EXPECT_EQ(counts("again").at("0 raw_bit_error_rate"),
            counts("old/fitted").at("0 raw_bit_error_rate"));

  succeeds("report old/fit");
  succeeds("fit old/studies/fit.yaml --data old/fit/fit.csv --out refit --threads 1");
  std::vector<test::Row> before = test::read_rows(path("old/fit/constants.csv"));
  std::vector<test::Row> after = test::read_rows(path("refit/constants.csv"));
  ASSERT_EQ(after.size(), before.size());
  for (std::size_t i = 0; i < before.size(); ++i) {
    EXPECT_EQ(after[i]["key"], before[i]["key"]);
    EXPECT_NEAR(std::stod(after[i]["value"]) / std::stod(before[i]["value"]), 1, 0.01);
  }
}

}  // namespace
}  // namespace lrmsim::old_results_test
