#include "sim/fit/hold_out.hpp"

#include <fmt/core.h>

#include <algorithm>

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

}  // namespace lrmsim::fit
