#include "sim/cli/attended_run.hpp"

#include <fmt/core.h>

#include "sim/cli/study_flags.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/interrupt.hpp"

namespace lrmsim {
namespace {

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

}  // namespace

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

}  // namespace lrmsim
