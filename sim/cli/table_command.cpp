#include <fmt/format.h>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "models/tables/retention_table.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"
#include "sim/config/input_files.hpp"

namespace lrmsim {

int table_command(CommandLine line) {
  const Usage usage{
      .synopsis = "table FILE",
      .summary =
          "Checks a retention table, lists its states, and predicts each row from the others.\n"
          "Drift and errors are in the table's unit; an error is predicted less measured.",
      .flags = {},
      .min_words = 1,
      .max_words = 1,
      .example = "lrmsim table configs/data/tlc_retention_means.csv"};
  const auto arguments = Arguments::parse(usage, line);
  if (!arguments) return kDone;
  const std::string& file = arguments->words()[0];
  config::InputFiles files("");
  const CsvTable& csv = files.table(file, RetentionTable::required_columns());
  const RetentionTable table(csv);
  for (const std::string& warning : csv.warnings(file)) print_notice("warning: " + warning);
  fmt::print("{} states, {} spreads: {}\n", table.state_names().size(),
             table.has_spreads() ? "with" : "without",
             printable(fmt::format("{}", fmt::join(table.state_names(), ", "))));
  const auto rows = table.leave_one_out();
  if (rows.empty()) {
    throw InputError(fmt::format(
        "{}: the table is valid, but two rows leave none to predict; add another age or wear",
        file));
  }
  constexpr std::string_view kLayout = "{:>9}  {:>8}  {:<12}  {:>9}  {:>9}  {}\n";
  const auto rounded = [](double value) { return fmt::format("{:.3g}", value); };
  fmt::print(kLayout, "pe_cycles", "age", "left out", "rms drift", "rms error", "worst error");
  for (const RetentionTable::LeftOut& row : rows) {
    fmt::print(kLayout, format_number(row.wear), format_duration(row.age),
               row.extrapolated ? "extrapolated" : "interpolated", rounded(row.rms_shift),
               rounded(row.rms_error),
               fmt::format("{:+.3g} in {}", row.worst_error, in_quotes(row.worst_state)));
  }
  return kDone;
}

}  // namespace lrmsim
