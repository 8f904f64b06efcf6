#include <fmt/core.h>
#include <gmock/gmock.h>

#include <fstream>

#include "sim/config/study.hpp"
#include "sim/output/result_rows.hpp"
#include "sim/study/earlier_run.hpp"
#include "sim/study/runner.hpp"
#include "sim/study/version.hpp"
#include "tests/support/study_folder.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::run_test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class RunCommand : public test::StudyFolder {
 protected:
  /// Starts a run that would take days, and does `then` once it has saved some trials.
  test::Outcome during_long_run(const std::string& then) const {
    return shell(
        "lrmsim run storage.yaml --set trials=1e10 --threads 2 --out long & run=$!\n"
        "for _ in {1..1200}; do [ -n \"$(find long/journal.bin -size +4k 2>&-)\" ] && break; "
        "sleep 0.05; done\n" +
        then + "\nwait $run");
  }

  /// Resumes that run up to a little more than it has, and compares it with an unbroken one.
  void expect_long_run_to_resume() const {
    const Journal journal(path("long") / kJournalFile);
    std::uint64_t saved = 0;
    std::uint64_t trials = 0;
    for (const std::size_t point : {0U, 1U}) {
      for (const Piece& piece : journal.pieces(point)) {
        saved += piece.trials.size();
        trials = std::max(trials, piece.trials.end + 100);
      }
    }
    EXPECT_GT(saved, 0U);
    succeeds(fmt::format("run storage.yaml --set trials={} --out long --resume", trials));
    EXPECT_EQ(trials_run("long"), 2 * trials - saved);
    succeeds(fmt::format("run storage.yaml --set trials={} --out plain", trials));
    expect_same_tables("long", "plain");
  }
};

using ThreadsRun = RunCommand;
using MergeCommand = RunCommand;

TEST_F(RunCommand, SummarisesEachPointAndWritesAConfigurationThatGivesTheSameResults) {
  const std::string summary = succeeds("run counter.yaml");
  for (const char* const part : {"misread_rate", "±", "does_not_fit", "Point 2: it needs"}) {
    EXPECT_THAT(summary, HasSubstr(part));
  }
  EXPECT_THAT(read("results/counter/results.csv"),
              testing::StartsWith(
                  "point,scheme.margin_v,metric,value,ci_low,ci_high,events,samples,status\n"));
  EXPECT_THAT(read("results/counter/run.json"), HasSubstr(R"("state": "complete")"));
  EXPECT_TRUE(fs::exists(path("results/counter/trace.csv")));
  EXPECT_EQ(succeeds("run results/counter/config.yaml --out again --quiet"), "");
  expect_same_tables("again", "results/counter");
  EXPECT_EQ(lrmsim("run counter.yaml --set 'sweep={scheme.margin_v: [3]}'").status, 3);
}

TEST_F(RunCommand, ReplacesNothingUnasked) {
  succeeds("run counter.yaml");
  const std::string first = read("results/counter/results.csv");
  EXPECT_THAT(succeeds("run counter.yaml --seed 2"), HasSubstr("results/counter-2"));
  EXPECT_EQ(read("results/counter/results.csv"), first);
  EXPECT_NE(read("results/counter-2/results.csv"), first);
  refuses("run storage.yaml --out results/counter", "holds an earlier run");
  refuses("run storage.yaml --overwrite", "needs --out");
  write("mine/config.yaml", test::kStorage);
  for (const std::string flag : {"", "--resume", "--overwrite"}) {
    refuses("run mine/config.yaml --out mine " + flag, "config.yaml is in the way");
  }
  refuses("run storage.yaml --out counter.yaml", "cannot write in the folder");

  write("results/counter/notes.txt", "keep");
  succeeds("run storage.yaml --out results/counter --overwrite");
  EXPECT_FALSE(fs::exists(path("results/counter/trace.csv")));
  EXPECT_EQ(read("results/counter/notes.txt"), "keep");
}

