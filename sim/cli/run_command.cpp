#include <fmt/core.h>

#include <charconv>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/attended_run.hpp"
#include "sim/cli/commands.hpp"
#include "sim/cli/study_flags.hpp"
#include "sim/output/dry_run.hpp"
#include "sim/study/cluster.hpp"
#include "sim/study/interrupt.hpp"
#include "sim/study/launcher.hpp"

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
  const char* const end = text.data() + text.size();
  Shard shard;
  const auto [slash, error] = std::from_chars(text.data(), end, shard.index);
  if (error == std::errc{} && *slash == '/') {
    const auto [stop, count_error] = std::from_chars(slash + 1, end, shard.count);
    const bool in_range = shard.index < shard.count && shard.count <= kMostShards;
    if (count_error == std::errc{} && stop == end && in_range) return shard;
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

}  // namespace lrmsim
