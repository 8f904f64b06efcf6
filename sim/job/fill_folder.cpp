#include "sim/job/fill_folder.hpp"

#include <fmt/core.h>

#include <ctime>

#include "core/input_error.hpp"
#include "sim/output/result_writer.hpp"
#include "sim/output/terminal.hpp"
#include "sim/report/report.hpp"
#include "sim/study/cluster.hpp"
#include "sim/study/earlier_run.hpp"
#include "sim/study/machine.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

Progress run_and_write(const fs::path& folder, const Study& study, const RunSetup& setup,
                       FilledFolder& filled) {
  std::optional<ResultWriter> writer;
  if (setup.shard.whole()) writer.emplace(folder, study);
  const Progress progress = run_study(study, setup, [&](const PointResult& result) {
    writer->add(result);
    filled.summary.add(result);
  });
  filled.kept_earlier = progress.points_unreported > 0 && fs::exists(folder / "results.csv");
  if (writer && !filled.kept_earlier) writer->commit();
  return progress;
}

/// Returns why it could not.
std::string leave_report(const fs::path& folder) {
  try {
    write_report({&folder, 1}, folder / "report.html");
    return "";
  } catch (const InputError& error) {
    return fmt::format("no report was written: {}", error.what());
  }
}

}  // namespace

std::size_t threads_within_memory(const Study& study, std::optional<std::size_t> wanted,
                                  const Notify& notify) {
  const std::size_t threads = affordable_threads(study, wanted);
  if (wanted && threads < *wanted)
    notify("memory is enough for only " + counted(threads, "thread"));
  return threads;
}

Start start_in(const ResultFolder& folder, const Study& study, Shard shard, bool any_version) {
  if (!folder.resumes()) return {new_header(study, shard)};
  return {header_for_resume(folder.path(), study, shard, any_version), {folder.journal_path()}};
}

FilledFolder fill_folder(const ResultFolder& folder, const Study& study, const Start& start,
                         RunSetup setup) {
  const auto started = std::chrono::steady_clock::now();
  const std::clock_t cpu_before = std::clock();
  FilledFolder filled{{.header = start.header,
                       .threads = setup.threads,
                       .ranks = setup.cluster != nullptr ? setup.cluster->ranks() : 1},
                      Summary(study)};
  RunRecord& record = filled.record;
  try {
    Journal journal(folder.journal_path(), start.header, start.journals);
    folder.begin(study);
    write_whole(folder.path() / "run.json", run_json(study, record));

    setup.shard = start.header.shard;
    setup.journal = &journal;
    record.progress = run_and_write(folder.path(), study, setup, filled);

    record.state = record.progress.points_interrupted > 0 ? "partial" : "complete";
    if (!filled.kept_earlier) record.points_by_status = filled.summary.points_by_status();
    record.wall_s =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
    record.cpu_s = static_cast<double>(std::clock() - cpu_before) / CLOCKS_PER_SEC;
    write_whole(folder.path() / "run.json", run_json(study, record));
    if (setup.shard.whole() && !filled.kept_earlier)
      filled.report_failure = leave_report(folder.path());
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("{}; once that is mended, lrmsim run --resume goes on from the saved trials",
                    error.what()));
  }
  return filled;
}

}  // namespace lrmsim
