// From the columns and cells of a lab's file to Measurements.

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/stats/intervals.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/input_files.hpp"
#include "sim/fit/data_layout.hpp"

namespace lrmsim::fit {
namespace {

constexpr std::size_t kMostConditions = 10000;

Measure measure_of(const config::KeyInfo& key) {
  if (key.path.ends_with("_c")) return Measure::kCelsius;
  if (key.path.ends_with("_v")) return Measure::kVolts;
  const bool counts = key.value.type == Declaration::Type::kWhole || key.path.ends_with("cycles") ||
                      key.path.ends_with("reads");
  return counts ? Measure::kCount : Measure::kRatio;
}

std::string setting_text(const CsvTable& csv, const CsvTable::Row& row,
                         const DataLayout::Key& column) {
  using Type = Declaration::Type;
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
  return format_number(csv.number(row, column.column, measure_of(*column.key)));
}

void check_values(const Measurements& data, const Row& row) {
  if (row.quantity == Quantity::kOther || !row.value || !row.is_reliable()) return;
  if (row.quantity == Quantity::kRate && (*row.value < 0 || *row.value > 1)) {
    data.reject(row,
                "a rate lies from 0 to 1; give errors over cells or bits, not a count, or state a "
                "unit such as % or ppm in the heading");
  }
  if (row.is_bound() && !(row.high > 0.0)) {
    data.reject(row,
                "a rate of 0 needs its bound; give ci_high or samples, write it as in < 1e-7, or "
                "remove the row");
  }
  if (row.quantity == Quantity::kSpread && *row.value < 0)
    data.reject(row, "a spread cannot be negative; correct it");
  if (row.low.value_or(*row.value) > *row.value || row.high.value_or(*row.value) < *row.value) {
    data.reject(
        row, "the value lies outside ci_low to ci_high; give the interval's ends, not its widths");
  }
}

/// The heading as written, and the unit that it was taken to have.
std::string source_of(const CsvTable& csv, std::size_t column, bool is_temperature = false) {
  const std::string& unit = csv.heading(column).unit;
  std::string heading = in_quotes(csv.header().cells[column]);
  if (unit.empty()) return heading;
  const std::map<std::string, std::string> spelt{
      {"c", "°C"}, {"f", "°F"},  {"k", is_temperature ? "K" : "thousands"},
      {"v", "V"},  {"mv", "mV"}, {"m", "millions"}};
  const std::string name = spelt.contains(unit) ? spelt.at(unit) : printable(unit);
  return fmt::format("{} (in {})", heading, name);
}

class DataReader {
 public:
  DataReader(const CsvTable& csv, const DataLayout& layout, Measurements& data)
      : csv_(csv), layout_(layout), data_(data) {}

  void read(const CsvTable::Row& cells) {
    for (const DataLayout::Key& key : layout_.keys) {
      const std::string& cell = cells.cells[key.column];
      if (cell.empty() || !CsvTable::is_missing(cell) || !is_usual_condition(key.key->path))
        continue;
      unknown_conditions_[key.key->path].push_back(cells.line);
      return;
    }
    const std::size_t condition = add_condition(cells);
    for (const DataLayout::Values& values : layout_.values) {
      Row row{cells.line, condition, values.metric};
      row.note = text(cells, layout_.note);
      row.status = lower_case(text(cells, layout_.status));
      for (const std::size_t column : layout_.labels) row.labels.push_back(cells.cells[column]);
      std::string unit = plain_unit(text(cells, layout_.unit));
      if (row.metric.empty()) {
        const Heading named(text(cells, layout_.metric));
        if (named.name.empty())
          data_.reject(row, "no metric; name one, such as raw_bit_error_rate");
        row.metric = metric_named(named).value_or(named.words);
        if (!named.unit.empty()) unit = named.unit;
      }
      if (layout_.page && row.metric == kRawRate)
        row.metric = lower_case(text(cells, layout_.page));
      row.quantity = quantity_of(row.metric);
      try {
        read_figures(cells, values.column, unit, row);
      } catch (const InputError&) {
        // A metric that is not fitted may be in any unit.
        if (row.quantity != Quantity::kOther) throw;
      }
      check_values(data_, row);
      if (row.value || !data_.is_retention_table) data_.rows.push_back(std::move(row));
    }
  }

  void finish() {
    for (const auto& [key, lines] : unknown_conditions_) {
      data_.warnings.push_back(config::placed(
          data_.place(lines[0]), key,
          fmt::format("no value is known on {}, so that is left out of the fit; fill it in",
                      lines_in_words(lines))));
      data_.passed_over.push_back(
          fmt::format("Left out, since {} is not known: {}.", key, lines_in_words(lines)));
    }
    if (percent_line_ > 0 && bare_line_ > 0) {
      data_.reject({.line = bare_line_},
                   fmt::format("this rate has no %, and that on line {} has; write all alike",
                               percent_line_));
    }
  }

 private:
  static std::string text(const CsvTable::Row& cells, std::optional<std::size_t> column) {
    return column && !CsvTable::is_missing(cells.cells[*column]) ? cells.cells[*column] : "";
  }

  std::size_t add_condition(const CsvTable::Row& cells) {
    std::vector<std::string> texts;
    for (const DataLayout::Key& key : layout_.keys) texts.push_back(setting_text(csv_, cells, key));
    const auto [found, is_new] = conditions_.try_emplace(texts, conditions_.size());
    if (found->second == kMostConditions) {
      data_.reject({.line = cells.line},
                   fmt::format("over {} different conditions; thin them out", kMostConditions));
    }
    if (is_new) data_.conditions.push_back({std::move(texts), cells.line});
    return found->second;
  }

