#include "sim/job/job.hpp"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <array>
#include <ctime>
#include <nlohmann/json.hpp>

#include "core/input_error.hpp"
#include "core/math/vector_ops.hpp"
#include "sim/config/study.hpp"
#include "sim/output/terminal.hpp"
#include "sim/report/report.hpp"
#include "sim/study/cluster.hpp"
#include "sim/study/earlier_run.hpp"
#include "sim/study/machine.hpp"
#include "sim/study/scheduler.hpp"
#include "sim/study/version.hpp"

namespace lrmsim {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kFormatVersion = 1;

template <class AnyJson>
std::string json_file(const AnyJson& json) {
  return json.dump(2, ' ', false, AnyJson::error_handler_t::replace) + '\n';
}

std::string run_json(const Study& study, const RunRecord& record) {
  Json warnings = Json::array();
  for (const Study::Warning& warning : study.remarks) warnings.push_back(warning.plain);
  const Json json{
      {"format_version", kFormatVersion},
      {"program_version", program_version()},
      {"trials_by_versions", record.header.versions},
      {"name", study.name},
      {"state", record.state},
      {"seed", study.points.front().point.seed},
      {"points", study.points.size()},
      {"points_by_status", record.points_by_status},
      {"warnings", warnings},
      {"swept_keys", study.swept_keys},
      {"headline_metrics", headline_metrics(study)},
      {"shard", {{"index", record.header.shard.index}, {"count", record.header.shard.count}}},
      {"vector_target", vector_target()},
      {"threads", record.threads},
      {"ranks", record.ranks},
      {"trials_run", record.progress.trials_run},
      {"trials_run_by_other_ranks", record.progress.trials_lent},
      {"timings",
       {{"started", fmt::format("{:%FT%TZ}", fmt::gmtime(record.started))},
        {"wall_s", record.wall_s},
        {"cpu_s", record.cpu_s}}}};
  return json_file(json);
}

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

FitOutcome fit_into(const std::filesystem::path& folder, bool overwrite,
                    const fit::Request& request) {
  fit::check_folder(folder, overwrite, std::array{request.config, request.data});
  const fit::Result result = fit::fit_device(request);
  const fit::Assessment assessment = fit::assess(result);

  FitOutcome outcome;
  outcome.summary = fmt::format("{}{}\n{}\n", heading(result.name), aligned(assessment.constants),
                                aligned(assessment.errors));
  for (const std::string& sentence : assessment.sentences)
    outcome.summary += masked(sentence) + '\n';
  outcome.warnings = result.warnings;
  if (!assessment.complaint.empty()) outcome.warnings.push_back(assessment.complaint);

  const nlohmann::json record{{"name", result.name},
                              {"hold_out", request.hold_out},
                              {"misses", assessment.errors},
                              {"remarks", assessment.sentences},
                              {"warnings", outcome.warnings}};
  fit::write_fit(folder, result, assessment, json_file(record));
  if (std::string failure = leave_report(folder); !failure.empty())
    outcome.warnings.push_back(std::move(failure));
  return outcome;
}

}  // namespace lrmsim
