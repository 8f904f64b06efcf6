#include "models/tables/state_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstddef>
#include <span>

#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim {
namespace {

bool is_state_word(const std::string& word) {
  const std::string stem = word.substr(0, word.find_last_not_of("0123456789") + 1);
  return stem.size() <= 1 || is_one_of(stem, {"er", "ers", "erase", "erased", "programmed", "pv",
                                              "state", "level", "low", "mid", "middle", "high",
                                              "bottom", "top", "mean", "mu", "vt", "vth"});
}

bool is_bookkeeping_word(const std::string& word) {
  const std::string_view singular(word.data(), word.size() - (word.ends_with('s') ? 1 : 0));
  return is_one_of(
      singular,
      {"n",         "num",      "number",   "count", "cell",  "ncell",    "sample", "size",
       "total",     "id",       "index",    "chip",  "die",   "lot",      "wafer",  "block",
       "page",      "wl",       "wordline", "run",   "trial", "seed",     "read",   "error",
       "ber",       "rber",     "date",     "year",  "day",   "hour",     "age",    "time",
       "timestamp", "cycle",    "std",      "sd",    "stdev", "variance", "vref",   "vread",
       "vpass",     "vcc",      "lsb",      "csb",   "msb",   "tsb",      "uber",   "rate",
       "serial",    "operator", "tester",   "plane", "layer", "batch"});
}

enum class Sounds { kLikeAState, kUnclear, kLikeBookkeeping };

Sounds how_it_sounds(const CsvTable& csv, std::size_t column) {
  // The states of a QLC chip may be lettered from A to O.
  if (column > 0 && csv.heading(column - 1).name == "m") return Sounds::kLikeAState;
  const std::string& text = csv.header().cells[column];
  bool state = false;
  bool other = false;
  for (const std::string& word : words_of(text.substr(0, text.find_first_of("([")))) {
    const bool is_other = is_bookkeeping_word(word);
    other |= is_other;
    state |= !is_other && is_state_word(word);
  }
  if (state == other) return Sounds::kUnclear;
  return state ? Sounds::kLikeAState : Sounds::kLikeBookkeeping;
}

/// Whether the column has a name such as ER, P3 or `state 3`. Such a one is always taken.
bool is_named_like_a_state(const CsvTable& csv, std::size_t column) {
  return how_it_sounds(csv, column) == Sounds::kLikeAState;
}

/// Whether its name is that of something else, such as `cells` or `chip`, or it holds only words.
bool holds_no_state(const CsvTable& csv, std::size_t column) {
  const Sounds sounds = how_it_sounds(csv, column);
  if (sounds != Sounds::kUnclear) return sounds == Sounds::kLikeBookkeeping;
  return std::ranges::none_of(csv.rows(), [&](const CsvTable::Row& row) {
    return CsvTable::starts_with_number(row.cells[column]);
  });
}

/// A state may have any name, so a column of sample sizes or chip numbers could pass for one and
/// bend the drift. Refuses one of `means` whose values give it away.
void refuse_stray_columns(const CsvTable& csv, std::span<const std::size_t> means) {
  const auto refuse = [&](std::size_t column, const std::string& reason) {
    csv.reject(csv.header(), column,
               "this would be taken for a state's mean, but " + reason +
                   "; remove it, or start its name with `note`. If it is a state, name it like P3");
  };
  std::vector<std::size_t> unclear;
  for (const std::size_t column : means) {
    if (!is_named_like_a_state(csv, column)) unclear.push_back(column);
  }
  if (means.size() < 3 || csv.rows().size() < 2) return;
  const auto value = [&](const CsvTable::Row& row, std::size_t column) {
    return csv.number(row, column, Measure::kAsStated);
  };
  const CsvTable::Row& first = csv.rows().front();
  for (const std::size_t column : unclear) {
    const auto as_at_first = [&](const auto& row) {
      return value(row, column) == value(first, column);
    };
    if (unclear.size() == 1 && std::all_of(csv.rows().begin(), csv.rows().end(), as_at_first)) {
      refuse(column, "it never changes, and is not named like the others");
    }
    if (column != means.front() && column != means.back()) continue;
    // Assumed. An erased state lies two or three ordinary gaps below the next.
    constexpr double kFarthest = 4;
    const auto rest = means.subspan(column == means.front() ? 1 : 0, means.size() - 1);
    const double low = value(first, rest.front());
    const double high = value(first, rest.back());
    const double gap = std::max(low - value(first, column), value(first, column) - high);
    if (high > low && gap > kFarthest * (high - low)) {
      refuse(column, "it lies far from all the other states");
    }
  }
}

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
