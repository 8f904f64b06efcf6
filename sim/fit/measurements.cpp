#include "sim/fit/measurements.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/math/portable.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/state_columns.hpp"
#include "sim/config/document.hpp"
#include "sim/config/input_files.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/yaml_reader.hpp"
#include "sim/workloads/storage/state_statistics.hpp"

namespace lrmsim::fit {
namespace {

using config::Node;
using Type = Declaration::Type;

constexpr std::size_t kMostConditions = 10000;

struct KeyColumn {
  std::size_t column;
  const config::KeyInfo* key;
};

/// The key that a heading names: in full, as R and MATLAB rewrite it, or for the four conditions of
/// a measurement by its last part.
const config::KeyInfo* key_of_column(const CsvTable& csv, std::size_t column,
                                     const Measurements& data) {
  const Heading& heading = csv.heading(column);
  std::string path = csv.header().cells[column];
  for (const config::KeyInfo& key : config::study_keys().keys()) {
    if (key.shape == config::KeyInfo::Shape::kValue && heading.resembles(key.path)) path = key.path;
  }
  for (const std::string_view usual :
       {"device.pe_cycles", "device.temperature_c", "workload.age", "workload.reads"}) {
    if (heading.resembles(usual.substr(usual.find('.') + 1))) path = usual;
  }
  const Node place = data.place(csv.header().line);
  const config::KeyInfo* const key = config::known_key(config::study_keys(), place, path).front();
  if (key->shape != config::KeyInfo::Shape::kValue) {
    csv.reject(csv.header(), column,
               "this is no key with a value; give a column to each of its keys");
  }
  return key;
}

std::string setting_text(const CsvTable& csv, const CsvTable::Row& row, const KeyColumn& column) {
  const std::string& cell = row.cells[column.column];
  const Declaration& declaration = column.key->value;
  if (std::ranges::count(declaration.words, cell) > 0) return cell;
  if (CsvTable::is_missing(cell)) return "";
  if (declaration.type == Type::kDuration) {
    const Duration duration = csv.duration(row, column.column);
    // The user's own spelling stays, if a configuration could have it.
    return is_duration(cell) && parse_duration(cell) == duration ? cell : format_duration(duration);
  }
  if (declaration.type != Type::kNumber && declaration.type != Type::kWhole) return cell;
  const std::string& path = column.key->path;
  const double value = csv.number(row, column.column,
                                  path.ends_with("_c")       ? "c"
                                  : path.ends_with("_v")     ? "v"
                                  : path.ends_with("cycles") ? "cycles"
                                                             : "");
  return format_number(value);
}

std::size_t add_condition(const CsvTable& csv, const CsvTable::Row& row,
                          std::span<const KeyColumn> columns, Measurements& data) {
  std::vector<std::string> texts;
  for (const KeyColumn& column : columns) texts.push_back(setting_text(csv, row, column));
  const auto found = std::ranges::find(data.conditions, texts, &Measurements::Condition::texts);
  const auto index = static_cast<std::size_t>(found - data.conditions.begin());
  if (index == kMostConditions) {
    data.reject({.line = row.line},
                fmt::format("over {} different conditions; thin them out", kMostConditions));
  }
  if (found == data.conditions.end()) data.conditions.push_back({std::move(texts), row.line});
  return index;
}

void check_values(const Measurements& data, const Row& row) {
  if (row.quantity == Quantity::kOther || !row.value) return;
  if (row.quantity == Quantity::kRate && (*row.value < 0 || *row.value > 1)) {
    data.reject(
        row,
        "a rate lies from 0 to 1; give errors over cells or bits, not a count or a percentage");
  }
  if (row.is_bound() && !(row.high > 0.0)) {
    data.reject(row,
                "a rate of 0 needs its bound; give ci_high, such as 3.7 over the cells read, or "
                "remove the row");
  }
  if (row.quantity == Quantity::kSpread && *row.value < 0)
    data.reject(row, "a spread cannot be negative; correct it");
  if (row.low.value_or(*row.value) > *row.value || row.high.value_or(*row.value) < *row.value) {
    data.reject(
        row, "the value lies outside ci_low to ci_high; give the interval's ends, not its widths");
  }
}

std::optional<double> optional_number(const CsvTable& csv, const CsvTable::Row& row,
                                      std::optional<std::size_t> column) {
  if (!column || CsvTable::is_missing(row.cells[*column])) return std::nullopt;
  if (is_one_of(lower_case(trim(row.cells[*column])), {"inf", "-inf"})) return std::nullopt;
  return csv.number(row, *column);
}

void read_results(const CsvTable& csv, Measurements& data) {
  std::vector<KeyColumn> columns;
  for (const std::size_t column : csv.data_columns()) {
    // The other columns of results.csv and fit.csv.
    if (is_one_of(csv.heading(column).name,
                  {"metric", "value", "cilow", "cihigh", "point", "case", "events", "samples",
                   "status", "predicted", "predictedlow", "predictedhigh", "heldout", "simulated",
                   "simulatedlow", "simulatedhigh"})) {
      continue;
    }
    columns.push_back({column, key_of_column(csv, column, data)});
    const std::string& path = columns.back().key->path;
    // A list's items keep their numbers.
    const std::string& key =
        path.find(".N.") == std::string::npos ? path : csv.header().cells[column];
    if (std::ranges::count(data.keys, key) > 0)
      csv.reject(csv.header(), column, "given twice; keep one");
    data.keys.push_back(key);
  }
  const auto text = [&](const CsvTable::Row& row, std::optional<std::size_t> column) {
    return column && !CsvTable::is_missing(row.cells[*column])
               ? std::string(trim(row.cells[*column]))
               : "";
  };
  const std::optional<std::size_t> note = csv.find("note") ? csv.find("note") : csv.find("notes");
  for (const CsvTable::Row& cells : csv.rows()) {
    const std::string metric = lower_case(text(cells, csv.find("metric")));
    const Row row{cells.line,
                  add_condition(csv, cells, columns, data),
                  metric,
                  quantity_of(metric),
                  optional_number(csv, cells, csv.find("value")),
                  optional_number(csv, cells, csv.find("ci_low")),
                  optional_number(csv, cells, csv.find("ci_high")),
                  text(cells, note),
                  text(cells, csv.find("status"))};
    if (metric.empty()) data.reject(row, "no metric; name one, such as raw_bit_error_rate");
    check_values(data, row);
    data.rows.push_back(row);
  }
}

void read_states(const CsvTable& csv, Measurements& data) {
  const StateColumns states = find_state_columns(csv);
  data.is_retention_table = true;
  data.keys = {"device.pe_cycles", "workload.age"};
  const config::KeyCatalog& catalog = config::study_keys();
  const std::array columns{KeyColumn{states.wear, catalog.find(data.keys[0]).front()},
                           KeyColumn{states.age, catalog.find(data.keys[1]).front()}};
  for (const CsvTable::Row& cells : csv.rows()) {
    const std::size_t condition = add_condition(csv, cells, columns, data);
    const auto add = [&](std::size_t column, const std::string& metric) {
      if (CsvTable::is_missing(cells.cells[column])) return;
      data.rows.push_back({cells.line, condition, metric, quantity_of(metric),
                           csv.number(cells, column, csv.heading(column).unit)});
      check_values(data, data.rows.back());
    };
    for (std::size_t i = 0; i < states.means.size(); ++i) add(states.means[i], state_mean_name(i));
    for (std::size_t i = 0; i < states.sigmas.size(); ++i)
      add(states.sigmas[i], state_sigma_name(i));
  }
}

/// A file that is neither form is told what the commoner one lacks.
CsvTable either_table(const std::string& name, const std::string& bytes) {
  try {
    return {name, bytes, std::vector<std::string>{"metric", "value"}};
  } catch (const InputError& error) {
    try {
      CsvTable table(name, bytes, std::vector<std::string>{"pe_cycles", "age"});
      if (!table.find("metric") && !table.find("value")) return table;
    } catch (const InputError&) {
      // The first error is the one to give.
    }
    throw error;
  }
}

}  // namespace

Quantity quantity_of(std::string_view metric) {
  if (metric.ends_with("error_rate") || metric == "misread_rate") return Quantity::kRate;
  if (metric == kLineSpread) return Quantity::kSpread;
  if (!metric.starts_with("state_")) return Quantity::kOther;
  return metric.ends_with("_mean_v") ? Quantity::kMean : Quantity::kSpread;
}

double to_scale(Quantity quantity, double value) {
  return quantity == Quantity::kMean ? value : portable::log(std::max(value, 1e-300));
}

double from_scale(Quantity quantity, double scaled) {
  if (quantity == Quantity::kMean) return scaled;
  return portable::exp(std::clamp(scaled, -690.0, quantity == Quantity::kRate ? 0.0 : 690.0));
}

bool Row::usable() const {
  if (quantity == Quantity::kOther || !value || !is_one_of(status, {"", "ok", "partial"}))
    return false;
  return quantity != Quantity::kSpread || *value > 0;
}

std::vector<Node> Measurements::settings(std::size_t condition) const {
  const auto& [texts, line] = conditions[condition];
  std::vector<Node> nodes;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (texts[i].empty()) continue;
    Node node{Node::Kind::kScalar, keys[i], texts[i], {}, file, line};
    if (texts[i].starts_with('[')) {
      node = config::parse_yaml(std::string(line - 1, '\n') + texts[i], file, keys[i]);
    }
    nodes.push_back(std::move(node));
  }
  return nodes;
}

