#include <fmt/core.h>

#include <limits>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"
#include "sim/job/job.hpp"
#include "sim/output/dry_run.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/cluster.hpp"
#include "sim/study/earlier_run.hpp"
#include "sim/study/machine.hpp"
#include "sim/study/runner.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;
using Earlier = ResultFolder::Earlier;

const Usage kRunUsage{
    "run CONFIG [FLAGS]",
    "Runs a study, prints a summary and writes the result files. Under mpirun, the ranks share it.",
    {{"out", "DIR", "Where to write; by default a new folder in results/"},
     kSetFlag,
     kSeedFlag,
     kThreadsFlag,
     kQuietFlag,
     {"dry-run", "",
      "List the points and any that do not fit, estimate the time, and write nothing"},
     {"resume", "", "Go on from the trials in the folder, if it has any"},
     kAnyVersionFlag,
     kOverwriteFlag,
     {"shard", "I/N", "Run part I of N, from 0; lrmsim merge joins the parts"}},
    1,
    1,
    "lrmsim run configs/counter.yaml --set trials=50 --out results/first"};

Shard shard_of(const Arguments& arguments) {
  constexpr std::uint64_t kMostShards = 1'000'000;
  if (!arguments.has("shard")) return {};
  const std::string& text = arguments.text("shard");
  if (const std::size_t slash = text.find('/'); slash != std::string::npos) {
    const auto index = read_plain<std::uint64_t>(text.substr(0, slash));
    const auto count = read_plain<std::uint64_t>(text.substr(slash + 1));
    if (index && count && *index < *count && *count <= kMostShards) return {*index, *count};
  }
  throw InputError(fmt::format("--shard is {}; give I/N, with I from 0 to N - 1 and N up to {}",
                               in_quotes(text), kMostShards));
}

Earlier earlier_of(const Arguments& arguments) {
  if (arguments.has("any-version") && !arguments.has("resume")) {
    throw InputError("--any-version has no effect without --resume; add that, or drop it");
  }
  if (!arguments.has("overwrite")) {
    return arguments.has("resume") ? Earlier::kResume : Earlier::kRefuse;
  }
  if (arguments.has("resume")) throw InputError("--resume and --overwrite conflict; keep one");
  if (!arguments.has("out")) throw InputError("--overwrite needs --out, to say what to replace");
  return Earlier::kOverwrite;
}

fs::path folder_of(const Arguments& arguments, Shard shard) {
  if (arguments.has("out")) return arguments.text("out");
  std::string name = fs::path(arguments.words().front()).stem();
  if (!shard.whole()) name += fmt::format("-shard-{}-of-{}", shard.index, shard.count);
  return default_folder(name, arguments.has("resume"));
}

const Usage kMergeUsage{
    "merge DIR... --out DIR [FLAGS]",
    "Joins all the shards of a study into the results that a plain run gives.",
    {{"out", "DIR", "Where to write"}, kThreadsFlag, kQuietFlag, kAnyVersionFlag, kOverwriteFlag},
    1,
    std::numeric_limits<std::size_t>::max(),
    "lrmsim merge shards/0 shards/1 --out results/joined"};

ExitStatus report_outcome(const std::filesystem::path& folder, const FilledFolder& filled,
                          bool quiet) {
  if (filled.kept_earlier) {
    print_notice(
        fmt::format("interrupted in a pilot, so {} keeps its earlier tables; all finished trials "
                    "are saved, and --resume goes on from them",
                    folder.string()));
    return kInterrupted;
  }
  const RunRecord& record = filled.record;
  const Shard shard = record.header.shard;
  const std::string effort =
      fmt::format("Ran {} in {}.", counted(record.progress.trials_run, "trial"),
                  describe_seconds(record.wall_s));
  if (!filled.report_failure.empty()) print_notice(filled.report_failure);
  if (!quiet && shard.whole()) {
    fmt::print("{}{} The results are in {}\n", filled.summary.text(), effort, folder.string());
  } else if (!quiet) {
    fmt::print("{} Shard {}/{} is in {}; lrmsim merge joins the shards.\n", effort, shard.index,
               shard.count, folder.string());
  }
  std::fflush(stdout);
  if (quiet) {
    for (const std::string& warning : filled.summary.warnings()) print_notice(warning);
  }
  if (filled.interrupted()) {
    print_notice(
        fmt::format("interrupted, so {} is partial; add --resume to go on", folder.string()));
    return kInterrupted;
  }
  if (shard.whole() && !filled.summary.has_figures()) {
    print_notice(fmt::format("no point fits the device; {} says what each needs",
                             (folder / "points.csv").string()));
    return kFailed;
  }
  return kDone;
}

