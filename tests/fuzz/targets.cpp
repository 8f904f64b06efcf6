#include "tests/fuzz/targets.hpp"

#include <algorithm>
#include <optional>
#include <sstream>
#include <stdexcept>

#include "core/code/table_code.hpp"
#include "core/input_error.hpp"
#include "core/text/csv.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/retention_table.hpp"
#include "sim/config/study.hpp"
#include "sim/fit/data_layout.hpp"
#include "sim/workloads/counter/operation_trace.hpp"

namespace lrmsim::test {
namespace {

void require(bool holds, const char* promise) {
  if (!holds) throw std::logic_error(promise);
}

template <class Read>
auto accepted(const Read& read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const InputError& error) {
    require(std::string_view(error.what()).find('\x1B') == std::string_view::npos,
            "a message holds no escape for the terminal");
    return std::nullopt;
  }
}

}  // namespace

bool fuzz_config(std::string_view bytes) {
  // No table is ever opened: the folder does not exist, and no path can be absolute.
  constexpr const char* kFile = "/dev/null/study.yaml";
  if (bytes.find_first_of("/\\") != std::string::npos) return false;

  constexpr std::string_view kFlags = "\n--set\n";
  const std::size_t split = std::min(bytes.find(kFlags), bytes.size());
  std::istringstream lines(
      std::string(bytes.substr(std::min(split + kFlags.size(), bytes.size()))));
  std::vector<std::string> overrides;
  for (std::string line; std::getline(lines, line);) overrides.push_back(line);

  const auto study =
      accepted([&] { return parse_study(bytes.substr(0, split), kFile, overrides); });
  if (!study) return false;
  const Study again = parse_study(study->filled_yaml, kFile, {});
  require(again.fingerprint == study->fingerprint && again.name == study->name &&
              again.points[0].point.trials == study->points[0].point.trials,
          "the filled configuration gives the same study");
  return true;
}

bool fuzz_csv(std::string_view bytes) {
  accepted([&] { return fit::layout_of(fit::data_table("data.csv", bytes)).values.size(); });
  accepted(
      [&] { return CodeTable(CsvTable("code.csv", bytes, CodeTable::columns())).pushes().size(); });
  const auto table =
      accepted([&] { return CsvTable("table.csv", bytes, std::vector<std::string>{"age"}); });
  if (!table) return false;
  for (const CsvTable::Row& row : table->rows()) {
    require(row.cells.size() == table->header().cells.size(), "a row is as wide as the header");
    for (std::size_t column = 0; column < row.cells.size(); ++column) {
      for (const Measure measure : {Measure::kPlain, Measure::kCount, Measure::kRatio,
                                    Measure::kCelsius, Measure::kAsStated}) {
        accepted([&] { return table->number(row, column, measure); });
        accepted([&] { return table->upper_bound(row, column, measure, ""); });
      }
      accepted([&] { return table->duration(row, column); });
    }
  }
  accepted([&] {
    return RetentionTable(CsvTable("table.csv", bytes, RetentionTable::required_columns()));
  });
  return true;
}

bool fuzz_duration(std::string_view bytes) {
  if (const auto number = accepted([&] { return parse_number(bytes); })) {
    require(parse_number(format_number(*number)) == *number, "a number reads back");
  }
  accepted([&] { return parse_whole(bytes); });
  const auto duration = accepted([&] { return parse_duration(bytes); });
  if (!duration) return false;
  require(*duration >= Duration::zero() && *duration <= kLongestDuration, "a duration is in range");
  require(parse_duration(format_duration(*duration)) == *duration, "a duration reads back");
  return true;
}

bool fuzz_trace(std::string_view bytes) {
  const auto trace = accepted([&] {
    return read_operation_trace(
        CsvTable("trace.csv", bytes, std::vector<std::string>{"operation"}));
  });
  if (!trace) return false;
  Duration free{};
  std::uint64_t increments = 0;
  for (const Request& request : trace->requests) {
    require(request.time >= free && request.count > 0, "each request comes after the one before");
    free = request.time + request.duration;
    if (request.kind == Request::Kind::kIncrement) increments += request.count;
  }
  require(increments > 0 && increments == trace->increments, "the increments add up");
  const std::vector<Duration>& losses = trace->power_losses;
  require(std::is_sorted(losses.begin(), losses.end()) &&
              (losses.empty() || losses.back() < trace->requests.back().time),
          "the power losses come in order, and before the end");
  return true;
}

}  // namespace lrmsim::test
