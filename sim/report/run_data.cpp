#include "sim/report/run_data.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/text/csv.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/node.hpp"
#include "sim/io/file.hpp"
#include "sim/report/point_rows.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::json;

CsvTable read_table(const fs::path& file, const std::vector<std::string>& columns) {
  constexpr std::uintmax_t kMostMegabytes = 20;
  if (fs::file_size(file) > kMostMegabytes * 1'000'000) {
    throw InputError(fmt::format("{} is over {} MB, more than a page can hold; split the sweep",
                                 printable(file.string()), kMostMegabytes));
  }
  return {printable(file.string()), read_whole(file), columns};
}

/// JSON has no infinity; the page reads these words as numbers.
Json figure(const CsvTable& table, const CsvTable::Row& row, std::size_t column) {
  const std::string& cell = row.cells[column];
  if (cell.empty()) return nullptr;
  if (cell == "inf") return "Infinity";
  if (cell == "-inf") return "-Infinity";
  return table.number(row, column);
}

void add_results(const fs::path& file, Json& run) {
  const std::vector<std::string> names{"point",  "metric",  "status", "value",
                                       "ci_low", "ci_high", "events", "samples"};
  const CsvTable table = read_table(file, names);
  std::vector<std::size_t> columns;
  columns.reserve(names.size());
  for (const std::string& name : names) columns.push_back(table.find(name).value());
  if (table.rows().empty())
    table.reject(table.header(), columns[0], "no rows; run the study again");
  const auto swept_cells = [&](const CsvTable::Row& row) {
    Json cells = Json::array();
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (std::count(columns.begin(), columns.end(), i) == 0)
        cells.push_back(text_of_cell(row.cells[i]));
    }
    return cells;
  };
  run["keys"] = swept_cells(table.header());
  for (const CsvTable::Row& row : table.rows()) {
    Json& point = run["points"][format_number(table.number(row, columns[0]))];
    if (point.is_null()) point["labels"] = swept_cells(row);
    Json metric{row.cells[columns[1]], row.cells[columns[2]]};
    for (std::size_t i = 3; i < columns.size(); ++i)
      metric.push_back(figure(table, row, columns[i]));
    point["metrics"].push_back(std::move(metric));
  }
}

void add_outcomes(const fs::path& file, Json& run) {
  const std::vector<std::string> names{"point", "status", "trials", "stop_reason", "note"};
  const CsvTable table = read_table(file, names);
  for (const CsvTable::Row& row : table.rows()) {
    const auto point = run["points"].find(format_number(table.number(row, *table.find("point"))));
    if (point == run["points"].end()) continue;
    for (std::size_t i = 1; i < names.size(); ++i) {
      (*point)[names[i]] = text_of_cell(row.cells[*table.find(names[i])]);
    }
  }
}

void add_tuned(const fs::path& file, Json& run) {
  const CsvTable table = read_table(file, {"point", "key", "value"});
  for (const CsvTable::Row& row : table.rows()) {
    const auto point = run["points"].find(format_number(table.number(row, *table.find("point"))));
    if (point == run["points"].end()) continue;
    (*point)["tuned"].push_back(Json::array({text_of_cell(row.cells[*table.find("key")]),
                                             text_of_cell(row.cells[*table.find("value")])}));
  }
}

/// Adds a [dotted key, value] pair for each setting under `section`.
void flatten(const config::Node& section, const std::string& path, Json& pairs) {
  for (const config::Node& node : section.children) {
    const std::string key = config::join_path(path, node.key);
    if (key == "sweep") continue;
    if (node.is_section()) {
      flatten(node, key, pairs);
    } else {
      pairs.push_back(Json::array({key, node.is_scalar() ? node.text : config::yaml_flow(node)}));
    }
  }
}

void add_settings(const fs::path& file, Json& run) {
  const std::string text = read_whole(file);
  const config::Node root =
      config::parse_yaml(text, std::make_shared<const std::string>(printable(file.string())));
  run["yaml"] = text;
  flatten(root, "", run["settings"]);
  const config::Node* const sweep = root.child("sweep");
  const config::Node* const cases = sweep != nullptr ? sweep->child("cases") : nullptr;
  if (cases == nullptr) return;
  for (const config::Node& one : cases->children) {
    Json pairs = Json::array();
    flatten(one, "", pairs);
    run["cases"].push_back(Json::array({one.key, pairs}));
  }
}

/// Calls `take` with the content of a JSON file, and blames the file for a missing or wrong value.
template <class Take>
void read_record(const fs::path& file, Json& data, const Take& take) {
  try {
    const Json record = Json::parse(read_whole(file));
    if (const std::string name = record.value("name", ""); !name.empty()) data["name"] = name;
    take(record);
  } catch (const Json::exception& error) {
    throw InputError(fmt::format("{}: {}; use the file as lrmsim wrote it",
                                 printable(file.string()), printable(error.what(), 200)));
  }
}

