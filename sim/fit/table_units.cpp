#include "sim/fit/table_units.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "sim/study/runner.hpp"

namespace lrmsim::fit {
namespace {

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
