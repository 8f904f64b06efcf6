#include "models/tables/retention_table_strays.hpp"

#include <algorithm>

#include "core/text/csv.hpp"
#include "core/text/nearest_name.hpp"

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

}  // namespace

bool is_named_like_a_state(const CsvTable& csv, std::size_t column) {
  return how_it_sounds(csv, column) == Sounds::kLikeAState;
}

bool holds_no_state(const CsvTable& csv, std::size_t column) {
  const Sounds sounds = how_it_sounds(csv, column);
  if (sounds != Sounds::kUnclear) return sounds == Sounds::kLikeBookkeeping;
  return std::ranges::none_of(csv.rows(), [&](const CsvTable::Row& row) {
    return CsvTable::starts_with_number(row.cells[column]);
  });
}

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

}  // namespace lrmsim
