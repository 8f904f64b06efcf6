#include "sim/fit/hold_out.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim::fit {
namespace {

struct RowTest {
  std::size_t column = 0;  ///< A key's index; after those come `metric`, `note` and the labels.
  std::string sign;
  std::string text;
};

[[noreturn]] void refuse_test(std::string_view test, std::string_view message) {
  throw InputError(fmt::format("--hold-out {}: {}", in_quotes(test), message));
}

RowTest parse_test(std::string_view test, const Measurements& data) {
  const std::size_t first = test.find_first_of("<>=!");
  const std::size_t end = test.find_first_not_of("<>=!", first);
  if (end == std::string_view::npos ||
      !is_one_of(test.substr(first, end - first), {"<", "<=", ">", ">=", "=", "==", "!="})) {
    refuse_test(test,
                "write a column, one of < <= > >= = !=, and a value, as in 'workload.age>28 d'");
  }
  std::vector<std::string> columns = data.keys;
  columns.insert(columns.end(), {"metric", "note"});
  columns.insert(columns.end(), data.labels.begin(), data.labels.end());
  const std::string name(trim(test.substr(0, first)));
  const auto found = std::ranges::find_if(columns, [&](const std::string& column) {
    return column == name || column.ends_with("." + name);
  });
  if (found == columns.end())
    refuse_test(test, "the data have no such column; " + name_hint(name, columns));
  return {static_cast<std::size_t>(found - columns.begin()),
          std::string(test.substr(first, end - first)), std::string(trim(test.substr(end)))};
}

bool meets(std::string_view written, const RowTest& test, const std::string& cell) {
  const bool is_ordered = test.sign.find_first_of("<>") != std::string::npos;
  const std::optional<double> have = as_number(cell);
  const std::optional<double> limit = as_number(test.text);
  if (is_duration(cell) && !is_duration(test.text))
    refuse_test(written, "give a duration with its unit, as in 28 d");
  if (have && !is_duration(cell) && is_duration(test.text))
    refuse_test(written, "that column holds plain numbers; drop the unit");
  if (is_ordered && !limit)
    refuse_test(written, "only numbers and durations have an order; use = or !=");
  if (!have || !limit) return !is_ordered && (cell == test.text) == (test.sign != "!=");
  if (test.sign == "!=") return *have != *limit;
  if (*have == *limit) return test.sign.ends_with('=');
  return test.sign.starts_with(*have < *limit ? '<' : '>');
}

std::vector<const Row*> series_of(const Measurements& data, const Row& row,
                                  std::optional<std::size_t> axis) {
  std::vector<const Row*> series;
  std::size_t most = 0;
  for (const Row& other : data.rows) {
    if (other.held_out || !other.usable() || other.is_bound() || other.metric != row.metric)
      continue;
    std::size_t agree = 0;
    for (std::size_t key = 0; key < data.keys.size(); ++key) {
      agree += key != axis && data.text(other, key) == data.text(row, key) ? 1 : 0;
    }
    if (agree > most) series.clear();
    most = std::max(most, agree);
    if (agree == most) series.push_back(&other);
  }
  return series;
}

}  // namespace

std::optional<std::size_t> hold_out(std::span<const std::string> tests, Measurements& data) {
  const std::size_t keys = data.keys.size();
  std::optional<std::size_t> axis;
  for (const std::string& written : tests) {
    const RowTest test = parse_test(written, data);
    if (!axis && test.column < keys) axis = test.column;
    bool met = false;
    for (Row& row : data.rows) {
      const std::string& cell = test.column < keys        ? data.text(row, test.column)
                                : test.column == keys     ? row.metric
                                : test.column == keys + 1 ? row.note
                                                          : row.labels[test.column - keys - 2];
      if (test.column < keys && cell.empty()) {
        refuse_test(
            written,
            fmt::format("line {} leaves that column to the study; fill it in, or test another",
                        row.line));
      }
      if (meets(written, test, cell)) met = row.held_out = true;
    }
    if (!met) refuse_test(written, "no row meets it; change it, or leave it out");
    if (std::ranges::none_of(data.rows,
                             [](const Row& row) { return row.usable() && !row.held_out; })) {
      refuse_test(written, "it leaves no row to fit; narrow it");
    }
  }
  return axis;
}

Rivals rivals_for(const Measurements& data, const Row& row, std::optional<std::size_t> axis) {
  const std::vector<const Row*> series = series_of(data, row, axis);
  for (std::size_t key = 0; !axis && key < data.keys.size(); ++key) {
    if (std::ranges::none_of(series, [&](const Row* other) {
          return data.text(*other, key) == data.text(row, key);
        }))
      axis = key;
  }
  if (series.empty()) return {};
  if (!axis || !data.number(row, *axis)) return {series.back()->value, std::nullopt};

  const double at = data.number(row, *axis).value_or(0);
  const auto place = [&](const Row* other) { return data.number(*other, *axis).value_or(0); };
  Rivals rivals{
      std::ranges::min(series, {}, [&](const Row* other) { return std::abs(place(other) - at); })
          ->value,
      std::nullopt};
  if (at <= 0) return rivals;
  // With the row itself at 0, the line's value there is its intercept.
  double count = 0, x = 0, y = 0, xx = 0, xy = 0;
  for (const Row* const other : series) {
    if (place(other) <= 0) continue;
    const double log_x = std::log(place(other) / at);
    const double log_y = to_scale(row.quantity, other->value.value_or(0));
    count += 1;
    x += log_x;
    y += log_y;
    xx += log_x * log_x;
    xy += log_x * log_y;
  }
  const double determinant = count * xx - x * x;
  if (determinant > 1e-9)
    rivals.straight = from_scale(row.quantity, (xx * y - x * xy) / determinant);
  return rivals;
}

}  // namespace lrmsim::fit