void add_run(const fs::path& folder, Json& run) {
  const auto has = [&](const std::string& name) { return fs::is_regular_file(folder / name); };
  run["tables"] = Json::object();
  for (const char* list : {"headline", "settings", "cases"}) run[list] = Json::array();
  add_results(folder / "results.csv", run);
  if (has("points.csv")) add_outcomes(folder / "points.csv", run);
  if (has("tuned.csv")) add_tuned(folder / "tuned.csv", run);
  if (has("config.yaml")) add_settings(folder / "config.yaml", run);
  if (has("run.json")) {
    read_record(folder / "run.json", run, [&](const Json& record) {
      run["headline"] = record.value("headline_metrics", std::vector<std::string>());
      run["version"] = record.value("program_version", "");
    });
  }
  for (const std::string kind : {"histogram", "wear", "survival", "timeline", "distance",
                                 "recovery", "recovery_distance", "latency", "trace", "solve"}) {
    if (!has(kind + ".csv")) continue;
    const PointRows table = read_point_rows(folder / (kind + ".csv"), kind == "wear");
    Json rows = Json::object();
    for (const auto& [point, text] : table.rows) rows[std::to_string(point)] = text;
    run["tables"][kind] = {
        {"header", table.header}, {"rows", rows}, {"leftOut", table.points_left_out}};
  }
}

/// The header and the rows, as text. Each of `figures` is a column of numbers and empty cells.
Json cells_of(const fs::path& file, std::vector<std::string> columns,
              const std::vector<std::string>& figures) {
  columns.insert(columns.end(), figures.begin(), figures.end());
  const CsvTable table = read_table(file, columns);
  Json rows = Json::array({table.header().cells});
  for (const CsvTable::Row& row : table.rows()) {
    Json& cells = rows.emplace_back();
    for (const std::string& cell : row.cells) cells.push_back(text_of_cell(cell));
    for (const std::string& name : figures) {
      const std::size_t column = table.find(name).value();
      cells[column] = figure(table, row, column);
    }
  }
  return rows;
}

void add_fit(const fs::path& folder, Json& fit) {
  using Texts = std::vector<std::string>;
  fit["rows"] =
      cells_of(folder / "fit.csv", {"metric", "held_out"},
               {"value", "ci_low", "ci_high", "predicted", "predicted_low", "predicted_high"});
  fit["constants"] = cells_of(folder / "constants.csv",
                              {"key", "value", "ci_low", "ci_high", "fixed_by_data"}, {});
  if (fs::is_regular_file(folder / "fit.json")) {
    read_record(folder / "fit.json", fit, [&](const Json& record) {
      for (const char* list : {"hold_out", "remarks", "warnings"})
        fit["record"][list] = record.at(list).get<Texts>();
      fit["record"]["misses"] = record.at("misses").get<std::vector<Texts>>();
    });
    return;
  }
  for (const char* name : {kKeptFitPage, "report.html"}) {
    if (is_fit_page_of_1_1(folder / name)) fit["earlierPage"] = read_whole(folder / name);
  }
  if (!fs::is_regular_file(folder / "device.yaml")) return;
  const std::string device = read_whole(folder / "device.yaml");
  fit["device"] = device;
  if (device.starts_with("# ")) fit["name"] = device.substr(2, device.find('\n') - 2);
}

}  // namespace

std::vector<RunData> read_run_data(const fs::path& folder) {
  std::vector<RunData> found;
  const auto read = [&](void (*add)(const fs::path&, Json&)) {
    const std::string name = fs::canonical(folder).filename();
    Json data{{"name", name}, {"folder", name}};
    add(folder, data);
    found.push_back({data["name"], data.dump(-1, ' ', false, Json::error_handler_t::replace)});
  };
  const auto has = [&](const char* name) { return fs::is_regular_file(folder / name); };
  if (has("results.csv")) read(add_run);
  if (has("fit.csv") && has("constants.csv")) read(add_fit);
  if (!found.empty()) return found;
  throw InputError(
      fmt::format("{} holds no results.csv, nor fit.csv and constants.csv; give the --out folder "
                  "of a run or a fit, and merge shards first",
                  printable(folder.string())));
}

bool is_fit_page_of_1_1(const fs::path& file) {
  if (!fs::is_regular_file(fs::symlink_status(file))) return false;
  const std::string page = read_whole(file);
  return page.starts_with("<!DOCTYPE html>\n<html lang='en'>\n") &&
         page.find("<h2>Measurements against the model</h2>") != std::string::npos;
}

}  // namespace lrmsim