  void read_figures(const CsvTable::Row& cells, std::optional<std::size_t> column, std::string unit,
                    Row& row) {
    const Measure measure = data_.is_retention_table     ? Measure::kAsStated
                            : row.metric.ends_with("_v") ? Measure::kVolts
                                                         : Measure::kRatio;
    // An interval's ends are in the unit of their value.
    if (column && !csv_.heading(*column).unit.empty()) unit = csv_.heading(*column).unit;
    const auto figure = [&](std::optional<std::size_t> at, Measure as) -> std::optional<double> {
      if (!at || is_one_of(lower_case(text(cells, at)), {"", "inf", "-inf"})) return std::nullopt;
      return csv_.number(cells, *at, as, as == measure ? unit : "");
    };
    const bool is_rate = row.quantity == Quantity::kRate;
    if (column && is_rate) row.high = csv_.upper_bound(cells, *column, measure, unit);
    if (row.high) {
      row.value = 0;
      return;
    }
    row.value = figure(column, measure);
    row.low = figure(layout_.low, measure);
    row.high = figure(layout_.high, measure);
    if (!is_rate) return;
    if (column && unit.empty() && row.value > 0.0) {
      const std::string cell = plain_text(cells.cells[*column]);
      if (cell.ends_with('%')) percent_line_ = cells.line;
      if (cell.find_first_not_of("0123456789.,") == std::string::npos) bare_line_ = cells.line;
    }
    if (column && !(row.is_bound() && !row.high)) return;
    const std::optional<double> events = figure(layout_.events, Measure::kCount);
    const std::optional<double> samples = figure(layout_.samples, Measure::kCount);
    if (!samples || *samples < 1) return;
    if (!column && events) row.value = *events / *samples;
    if (row.is_bound() && !row.high && events.value_or(0) == 0)
      row.high = binomial_interval(0, *samples).high;
  }

  const CsvTable& csv_;
  const DataLayout& layout_;
  Measurements& data_;
  std::map<std::vector<std::string>, std::size_t> conditions_;
  std::map<std::string, std::vector<std::size_t>> unknown_conditions_;  ///< Their lines, by key.
  std::size_t percent_line_ = 0;
  std::size_t bare_line_ = 0;
};

void describe_columns(const CsvTable& csv, const DataLayout& layout, Measurements& data) {
  for (const DataLayout::Key& key : layout.keys) {
    data.keys.push_back(key.path);
    data.key_sources.push_back(source_of(csv, key.column, key.path.ends_with("_c")));
  }
  for (const DataLayout::Values& values : layout.values) {
    if (values.column) data.value_sources.push_back(source_of(csv, *values.column));
  }
  for (const auto& column : {layout.metric, layout.page, layout.unit, layout.low, layout.high,
                             layout.events, layout.samples, layout.status}) {
    if (column) data.value_sources.push_back(source_of(csv, *column));
  }
  for (const std::size_t column : layout.labels) {
    const std::string& name = csv.header().cells[column];
    data.labels.push_back(name.empty() ? fmt::format("column_{}", column + 1) : name);
  }
  if (!layout.outputs.empty()) {
    data.passed_over.push_back(
        fmt::format("Passed over as lrmsim's own output: {}.",
                    printable(fmt::format("{}", fmt::join(layout.outputs, ", ")))));
  }
  constexpr std::size_t kMostNotices = 40;
  for (const CsvTable::Notice& notice : csv.notices()) {
    if (data.passed_over.size() == kMostNotices) {
      data.passed_over.emplace_back("More is passed over than can be listed.");
      break;
    }
    data.passed_over.push_back(
        fmt::format("Line {}: {}.", notice.line, notice.text.substr(0, notice.text.rfind("; "))));
  }
  data.warnings = csv.warnings(*data.file);
  for (const auto& [line, key] : layout.loose_conditions) {
    data.warnings.push_back(config::placed(data.place(line), key,
                                           "this line seems to give it, but only a column counts; "
                                           "add one, or see that the study has the same value"));
  }
  data.is_retention_table = layout.states.has_value();
  if (!layout.states) return;
  data.state_unit = layout.states->unit;
  data.states_are_named = layout.states->are_named;
}

[[noreturn]] void refuse_unusable(const Measurements& data, std::size_t header_line) {
  const auto spoilt = std::ranges::find_if(data.rows, [](const Row& row) {
    return row.quantity != Quantity::kOther && row.value && !row.is_reliable();
  });
  if (spoilt != data.rows.end()) {
    data.reject(*spoilt, fmt::format("no row can be fitted, since they are left out for their "
                                     "status, such as {}; run more trials until it is ok, or "
                                     "remove the column status to fit them as they are",
                                     in_quotes(spoilt->status)));
  }
  const auto other = std::ranges::find(data.rows, Quantity::kOther, &Row::quantity);
  if (other != data.rows.end()) {
    data.reject(*other,
                "no row can be fitted, and this is no metric that a fit takes; give "
                "raw_bit_error_rate or another error rate, state_N_mean_v or state_N_sigma_v");
  }
  data.reject({.line = header_line},
              "no row can be fitted, since none has both its conditions and a value; fill them in");
}

}  // namespace

Measurements read_measurements(const std::filesystem::path& file) {
  Measurements data{.file = std::make_shared<const std::string>(printable(file.string()))};
  const CsvTable csv = data_table(*data.file, config::read_lone_table(file, *data.file));
  const DataLayout layout = layout_of(csv);
  describe_columns(csv, layout, data);
  DataReader reader(csv, layout, data);
  for (const CsvTable::Row& cells : csv.rows()) reader.read(cells);
  reader.finish();
  if (std::ranges::none_of(data.rows, &Row::usable)) refuse_unusable(data, csv.header().line);
  return data;
}

}  // namespace lrmsim::fit
