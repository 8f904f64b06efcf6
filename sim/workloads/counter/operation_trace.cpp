#include "sim/workloads/counter/operation_trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "models/device_settings.hpp"

namespace lrmsim {
namespace {

/// In the order of Request::Kind, and then the one that is no request.
const std::vector<std::string> kOperations{"increment", "read", "bake", "temperature",
                                           "power_loss"};
const std::vector<std::string> kColumns{"time",  "time_s",   "operation",
                                        "count", "duration", "temperature_c"};

/// Where each of kColumns is. A search is too slow to repeat for every row.
using ColumnPlaces = std::map<std::string_view, std::optional<std::size_t>>;

class RowReader {
 public:
  RowReader(const CsvTable& table, const ColumnPlaces& places, const CsvTable::Row& row)
      : table_(table), places_(places), row_(row), operation_column_(*places.at("operation")) {}

  std::size_t operation() const {
    std::string name = row_.cells[operation_column_];
    if (std::ranges::count(kOperations, name) == 0)
      name = fmt::format("{}", fmt::join(words_of(plain_text(name)), "_"));
    const auto found = std::find(kOperations.begin(), kOperations.end(), name);
    if (found == kOperations.end()) {
      table_.reject(
          row_, operation_column_,
          fmt::format("{} is not an operation; {}", in_quotes(name), name_hint(name, kOperations)));
    }
    return static_cast<std::size_t>(found - kOperations.begin());
  }

  /// The column, if this row fills it in.
  std::optional<std::size_t> given(std::string_view name, bool allowed,
                                   bool required = false) const {
    std::optional<std::size_t> column = places_.at(name);
    if (column && CsvTable::is_missing(row_.cells[*column])) column.reset();
    if (column && !allowed)
      table_.reject(row_, *column, "this operation takes none; leave it empty");
    if (!column && required) {
      table_.reject(row_, operation_column_,
                    fmt::format("this operation needs a {}; add it", name));
    }
    return column;
  }

  double number(std::size_t column, Bounds bounds, Measure measure) const {
    const double value = table_.number(row_, column, measure);
    if (value < bounds.min || value > bounds.max) {
      table_.reject(row_, column,
                    fmt::format("out of range; give {:g} to {:g}", bounds.min, bounds.max));
    }
    return value;
  }

  void read_details(Request& request, bool is_request) const {
    const auto is = [&](Request::Kind kind) { return is_request && request.kind == kind; };
    const bool bake = is(Request::Kind::kBake);
    const bool heat = is(Request::Kind::kTemperature);
    if (const auto column = given("count", is_request && !bake && !heat)) {
      const double count = number(*column, {1, 1e9}, Measure::kCount);
      if (count != std::floor(count)) table_.reject(row_, *column, "give a whole number");
      request.count = static_cast<std::uint64_t>(count);
    }
    if (const auto column = given("duration", bake, bake))
      request.duration = table_.duration(row_, *column);
    if (const auto column = given("temperature_c", bake || heat, heat)) {
      request.temperature_c = number(*column, kTemperatureBounds, Measure::kCelsius);
    }
  }

 private:
  const CsvTable& table_;
  const ColumnPlaces& places_;
  const CsvTable::Row& row_;
  std::size_t operation_column_;
};

void check_columns(const CsvTable& table) {
  const CsvTable::Row& header = table.header();
  const auto time = table.find("time");
  if (!time || table.find("time_s").value_or(*time) != *time) {
    table.reject(header, 0, "give either a column `time`, with units, or `time_s`, in seconds");
  }
  std::vector<std::string> wanted = kColumns;
  std::erase(wanted, "time_s");
  table.pass_over_all_but(wanted);
}

/// Taken as they are, the times of a log would age the counter for decades before its first row.
void refuse_calendar_time(const CsvTable& table, std::size_t column, Duration first) {
  constexpr double kYear2001 = 1e9;
  if (table.heading(column).unit.empty() || seconds(first) < kYear2001) return;
  table.reject(table.rows().front(), column,
               "this looks like Unix time, but times count from the start; subtract the first, or "
               "if the wait is meant, use a column `time` with units");
}

}  // namespace

OperationTrace read_operation_trace(const CsvTable& table) {
  check_columns(table);
  const bool in_seconds = table.find("time_s").has_value();
  const std::size_t time_column = *table.find("time");
  ColumnPlaces places;
  for (const std::string& name : kColumns) places[name] = table.find(name);
  OperationTrace trace;
  Duration earliest{};
  for (const CsvTable::Row& row : table.rows()) {
    const RowReader reader(table, places, row);
    Request request;
    request.time =
        in_seconds
            ? scaled(std::chrono::seconds(1),
                     reader.number(time_column, {0, seconds(kLongestDuration)}, Measure::kSeconds))
            : table.duration(row, time_column);
    if (&row == table.rows().data()) refuse_calendar_time(table, time_column, request.time);
    if (request.time < earliest) {
      table.reject(row, time_column,
                   fmt::format("the row before ends later, at {}; times count from "
                               "the start, so sort the rows",
                               format_duration(earliest)));
    }
    const std::size_t operation = reader.operation();
    const bool is_request = operation + 1 < kOperations.size();
    if (is_request) request.kind = static_cast<Request::Kind>(operation);
    reader.read_details(request, is_request);
    earliest = request.time + request.duration;
    if (!is_request) {
      trace.power_losses.push_back(request.time);
      continue;
    }
    trace.requests.push_back(request);
    if (request.kind == Request::Kind::kIncrement) trace.increments += request.count;
  }
  if (trace.increments == 0) table.reject(table.header(), 0, "the trace has no increment; add one");
  if (!trace.power_losses.empty()) {
    // The trial must last until the last loss, and changing to no temperature does nothing else.
    trace.requests.push_back(
        {Request::Kind::kTemperature, std::max(earliest, trace.power_losses.back() + Duration(1))});
  }
  return trace;
}

}  // namespace lrmsim
