#include "models/tables/state_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/retention_table_strays.hpp"

namespace lrmsim {
namespace {

void find_sigmas(const CsvTable& csv, const std::vector<std::size_t>& named_sigma,
                 StateColumns& columns) {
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
void require_one_unit(const CsvTable& csv, const StateColumns& columns) {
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

}  // namespace

StateColumns find_state_columns(const CsvTable& csv) {
  const CsvTable::Row& header = csv.header();
  StateColumns columns{csv.find("pe_cycles").value(), csv.find("age").value(), {}, {}};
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

}  // namespace lrmsim
