// RetentionTable's constructor: from the cells of a file to checked histories.
#include <fmt/core.h>

#include <algorithm>

#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/retention_table.hpp"
#include "models/retention_table_strays.hpp"

namespace lrmsim {
namespace {

struct Columns {
  std::size_t wear = 0;
  std::size_t age = 0;
  std::vector<std::size_t> means;   ///< From the lowest state up.
  std::vector<std::size_t> sigmas;  ///< One for each mean, or none.
};

struct Measurement {
  const CsvTable::Row* row = nullptr;
  std::vector<double> means;
  std::vector<double> sigmas;
};

void find_sigmas(const CsvTable& csv, const std::vector<std::size_t>& named_sigma,
                 Columns& columns) {
  const CsvTable::Row& header = csv.header();
  for (const std::size_t mean : columns.means) {
    const std::string name = header.cells[mean] + "_sigma";
    auto sigma = csv.find(name);
    if (!sigma) sigma = csv.find(csv.heading(mean).name + "_sigma");
    if (!sigma) {
      csv.reject(header, mean,
                 fmt::format("spreads must be given for all states or none; add the column {}",
                             in_quotes(name)));
    }
    columns.sigmas.push_back(*sigma);
  }
  for (const std::size_t sigma : named_sigma) {
    if (std::count(columns.sigmas.begin(), columns.sigmas.end(), sigma) > 0) continue;
    csv.reject(header, sigma, "no state has this name; name a spread STATE_sigma, or remove it");
  }
}

/// Brackets may also hold a label, as in P1 (01), so only units that are known count.
void require_one_unit(const CsvTable& csv, const Columns& columns) {
  std::string first;
  for (const auto* group : {&columns.means, &columns.sigmas}) {
    for (const std::size_t column : *group) {
      const std::string& unit = csv.heading(column).unit;
      if (!is_one_of(unit, {"v", "mv", "%"})) continue;
      if (first.empty()) first = unit;
      if (unit == first) continue;
      csv.reject(csv.header(), column, "its unit differs; give all means and spreads in one");
    }
  }
}

Columns find_columns(const CsvTable& csv) {
  const CsvTable::Row& header = csv.header();
  Columns columns{csv.find("pe_cycles").value(), csv.find("age").value(), {}, {}};
  std::vector<std::size_t> named_sigma;
  for (const std::size_t i : csv.data_columns()) {
    if (i == columns.wear || i == columns.age) continue;
    const std::string name = lower_case(header.cells[i]);
    if (name.starts_with("temp")) {
      csv.reject(header, i,
                 "a table holds one temperature; remove the column, and give the temperature as "
                 "device.arrhenius.reference_c");
    } else {
      (name.find("sigma") != std::string::npos ? named_sigma : columns.means).push_back(i);
    }
  }
  if (columns.means.size() < 2) {
    csv.reject(header, columns.age, "add a column of means for each state, at least two");
  }
  refuse_stray_columns(csv, columns.means);
  if (!named_sigma.empty()) find_sigmas(csv, named_sigma, columns);
  require_one_unit(csv, columns);
  if (csv.rows().empty()) csv.reject(header, columns.age, "no rows; add at least two ages");
  return columns;
}

double bounded(const CsvTable& csv, const CsvTable::Row& row, std::size_t column, double least,
               std::string_view unit) {
  constexpr double kMost = 1e9;
  const double value = csv.number(row, column, unit);
  if (value < least || value > kMost) {
    csv.reject(row, column,
               fmt::format("out of range; give a number from {:g} to {:g}", least, kMost));
  }
  return value;
}

Measurement measure(const CsvTable& csv, const Columns& columns, const CsvTable::Row& row) {
  Measurement measurement{&row, {}, {}};
  for (const std::size_t column : columns.means) {
    const double mean = bounded(csv, row, column, -1e9, csv.heading(column).unit);
    if (!measurement.means.empty() && mean <= measurement.means.back()) {
      csv.reject(row, column,
                 "the mean is not above that of the state before it; order the states from low to "
                 "high, name spreads STATE_sigma, and remove other columns");
    }
    measurement.means.push_back(mean);
  }
  for (const std::size_t column : columns.sigmas) {
    measurement.sigmas.push_back(bounded(csv, row, column, 0, csv.heading(column).unit));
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
  const Columns columns = find_columns(csv);
  has_spreads_ = !columns.sigmas.empty();
  for (const std::size_t column : columns.means) state_names_.push_back(csv.header().cells[column]);

  std::map<double, std::map<Duration, Measurement>> measurements;
  for (const CsvTable::Row& row : csv.rows()) {
    auto& by_age = measurements[bounded(csv, row, columns.wear, 0, "")];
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
