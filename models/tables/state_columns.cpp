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
std::string one_unit(const CsvTable& csv, const StateColumns& columns) {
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
  return first;
}

/// Whether both the names and the first row run from the highest state down, as P2, P1, ER.
bool runs_down(const CsvTable& csv, std::span<const std::size_t> means) {
  if (csv.rows().empty()) return false;
  const CsvTable::Row& row = csv.rows().front();
  const auto rank = [&](std::size_t column) {
    const std::string& name = csv.heading(column).name;
    return std::pair(name.starts_with("er") ? 0 : name.size(), name);
  };
  const auto does_not_fall = [&](std::size_t left, std::size_t right) {
    return !is_named_like_a_state(csv, left) || rank(left) <= rank(right) ||
           CsvTable::is_missing(row.cells[left]) || CsvTable::is_missing(row.cells[right]) ||
           csv.number(row, left, Measure::kAsStated) <= csv.number(row, right, Measure::kAsStated);
  };
  return std::ranges::adjacent_find(means, does_not_fall) == means.end();
}

}  // namespace

StateColumns find_state_columns(const CsvTable& csv, std::span<const std::size_t> taken) {
  const CsvTable::Row& header = csv.header();
  StateColumns columns{csv.find("pe_cycles").value(), csv.find("age").value(), {}, {}, {}};
  std::vector<std::size_t> named_sigma;
  for (const std::size_t i : csv.data_columns()) {
    if (i == columns.wear || i == columns.age || std::ranges::count(taken, i) > 0) continue;
    const std::string name = lower_case(header.cells[i]);
    if (name.starts_with("temp") || csv.heading(i).resembles("temperature_c")) {
      csv.reject(header, i,
                 "a table holds one temperature; remove the column, and give the temperature as "
                 "device.arrhenius.reference_c");
    } else if (name.find("sigma") != std::string::npos) {
      named_sigma.push_back(i);
    } else if (holds_no_state(csv, i)) {
      csv.pass_over(i, std::vector<std::string>{"pe_cycles", "age"});
    } else {
      columns.means.push_back(i);
      columns.are_named |= is_named_like_a_state(csv, i);
    }
  }
  if (columns.means.size() < 2) {
    csv.reject(header, columns.age,
               "add a column of means for each state, at least two, with names such as ER and P1");
  }
  if (runs_down(csv, columns.means)) std::ranges::reverse(columns.means);
  refuse_stray_columns(csv, columns.means);
  if (!named_sigma.empty()) find_sigmas(csv, named_sigma, columns);
  columns.unit = one_unit(csv, columns);
  columns.are_named |= !columns.sigmas.empty();
  if (csv.rows().empty()) csv.reject(header, columns.age, "no rows; add at least two ages");
  return columns;
}

}  // namespace lrmsim
