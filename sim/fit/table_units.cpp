#include "sim/fit/table_units.hpp"

#include <fmt/core.h>

#include <algorithm>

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

}  // namespace

void convert_to_volts(const FitSettings& settings, config::PointReader& reader, Result& result) {
  constexpr double kPlausibleRatio = 3;
  Measurements& data = result.data;
  const bool given = settings.volts_per_unit || settings.offset_v;
  if (!data.is_retention_table) {
    if (!given) return;
    reject(reader.document().fit, "fit",
           "volts_per_unit and offset_v are for a retention table, and these data are in volts; "
           "remove them");
  }
  result.remarks.emplace_back("The table's first column of means is taken as the erased state.");
  double scale = settings.volts_per_unit.value_or(1);
  double offset = settings.offset_v.value_or(0);
  std::vector<Row> means;
  std::ranges::copy_if(data.rows, std::back_inserter(means), [](const Row& row) {
    return row.quantity == Quantity::kMean && !row.held_out;
  });
  if (!given && !means.empty()) {
    const auto [lowest, highest] = std::ranges::minmax(means, {}, &Row::value);
    const double bottom_v = starting_figure(reader, data, lowest);
    const double ratio = (starting_figure(reader, data, highest) - bottom_v) /
                         (highest.value.value_or(0) - lowest.value.value_or(0));
    if (lowest.metric != highest.metric && ratio > 0 &&
        std::max(ratio, 1 / ratio) > kPlausibleRatio) {
      scale = ratio;
      offset = bottom_v - scale * lowest.value.value_or(0);
      result.remarks.push_back(fmt::format(
          "The table is not in volts. Its outer states are laid on the study's, which assumes "
          "fit.volts_per_unit: {:.4g} and fit.offset_v: {:.4g}.",
          scale, offset));
    }
  }
  for (Row& row : data.rows)
    row.value = scale * row.value.value_or(0) + (row.quantity == Quantity::kMean ? offset : 0);
}

}  // namespace lrmsim::fit
