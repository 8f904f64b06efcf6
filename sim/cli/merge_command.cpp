#include <fmt/core.h>

#include <limits>

#include "core/input_error.hpp"
#include "sim/cli/attended_run.hpp"
#include "sim/cli/commands.hpp"
#include "sim/cli/study_flags.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/earlier_run.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

const Usage kMergeUsage{
    "merge DIR... --out DIR [FLAGS]",
    "Joins all the shards of a study into the results that a plain run gives.",
    {{"out", "DIR", "Where to write"}, kThreadsFlag, kQuietFlag, kAnyVersionFlag, kOverwriteFlag},
    1,
    std::numeric_limits<std::size_t>::max(),
    "lrmsim merge shards/0 shards/1 --out results/joined"};

}  // namespace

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
  using Earlier = ResultFolder::Earlier;
  const ResultFolder folder(out, study,
                            arguments->has("overwrite") ? Earlier::kOverwrite : Earlier::kRefuse);
  return attend_run(folder, study, {header, journals}, {.threads = threads},
                    arguments->has("quiet"));
}

}  // namespace lrmsim
