// Measurements beside the study that is fitted to them, and the account of what was taken.

#include <fmt/core.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/point_reader.hpp"
#include "sim/fit/data_layout.hpp"
#include "sim/fit/free_keys.hpp"
#include "sim/study/runner.hpp"

namespace lrmsim::fit {
namespace {

std::vector<std::string> metrics_at(config::PointReader& reader, const Measurements& data,
                                    const Row& row) {
  const Point point = reader.read(data.settings(row.condition)).point;
  std::vector<std::string> names;
  for (const Metric& metric : point.prepare()->findings({}).metrics) names.push_back(metric.name);
  return names;
}

/// LSB is the first page and MSB the last. Makers disagree on the names of four.
void number_pages(config::PointReader& reader, Measurements& data) {
  std::map<std::string, std::string> numbered;
  for (Row& row : data.rows) {
    if (!is_page_name(row.metric)) continue;
    if (!numbered.contains(row.metric)) {
      const auto pages = std::ranges::count_if(metrics_at(reader, data, row), [](const auto& name) {
        return name.starts_with("page_") && name.ends_with("_error_rate");
      });
      if (pages != 3 && (pages != 2 || row.metric == "csb")) {
        data.reject(row, fmt::format("the study has {} pages, so it is unclear which this is; give "
                                     "the scheme the chip's levels, or name it like "
                                     "page_1_error_rate",
                                     pages));
      }
      numbered[row.metric] = fmt::format("page_{}_error_rate", row.metric == "lsb"   ? 1
                                                               : row.metric == "csb" ? 2
                                                                                     : pages);
      data.assumed.push_back(
          fmt::format("The {} page is taken as {}.", row.metric, numbered[row.metric]));
    }
    row.metric = numbered[row.metric];
  }
}

void refuse_unknown_metrics(config::PointReader& reader, const Measurements& data) {
  std::set<std::string> known;
  for (const Row& row : data.rows) {
    if (!row.value || known.contains(row.metric)) continue;
    // The results of a run may have figures that this study does not ask for.
    if (!row.status.empty() && !row.usable()) continue;
    const std::vector<std::string> here = metrics_at(reader, data, row);
    if (std::ranges::count(here, row.metric) == 0) {
      data.reject(
          row, data.is_retention_table
                   ? "the table has more states than the scheme has levels; give the scheme as many"
                   : "the study has no such metric; " + name_hint(row.metric, here));
    }
    known.insert(here.begin(), here.end());
  }
}

const config::Setting* setting_at(const config::Reading& reading, const std::string& path) {
  const auto* const found = reading.find(path);
  return found == nullptr || found->text.empty() ? nullptr : found;
}

/// A spreadsheet saves merged cells as one value and blanks, which would pass for the study's
/// value.
void warn_of_blanks(config::PointReader& reader, Measurements& data) {
  std::vector<std::set<std::size_t>> lines(data.conditions.size());
  for (const Row& row : data.rows) {
    if (row.usable()) lines[row.condition].insert(row.line);
  }
  std::map<std::string, std::pair<std::string, std::set<std::size_t>>> blanks;
  for (std::size_t condition = 0; condition < lines.size(); ++condition) {
    const std::vector<std::string>& texts = data.conditions[condition].texts;
    if (lines[condition].empty() || std::ranges::none_of(texts, &std::string::empty)) continue;
    const std::vector<config::Node> values = data.settings(condition);
    const config::Reading reading = reader.read(values).reading;
    for (std::size_t key = 0; key < texts.size(); ++key) {
      const config::Setting* const setting = setting_at(reading, data.keys[key]);
      if (!texts[key].empty() || setting == nullptr) continue;
      blanks[data.keys[key]].first = setting->text;
      blanks[data.keys[key]].second.insert(lines[condition].begin(), lines[condition].end());
    }
  }
  for (const auto& [key, blank] : blanks) {
    const std::string where = lines_in_words({blank.second.begin(), blank.second.end()});
    data.assumed.push_back(fmt::format("{} is blank on {}, and is taken as the study's {}.", key,
                                       where, printable(blank.first)));
    data.warnings.push_back(config::placed(
        data.place(*blank.second.begin()), key,
        fmt::format("the cell is blank on {}, and takes the study's value, {}; if cells were "
                    "merged, fill each one in",
                    where, printable(blank.first))));
  }
}

void name_absent_conditions(config::PointReader& reader, Measurements& data) {
  const std::vector<config::Node> values = data.settings(0);
  const config::Reading reading = reader.read(values).reading;
  std::vector<std::string> absent;
  for (const std::string& path : usual_conditions()) {
    const config::Setting* const setting = setting_at(reading, path);
    if (setting != nullptr && std::ranges::count(data.keys, path) == 0)
      absent.push_back(fmt::format("{} {}", path, setting->text));
  }
  if (absent.empty()) return;
  data.assumed.push_back(
      fmt::format("These have no column, and are the study's: {}.", fmt::join(absent, ", ")));
}

std::string range_in_words(const Measurements& data, std::size_t key) {
  const std::string unit = data.keys[key].ends_with("_c") ? " °C" : "";
  if (const auto ends = data.range(key, false)) {
    return ends->first == ends->second ? ends->first + unit
                                       : fmt::format("{} to {}{}", ends->first, ends->second, unit);
  }
  std::set<std::string> words;
  for (const Measurements::Condition& condition : data.conditions)
    words.insert(condition.texts[key]);
  words.erase("");
  return words.empty() ? "blank" : printable(fmt::format("{}", fmt::join(words, ", ")), 200);
}

void account_for_values(const Measurements& data, Quantity quantity,
                        std::vector<std::string>& sentences) {
  std::set<std::string> metrics;
  std::vector<double> values;
  std::size_t bounds = 0;
  for (const Row& row : data.rows) {
    if (!row.usable() || row.quantity != quantity) continue;
    metrics.insert(row.metric);
    values.push_back(row.figure());
    bounds += row.is_bound() ? 1 : 0;
  }
  if (values.empty()) return;
  const auto [least, most] = std::ranges::minmax(values);
  const bool in_volts =
      std::ranges::all_of(metrics, [](auto& name) { return name.ends_with("_v"); });
  sentences.push_back(
      fmt::format("{}: {} from {:.4g} to {:.4g}{}{}.", fmt::join(metrics, ", "), values.size(),
                  least, most, in_volts ? " V" : "",
                  bounds > 0 ? fmt::format("; upper bounds among them: {}", bounds) : ""));
}

void account_for_the_rest(const Measurements& data, std::vector<std::string>& sentences) {
  std::set<std::string> unfitted;
  std::map<std::string, std::vector<std::size_t>> left_out;
  for (const Row& row : data.rows) {
    if (row.quantity == Quantity::kOther) {
      unfitted.insert(row.metric);
    } else if (!row.usable()) {
      left_out[row.is_reliable() ? "want of a value" : "the status " + in_quotes(row.status)]
          .push_back(row.line);
    }
  }
  if (!unfitted.empty()) {
    sentences.push_back(fmt::format("Only error rates and states' voltages are fitted, and not {}.",
                                    fmt::join(unfitted, ", ")));
  }
  for (const auto& [cause, lines] : left_out)
    sentences.push_back(fmt::format("Left out for {}: {}.", cause, lines_in_words(lines)));
}

/// The study's figure for a row, at its starting values.
double starting_figure(config::PointReader& reader, const Measurements& data, const Row& row) {
  Study study;
  study.points.push_back({reader.read(data.settings(row.condition)).point, {}});
  study.points[0].point.trials = 1;
  double value = 0;
  run_study(study, {}, [&](const PointResult& result) {
    for (const Metric& metric : result.findings.metrics) {
      if (metric.name == row.metric && metric.estimate) value = metric.estimate->value;
    }
  });
  return value;
}

/// Columns of error rates or of counts have the layout of a retention table too.
void refuse_unless_voltages(const Measurements& data) {
  const auto refuse = [&](const Row& row, std::string_view why) {
    data.reject(row, fmt::format("these columns would be taken for the means of states, but {}; if "
                                 "they are, give fit.volts_per_unit, and if they are error rates, "
                                 "name them like raw_bit_error_rate or page_1_error_rate",
                                 why));
  };
  const Row& first = data.rows.front();
  if (!data.states_are_named) refuse(first, "none has a name such as ER or P1");
  if (!data.state_unit.empty()) refuse(first, "they are in " + data.state_unit);
  std::map<std::string, double> earliest;
  std::vector<double> means;
  const Row* before = nullptr;
  for (const Row& row : data.rows) {
    if (row.quantity != Quantity::kMean) continue;
    if (before != nullptr && before->line == row.line && before->value >= row.value)
      refuse(row, "they do not rise from one to the next");
    before = &row;
    if (earliest.try_emplace(row.metric, row.value.value_or(0)).second)
      means.push_back(row.value.value_or(0));
  }
  if (means.size() < 2) return;
  const auto [lowest, highest] = std::ranges::minmax(means);
  if (lowest >= 0 && highest < 0.5) refuse(first, "their values look like error rates");
  for (const Row& row : data.rows) {
    if (row.quantity == Quantity::kMean &&
        std::abs(row.value.value_or(0) - earliest[row.metric]) > highest - lowest) {
      refuse(row, "this one moves further than all of them span");
    }
  }
}

}  // namespace

void review_measurements(config::PointReader& reader, Measurements& data) {
  number_pages(reader, data);
  refuse_unknown_metrics(reader, data);
  warn_of_blanks(reader, data);
  name_absent_conditions(reader, data);
}

std::vector<std::string> account_of(const Measurements& data) {
  std::set<std::size_t> lines;
  std::size_t taken = 0;
  std::size_t held = 0;
  for (const Row& row : data.rows) {
    if (!row.usable()) continue;
    lines.insert(row.line);
    ++taken;
    held += row.held_out ? 1 : 0;
  }
  std::vector<std::string> sentences{fmt::format(
      "Took {} measurement{}{} from {} row{} of {}, up to line {}, in the columns {}.", taken,
      taken == 1 ? "" : "s", held > 0 ? fmt::format(" ({} held out)", held) : "", lines.size(),
      lines.size() == 1 ? "" : "s", data.is_retention_table ? "a retention table" : "the data",
      *lines.rbegin(), fmt::join(data.value_sources, ", "))};
  for (const Quantity quantity : {Quantity::kRate, Quantity::kMean, Quantity::kSpread})
    account_for_values(data, quantity, sentences);
  for (std::size_t key = 0; key < data.keys.size(); ++key) {
    sentences.push_back(fmt::format("{}: {}, from the column {}.", data.keys[key],
                                    range_in_words(data, key), data.key_sources[key]));
  }
  sentences.insert(sentences.end(), data.assumed.begin(), data.assumed.end());
  sentences.insert(sentences.end(), data.passed_over.begin(), data.passed_over.end());
  account_for_the_rest(data, sentences);
  return sentences;
}

void convert_to_volts(const FitSettings& settings, config::PointReader& reader,
                      Measurements& data) {
  constexpr double kPlausibleRatio = 3;
  const bool given = settings.volts_per_unit || settings.offset_v;
  if (!data.is_retention_table) {
    if (!given) return;
    reject(reader.document().fit, "fit",
           "volts_per_unit and offset_v are for a retention table, and these data are in volts; "
           "remove them");
  }
  data.assumed.emplace_back("The table's first column of means is taken as the erased state.");
  const bool is_stated = data.state_unit == "v" || data.state_unit == "mv";
  if (!given && !is_stated) refuse_unless_voltages(data);
  double scale = settings.volts_per_unit.value_or(data.state_unit == "mv" ? 1e-3 : 1);
  double offset = settings.offset_v.value_or(0);
  std::vector<Row> means;
  std::ranges::copy_if(data.rows, std::back_inserter(means), [](const Row& row) {
    return row.quantity == Quantity::kMean && !row.held_out;
  });
  if (!given && !is_stated && !means.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(means, {}, &Row::value);
    const double bottom_v = starting_figure(reader, data, lowest);
    const double ratio = (starting_figure(reader, data, highest) - bottom_v) /
                         (highest.value.value_or(0) - lowest.value.value_or(0));
    if (lowest.metric != highest.metric && ratio > 0 &&
        std::max(ratio, 1 / ratio) > kPlausibleRatio) {
      scale = ratio;
      offset = bottom_v - scale * lowest.value.value_or(0);
      data.assumed.push_back(fmt::format(
          "The table is not in volts. Its outer states are laid on the study's, which assumes "
          "fit.volts_per_unit: {:.4g} and fit.offset_v: {:.4g}.",
          scale, offset));
    }
  }
  for (Row& row : data.rows)
    row.value = scale * row.value.value_or(0) + (row.quantity == Quantity::kMean ? offset : 0);
}

}  // namespace lrmsim::fit
