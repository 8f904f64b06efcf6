#include "sim/cli/fill_folder.hpp"

#include <fmt/core.h>

#include <ctime>
#include <optional>

#include "core/input_error.hpp"
#include "sim/output/json.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/result_writer.hpp"
#include "sim/output/summary.hpp"
#include "sim/output/terminal.hpp"
#include "sim/report/report.hpp"
#include "sim/study/cluster.hpp"
#include "sim/study/interrupt.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

Progress run_and_write(const fs::path& folder, const Study& study, RunSetup setup, bool quiet,
                       Summary& summary) {
  std::optional<ResultWriter> writer;
  if (setup.shard.whole()) writer.emplace(folder, study);
  ProgressBar bar(study);
  if (!quiet) setup.on_progress = [&](const Progress& progress) { bar.show(progress); };
  const Progress progress = run_study(study, setup, [&](const PointResult& result) {
    writer->add(result);
    summary.add(result);
  });
  if (writer) writer->commit();
  return progress;
}

/// The results stand even where they cannot be drawn.
void leave_report(const fs::path& folder) {
  try {
    write_report({&folder, 1}, folder / "report.html");
  } catch (const InputError& error) {
    fmt::print(stderr, "lrmsim: no report was written: {}\n", error.what());
  }
}

ExitStatus report_outcome(const fs::path& folder, const RunRecord& record, const Summary& summary,
                          bool quiet) {
  const Shard shard = record.header.shard;
  const std::string effort =
      fmt::format("Ran {} in {}.", counted(record.progress.trials_run, "trial"),
                  describe_seconds(record.wall_s));
  if (!quiet && shard.whole()) {
    fmt::print("{}{} The results are in {}\n", summary.text(), effort, folder.string());
  } else if (!quiet) {
    fmt::print("{} Shard {}/{} is in {}; lrmsim merge joins the shards.\n", effort, shard.index,
               shard.count, folder.string());
  }
  std::fflush(stdout);
  if (quiet) fmt::print(stderr, "{}", summary.warning());
  if (record.state == "partial") {
    fmt::print(stderr, "lrmsim: interrupted, so {} is partial; add --resume to go on\n",
               folder.string());
    return kInterrupted;
  }
  if (shard.whole() && !summary.has_figures()) {
    fmt::print(stderr, "lrmsim: no point fits the device; {} says what each needs\n",
               (folder / "points.csv").string());
    return kFailed;
  }
  return kDone;
}

}  // namespace

ExitStatus fill_folder(const ResultFolder& folder, const Study& study,
                       const Journal::Header& header, std::span<const fs::path> earlier,
                       RunSetup setup, bool quiet) {
  catch_signals();
  const auto started = std::chrono::steady_clock::now();
  RunRecord record{.header = header,
                   .threads = setup.threads,
                   .ranks = setup.cluster != nullptr ? setup.cluster->ranks() : 1};
  Summary summary(study);
  try {
    Journal journal(folder.journal_path(), header, earlier);
    folder.begin(study);
    write_whole(folder.path() / "run.json", run_json(study, record));

    setup.shard = header.shard;
    setup.journal = &journal;
    record.progress = run_and_write(folder.path(), study, setup, quiet, summary);

    record.state = record.progress.points_interrupted > 0 ? "partial" : "complete";
    record.points_by_status = summary.points_by_status();
    record.wall_s =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    record.cpu_s = static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
    write_whole(folder.path() / "run.json", run_json(study, record));
    if (header.shard.whole()) leave_report(folder.path());
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("{}; once that is mended, lrmsim run --resume goes on from the saved trials",
                    error.what()));
  }
  return report_outcome(folder.path(), record, summary, quiet);
}

}  // namespace lrmsim