std::optional<double> as_number(std::string_view text) {
  if (text.find_first_of("+-.0123456789") != 0) return std::nullopt;
  try {
    const bool has_unit = text.find_last_of(".0123456789") + 1 != text.size();
    return has_unit ? hours(parse_duration(text)) / 24 : parse_number(text);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool is_duration(std::string_view text) {
  return as_number(text) && text.find_last_of(".0123456789") + 1 != text.size();
}

std::optional<double> Measurements::number(const Row& row, std::size_t key) const {
  return as_number(text(row, key));
}

Node Measurements::place(std::size_t line) const {
  return {Node::Kind::kNull, "", "", {}, file, line};
}

void Measurements::reject(const Row& row, std::string_view message) const {
  config::reject(place(row.line), row.metric, message);
}

Measurements read_measurements(const std::filesystem::path& file) {
  Measurements data{.file = std::make_shared<const std::string>(printable(file.string()))};
  const std::string bytes = config::read_at_most(file, config::kMostTableBytes);
  if (bytes.size() > config::kMostTableBytes) {
    throw InputError(fmt::format("{} is over {} MiB; shorten it", *data.file,
                                 config::kMostTableBytes / config::kMebibyte));
  }
  const CsvTable csv = either_table(*data.file, bytes);
  csv.find("metric") ? read_results(csv, data) : read_states(csv, data);
  if (std::ranges::none_of(data.rows, &Row::usable)) {
    data.reject({.line = csv.header().line},
                "no row can be fitted; give error rates, or states' means and spreads");
  }
  return data;
}

}  // namespace lrmsim::fit
