#include "sim/check/result_set.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/io/file.hpp"
#include "sim/output/result_rows.hpp"
#include "sim/tune/tune_workload.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;
using Row = CsvTable::Row;

const std::vector<std::string> kResultColumns{"point",   "metric", "value",   "ci_low",
                                              "ci_high", "events", "samples", "status"};
const std::vector<std::string> kPointColumns{"point", "status", "trials", "stop_reason"};
const std::vector<std::string> kTunedColumns{"point", "key", "value"};

const std::string& text_in(const CsvTable& table, const Row& row, std::string_view column) {
  return row.cells[table.find(column).value()];
}

double figure_in(const CsvTable& table, const Row& row, std::string_view column) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::string cell = lower_case(text_in(table, row, column));
  if (cell.empty()) return std::numeric_limits<double>::quiet_NaN();
  if (cell == "inf" || cell == "-inf") return cell == "inf" ? kInfinity : -kInfinity;
  return table.number(row, table.find(column).value());
}

std::optional<std::string> respelt(const CsvTable& table, const Row& row, std::size_t column) {
  if (row.cells[column].find_first_not_of("0123456789+-.,eE") != std::string::npos) return {};
  try {
    const double number = table.number(row, column);
    if (std::abs(number) < 1e15) return format_number(number);  // A seed may need all digits.
    return {};
  } catch (const InputError&) {
    return {};
  }
}

std::string name_from(const std::map<std::string, std::string>& swept) {
  std::string name;
  for (const auto& [key, value] : swept) {
    if (!value.empty()) name += fmt::format("{}{}={}", name.empty() ? "" : " ", key, value);
  }
  return name.empty() ? "0" : name;
}

std::map<double, StoredPoint> points_by_number(const CsvTable& points) {
  std::map<double, StoredPoint> found;
  const std::size_t point_column = points.find("point").value();
  const std::size_t trials_column = points.find("trials").value();
  const std::optional<std::size_t> note_column = points.find("note");
  for (const Row& row : points.rows()) {
    if (lower_case(text_in(points, row, "stop_reason")) == "interrupted") {
      points.reject(row, points.find("stop_reason").value(),
                    "the run is partial; finish it with lrmsim run --resume");
    }
    const StoredPoint point{{},
                            lower_case(text_in(points, row, "status")),
                            points.number(row, trials_column),
                            {},
                            points.number(row, point_column),
                            note_column ? text_of_cell(row.cells[*note_column]) : ""};
    if (point.trials < 1) points.reject(row, trials_column, "must be 1 or more");
    if (!found.emplace(point.number, point).second) {
      points.reject(row, point_column, "the point is there twice; keep one");
    }
  }
  return found;
}

StoredMetric metric_in(const CsvTable& results, const Row& row) {
  const auto figure = [&](std::string_view column) { return figure_in(results, row, column); };
  return {text_in(results, row, "metric"),
          {figure("value"), figure("ci_low"), figure("ci_high")},
          figure("events"),
          figure("samples"),
          lower_case(text_in(results, row, "status"))};
}

ResultSet join(const CsvTable& results, const CsvTable& points) {
  std::map<double, StoredPoint> by_number = points_by_number(points);
  const std::size_t point_column = results.find("point").value();
  std::map<std::string, std::size_t> swept_columns;
  const std::size_t metric_column = results.find("metric").value();
  for (std::size_t column = point_column + 1; column < metric_column; ++column) {
    const std::string key = lower_case(results.header().cells[column]);
    if (!key.empty() && std::count(kResultColumns.begin(), kResultColumns.end(), key) == 0) {
      swept_columns[key] = column;
    }
  }
  for (const Row& row : results.rows()) {
    const auto found = by_number.find(results.number(row, point_column));
    if (found == by_number.end()) {
      results.reject(row, point_column, "points.csv lacks this point; make the baseline again");
    }
    StoredPoint& point = found->second;
    for (const auto& [key, column] : swept_columns) {
      if (row.cells[column].empty()) continue;
      point.swept[key] = text_of_cell(row.cells[column]);
      if (const auto number = respelt(results, row, column)) point.respelt[key] = *number;
    }
    StoredMetric metric = metric_in(results, row);
    if (point.find(metric.name) != nullptr) {
      results.reject(row, metric_column, "the point has it twice; keep one");
    }
    point.metrics.push_back(std::move(metric));
  }
  ResultSet set;
  for (auto& [number, point] : by_number) {
    point.name = name_from(point.swept);
    if (!point.metrics.empty()) set.push_back(std::move(point));
  }
  return set;
}

void add_tuned(const CsvTable& tuned, ResultSet& set) {
  const std::size_t value = tuned.find("value").value();
  for (const Row& row : tuned.rows()) {
    const auto point = std::ranges::find(set, tuned.number(row, tuned.find("point").value()),
                                         &StoredPoint::number);
    if (point == set.end() || row.cells[value].empty()) continue;
    point->tuned[text_in(tuned, row, "key")] =
        respelt(tuned, row, value).value_or(lower_case(text_of_cell(row.cells[value])));
  }
}

CsvTable read_table(const fs::path& file, const std::vector<std::string>& columns) {
  if (std::error_code unreadable; !fs::is_regular_file(file, unreadable)) {
    throw InputError(fmt::format(
        "there is no {}; give --baseline a folder that lrmsim run or lrmsim merge wrote",
        file.string()));
  }
  return {file.string(), read_whole(file), columns};
}

}  // namespace

const StoredMetric* StoredPoint::find(const std::string& metric) const {
  const auto found = std::ranges::find(metrics, metric, &StoredMetric::name);
  return found == metrics.end() ? nullptr : &*found;
}

ResultSet read_results(const fs::path& folder) {
  const CsvTable results = read_table(folder / "results.csv", kResultColumns);
  ResultSet set = join(results, read_table(folder / "points.csv", kPointColumns));
  if (fs::exists(folder / "tuned.csv"))
    add_tuned(read_table(folder / "tuned.csv", kTunedColumns), set);
  return set;
}

std::optional<ResultSet> run_for_results(const Study& study, const RunSetup& setup) {
  // By way of the files' text, so that both sides of a comparison are rounded and quoted alike.
  std::string results = results_header(study);
  std::string points = points_header(study);
  std::string tuned;
  const Progress progress = run_study(study, setup, [&](const PointResult& result) {
    results += results_rows(study, result);
    points += points_row(study, result);
    if (result.findings.status == Status::kDoesNotFit) return;
    for (const auto& [key, value] : tuned_values(result.experiment.get()))
      append_table_row(tuned, result.index, {{"key", key}, {"value", value}});
  });
  if (progress.points_interrupted > 0) return std::nullopt;
  ResultSet set =
      join({"results.csv", results, kResultColumns}, {"points.csv", points, kPointColumns});
  if (!tuned.empty()) add_tuned({"tuned.csv", "point,key,value\n" + tuned, kTunedColumns}, set);
  // A cell loses the spaces around a label, and a quote before a sign.
  for (StoredPoint& point : set) {
    const Study::Entry& entry = study.points.at(static_cast<std::size_t>(point.number));
    std::map<std::string, std::string> swept;
    for (std::size_t i = 0; i < entry.labels.size(); ++i)
      swept[study.swept_keys[i]] = entry.labels[i];
    point.name = name_from(swept);
  }
  return set;
}

}  // namespace lrmsim
