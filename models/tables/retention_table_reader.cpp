// RetentionTable's constructor: from the cells of a file to checked histories.
#include <fmt/core.h>

#include <algorithm>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/retention_table.hpp"
#include "models/tables/state_columns.hpp"

namespace lrmsim {
namespace {

struct Measurement {
  const CsvTable::Row* row = nullptr;
  std::vector<double> means;
  std::vector<double> sigmas;
};

double bounded(const CsvTable& csv, const CsvTable::Row& row, std::size_t column, double least,
               Measure measure) {
  constexpr double kMost = 1e9;
  const double value = csv.number(row, column, measure);
  if (value < least || value > kMost) {
    csv.reject(row, column,
               fmt::format("out of range; give a number from {:g} to {:g}", least, kMost));
  }
  return value;
}

Measurement measure(const CsvTable& csv, const StateColumns& columns, const CsvTable::Row& row) {
  Measurement measurement{&row, {}, {}};
  for (const std::size_t column : columns.means) {
    const double mean = bounded(csv, row, column, -1e9, Measure::kAsStated);
    if (!measurement.means.empty() && mean <= measurement.means.back()) {
      csv.reject(row, column,
                 "the mean is not above that of the state before it; order the states from low to "
                 "high, name spreads STATE_sigma, and remove other columns");
    }
    measurement.means.push_back(mean);
  }
  for (const std::size_t column : columns.sigmas) {
    measurement.sigmas.push_back(bounded(csv, row, column, 0, Measure::kAsStated));
  }
  return measurement;
}

std::vector<RetentionTable::State> change(const Measurement& from, const Measurement& to) {
  std::vector<RetentionTable::State> states;
  const std::size_t last = from.means.size() - 1;
  const auto stretch = [&](std::size_t k) {
    return (to.means[k + 1] - to.means[k]) / (from.means[k + 1] - from.means[k]);
  };
  for (std::size_t k = 0; k <= last; ++k) {
    states.push_back({from.means[k], to.means[k] - from.means[k], 0});
    if (from.sigmas.empty()) continue;
    // A drift that varies with voltage already stretches or squeezes the state.
    const double kept =
        from.sigmas[k] * (stretch(k == 0 ? 0 : k - 1) + stretch(std::min(k, last - 1))) / 2;
    states.back().variance = to.sigmas[k] * to.sigmas[k] - kept * kept;
  }
  return states;
}

}  // namespace

RetentionTable::RetentionTable(const CsvTable& csv) : name_(csv.name()) {
  const StateColumns columns = find_state_columns(csv, {});
  has_spreads_ = !columns.sigmas.empty();
  for (const std::size_t column : columns.means) state_names_.push_back(csv.header().cells[column]);

  std::map<double, std::map<Duration, Measurement>> measurements;
  for (const CsvTable::Row& row : csv.rows()) {
    auto& by_age = measurements[bounded(csv, row, columns.wear, 0, Measure::kCount)];
    const auto [found, is_new] =
        by_age.emplace(csv.duration(row, columns.age), measure(csv, columns, row));
    if (is_new) continue;
    csv.reject(row, columns.age,
               fmt::format("line {} has the same wear and age; keep one", found->second.row->line));
  }
  const Duration written_age = measurements.begin()->second.begin()->first;
  for (const auto& [wear, by_age] : measurements) {
    const auto& [age, youngest] = *by_age.begin();
    if (by_age.size() < 2) {
      csv.reject(*youngest.row, columns.age, "one age shows no drift; add another at this wear");
    }
    if (age != written_age) {
      csv.reject(*youngest.row, columns.age,
                 fmt::format("drift counts from the youngest row, which is {} at the least wear; "
                             "start every wear at the same age",
                             format_duration(written_age)));
    }
    for (const auto& [later, measurement] : by_age) {
      histories_[wear][later] = change(youngest, measurement);
    }
  }
}

}  // namespace lrmsim