/// What `run` and `merge` do once their input is accepted: fills the folder with an eye on signals,
/// shows progress, and prints the summary.
ExitStatus attend_run(const ResultFolder& folder, const Study& study, const Start& start,
                      RunSetup setup, bool quiet) {
  catch_signals();
  const FilledFolder filled = [&] {
    ProgressLine line;
    if (!quiet) setup.on_progress = progress_in_words(study, std::ref(line));
    return fill_folder(folder, study, start, setup);
  }();
  return report_outcome(folder.path(), filled, quiet);
}

int run(const Arguments& arguments, Cluster* cluster) {
  const Shard shard = shard_of(arguments);
  if (shard.whole()) {
    fmt::print(stderr, "{}", describe_unjoined_ranks(cluster != nullptr ? cluster->ranks() : 1));
  }
  const Earlier earlier = earlier_of(arguments);
  const Study study = study_of(arguments);
  const std::size_t threads = threads_for(study, arguments);
  if (arguments.has("dry-run")) {
    fmt::print("{}", describe_plan(study, shard, threads * ranks_launched()));
    return kDone;
  }
  const ResultFolder folder(folder_of(arguments, shard), study, earlier);
  if (earlier == Earlier::kResume && !folder.resumes()) {
    print_notice(folder.path().string() + " has nothing to resume; starting from the first trial");
  }
  return attend_run(folder, study, start_in(folder, study, shard, arguments.has("any-version")),
                    {.threads = threads, .cluster = cluster}, arguments.has("quiet"));
}

}  // namespace

int run_command(CommandLine line) {
  const std::optional<Arguments> arguments = Arguments::parse(kRunUsage, line);
  if (!arguments) return kDone;
  if (ranks_launched() == 1) return run(*arguments, nullptr);
  Cluster cluster;
  if (cluster.leads()) return run(*arguments, &cluster);
  catch_signals();  // The leader gets the signal too, and dismisses this rank when it has saved.
  cluster.help([&] { return quiet_study_of(*arguments); }, wanted_threads(*arguments));
  return kDone;
}

int merge_command(CommandLine line) {
  const std::optional<Arguments> arguments = Arguments::parse(kMergeUsage, line);
  if (!arguments) return kDone;
  const fs::path out = arguments->text("out");
  const std::vector<fs::path> shards(arguments->words().begin(), arguments->words().end());
  std::vector<fs::path> journals;
  for (const fs::path& shard : shards) {
    if (std::error_code absent; fs::equivalent(shard, out, absent)) {
      throw InputError(
          fmt::format("--out {} is one of the shards; name a new folder", out.string()));
    }
    journals.push_back(shard / kJournalFile);
  }
  const Study study = study_in(shards.front());
  const Journal::Header header = header_for_merge(shards, study, arguments->has("any-version"));
  for (const std::string& warning : study.warnings) print_notice("warning: " + masked(warning));
  const std::size_t threads = threads_for(study, *arguments);
  const ResultFolder folder(out, study,
                            arguments->has("overwrite") ? Earlier::kOverwrite : Earlier::kRefuse);
  return attend_run(folder, study, {header, journals}, {.threads = threads},
                    arguments->has("quiet"));
}

}  // namespace lrmsim