TEST_F(RunCommand, WritesNothingForBadFlagsOrADryRun) {
  for (const std::string shard : {"2/2", "1", "-1/2", "0/0", "0/2x"}) {
    refuses("run storage.yaml --shard=" + shard, "give I/N");
  }
  refuses("run storage.yaml --threads 0", "from 1 to");
  refuses("run storage.yaml --set trails=3", "trials");
  const std::string plan = succeeds("run storage.yaml --dry-run --set trials=1e10");
  for (const char* const part : {"10000000000", "2 points", "Estimated time", " MB"}) {
    EXPECT_THAT(plan, HasSubstr(part));
  }
  EXPECT_FALSE(fs::exists(path("results")));
}

TEST_F(RunCommand, ShowsABarWithTheTimeLeftOnATerminal) {
  const test::Outcome outcome = shell(
      "script -qfec 'echo $$ >pid; exec lrmsim run storage.yaml --set trials=1e10' screen & \n"
      "for _ in {1..1200}; do grep -qs ' left' screen && break; sleep 0.05; done\n"
      "kill $(cat pid); wait $!");
  EXPECT_THAT(outcome.out, testing::ContainsRegex(R"(\[\.+\] +0%  0/2 points  .* left)"));
}

TEST_F(RunCommand, TraceReplaysTheTrialsThatWereCounted) {
  succeeds("run counter.yaml --set trials=2 --out two");
  double misreads = 0;
  for (const std::string trial : {"0", "1"}) {
    std::istringstream events(succeeds("trace counter.yaml --point 1 --trial " + trial));
    for (std::string line; std::getline(events, line);) {
      ASSERT_TRUE(line.starts_with(R"({"event":")") && line.ends_with('}')) << line;
      const bool right = line.find(R"("result":"right")") != std::string::npos;
      if (line.starts_with(R"({"event":"read")") && !right) ++misreads;
    }
  }
  EXPECT_GT(misreads, 0);
  EXPECT_THAT(read("two/results.csv"), testing::ContainsRegex(fmt::format(
                                           "\n1,0.15,misread_rate,[^\n]*,{},2000,ok", misreads)));
  refuses("trace counter.yaml --point 3", "from 0 to 2");
  refuses("trace counter.yaml --trial 12", "from 0 to 11");
}

TEST_F(ThreadsRun, GivesTheSameBytesOnAnyNumberOfThreads) {
  for (const std::string study :
       {"storage.yaml", "counter.yaml", "storage.yaml --set stop.errors=1500"}) {
    succeeds("run " + study + " --threads 1 --out one --overwrite");
    for (const int threads : {2, 7}) {
      succeeds(fmt::format("run {} --threads {} --out many --overwrite", study, threads));
      expect_same_tables("many", "one");
    }
  }
  EXPECT_THAT(read("one/points.csv"), HasSubstr(",errors,"));
}

TEST_F(RunCommand, HelpAndVersionMayBeWords) {
  EXPECT_EQ(succeeds("help run"), succeeds("run --help"));
  EXPECT_EQ(succeeds("version"), succeeds("--version"));
}

TEST_F(RunCommand, GivesTheSameBytesOnEveryVectorTarget) {
  write("others.yaml", R"(device: {pe_cycles: 5000, program: {step_v: 0.1}, read: {noise_v: 0.03}}
workload: {kind: storage, cells: 1111, age: 1 y}
sweep:
  cases:
    levels: {scheme: {kind: threshold, verify_v: [3, 3.5, 4], read_v: [2.6, 3.2, 3.7]}}
    disturbed:
      scheme: {kind: rm, n: 6, cells_per_rank: 2}
      device: {program_disturb: {model: tunnelling}, speed: {model: lognormal}}
    rare: {scheme: {kind: rm, n: 3}, estimator: rare, device.erase.sigma_v: 0}
    tally:
      scheme: {kind: tally, n: 23}
      workload: {kind: counter, increments: 500, interval: 1 h}
      device.program: {verify: noisy, step_v: 0.1, step_sigma_v: 0.02}
)");
  for (const char* const file : {"storage.yaml", "counter.yaml", "others.yaml"}) {
    succeeds(fmt::format("run {} --set trials=8 --out plain --overwrite", file));
    test::on_every_vector_target([&] {
      const Study study = load_study(path(file), std::vector<std::string>{"trials=8"});
      std::string text = results_header(study);
      run_study(study, {}, [&](const PointResult& result) { text += results_rows(study, result); });
      EXPECT_EQ(text, read("plain/results.csv"));
    });
  }
}

TEST_F(ThreadsRun, CtrlCLeavesPartialResultsAndASecondRunIsKeptOut) {
  const test::Outcome outcome = during_long_run(
      "lrmsim run storage.yaml --out long --resume; echo second $?; kill -INT $run");
  EXPECT_EQ(outcome.status, 130);
  EXPECT_THAT(outcome.out, HasSubstr("second 2"));
  EXPECT_THAT(outcome.err, HasSubstr("another run is using long"));
  EXPECT_THAT(read("long/run.json"), HasSubstr(R"("state": "partial")"));
  const test::Row point = test::read_rows(path("long/points.csv")).at(0);
  EXPECT_EQ(point.at("stop_reason"), "interrupted");
  refuses("check storage.yaml --baseline long", "the run is partial");

  // The figures are those of a run of so many trials.
  succeeds("run storage.yaml --out short --set trials=" + point.at("trials"));
  test::Row expected = test::read_rows(path("short/results.csv")).at(0);
  expected["status"] = "partial";
  EXPECT_EQ(test::read_rows(path("long/results.csv")).at(0), expected);
}

TEST_F(RunCommand, ResumesAfterAKillWithoutRepeatingSavedTrials) {
  EXPECT_EQ(during_long_run("kill -KILL $run").status, 137);
  EXPECT_FALSE(fs::exists(path("long/results.csv")));
  std::ofstream(path("long") / kJournalFile, std::ios::app) << "half a record, as a kill may leave";
  expect_long_run_to_resume();
}

TEST_F(RunCommand, ResumesAfterKillsFromItsFirstMomentToItsLast) {
  succeeds("run storage.yaml --out plain");
  const test::Outcome outcome = shell(
      "for ((us = 2000; ; us += us / 4)); do\n"
      "  timeout -s KILL ${us}e-6 lrmsim run storage.yaml --out killed --resume\n"
      "  status=$?; [ $status = 137 ] || exit $status\n"
      "  [ ! -e killed/results.csv ] || cmp killed/results.csv plain/results.csv || exit\n"
      "done");
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  expect_same_tables("killed", "plain");
}

TEST_F(RunCommand, ResumesAfterAWriteFails) {
  succeeds("run storage.yaml --out plain");
  for (const int kibibytes : {1, 8, 24}) {
    const test::Outcome outcome =
        shell(fmt::format("ulimit -f {0}; lrmsim run storage.yaml --out {0}", kibibytes));
    EXPECT_EQ(outcome.status, 3);
    EXPECT_THAT(outcome.err, HasSubstr("cannot write"));
    EXPECT_FALSE(fs::exists(path(fmt::format("{}/results.csv", kibibytes))));
    succeeds(fmt::format("run storage.yaml --out {} --resume", kibibytes));
    expect_same_tables(std::to_string(kibibytes), "plain");
  }
}

TEST_F(RunCommand, RaisingTrialsGoesOnFromWhatIsThere) {
  succeeds("run storage.yaml --out plain");
  succeeds("run storage.yaml --set trials=101");
  succeeds("run storage.yaml --resume --set name=Renamed");
  expect_same_tables("results/storage", "plain");
  EXPECT_LT(trials_run("results/storage"), 2 * 80U);
  succeeds("run results/storage/config.yaml --out results/storage --resume");
  EXPECT_EQ(trials_run("results/storage"), 0U);

  refuses("run storage.yaml --resume --set trials=100", "can only be raised");
  refuses("run storage.yaml --resume --seed 2", "another study");
  refuses("run storage.yaml --out plain --resume --shard 0/2", "drop --shard");
  shell("sed -i 's/^seed: 1/seed: 2/' plain/config.yaml");
  refuses("run plain/config.yaml --out plain --resume", "another study");
}

TEST_F(RunCommand, MixesTheTrialsOfTwoVersionsOnlyWhenAsked) {
  succeeds("run storage.yaml --set trials=50 --out old");
  const fs::path file = path("old") / kJournalFile;
  Journal::Header header = Journal(file).header();
  header.versions = {"0.9.0"};
  ++header.fingerprint;  // As it would be, had that version other keys.
  const Journal rewritten(file, header, std::span(&file, 1));
  refuses("run storage.yaml --out old --resume", "--any-version");
  succeeds("run storage.yaml --out old --resume --any-version");
  EXPECT_THAT(Journal(file).header().versions, testing::ElementsAre("0.9.0", program_version()));
  EXPECT_THAT(read("old/run.json"), HasSubstr("0.9.0"));
}

TEST_F(MergeCommand, ShardsGiveTheBytesOfAPlainRun) {
  for (const std::string study :
       {"storage.yaml", "counter.yaml", "storage.yaml --set stop.errors=1500"}) {
    succeeds("run " + study + " --out plain --overwrite");
    for (const int index : {0, 1, 2}) {
      succeeds(fmt::format("run {0} --shard {1}/3 --out s{1} --overwrite", study, index));
    }
    succeeds("merge s2 s0 s1 --out merged --overwrite");
    EXPECT_EQ(trials_run("merged"), 0U);
    expect_same_tables("merged", "plain");
  }
}

TEST_F(MergeCommand, RefusesMissingRepeatedForeignAndUnfinishedShards) {
  succeeds("run storage.yaml --shard 0/2 --out a");
  succeeds("run storage.yaml --shard 1/2 --out short --set trials=60");
  succeeds("run storage.yaml --shard 1/2 --out seed --seed 2");
  succeeds("run storage.yaml --shard 1/3 --out third");
  refuses("merge a --out all", "shard 1/2 is missing");
  refuses("merge a a --out all", "shard 0/2 is repeated");
  refuses("merge a seed --out all", "another study");
  refuses("merge a third --out all", "one of 3 shards");
  refuses("merge a short --out all", "finish it with --shard 1/2 --resume");
  refuses("merge short a --out all", "can only be raised");
  refuses("merge a nowhere --out all", "nowhere has no journal.bin");
  succeeds("run storage.yaml --shard 1/2 --out short --resume");
  refuses("merge a short --out a --overwrite", "one of the shards");
  succeeds("merge a short --out all");
  refuses("merge a short --out all", "holds an earlier run");
}

TEST_F(RunCommand, RanksOfMpirunGiveTheBytesOfAPlainRun) {
  if (shell("command -v mpirun").status != 0) GTEST_SKIP() << "mpirun is not installed";
  // Open MPI keeps to shared memory and loopback, and what it never frees is not reported.
  const auto mpirun = [&](const std::string& line) {
    return shell(
        "OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 TMPDIR=$PWD "
        "ASAN_OPTIONS=${ASAN_OPTIONS:-}:detect_leaks=0 mpirun --oversubscribe --bind-to none "
        "--mca pml ob1 --mca btl self,vader --mca btl_vader_single_copy_mechanism none "
        "--mca oob_tcp_if_include lo --mca plm isolated --mca odls_base_sigkill_timeout 0 " +
        line);
  };
  const std::string study = "run counter.yaml --set trials=300 --set stop.errors=9000";
  const test::Outcome shared = mpirun("-n 3 lrmsim " + study + " --threads 2 --out ranks");
  if (shared.err.find("built without MPI") != std::string::npos) GTEST_SKIP() << shared.err;
  ASSERT_EQ(shared.status, 0) << shared.err;
  succeeds(study + " --out plain");
  expect_same_tables("ranks", "plain");
  EXPECT_THAT(read("ranks/run.json"), HasSubstr(R"("ranks": 3)"));
  EXPECT_THAT(read("ranks/run.json"),
              testing::ContainsRegex(R"("trials_run_by_other_ranks": [1-9])"));

  EXPECT_EQ(mpirun("-n 2 lrmsim " + study + " --out ranks").status, 2);
  const test::Outcome mixed =
      mpirun("-n 1 lrmsim run storage.yaml : -n 1 lrmsim run storage.yaml --seed 2");
  EXPECT_EQ(mixed.status, 3);
  EXPECT_THAT(mixed.err, HasSubstr("is not that of rank 0"));
}

}  // namespace
}  // namespace lrmsim::run_test
