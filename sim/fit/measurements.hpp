#pragma once

#include <algorithm>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "sim/config/node.hpp"

namespace lrmsim::config {
class PointReader;
}

namespace lrmsim::fit {

struct FitSettings;

/// What a metric's errors are measured in.
enum class Quantity {
  kRate,    ///< In ratios.
  kSpread,  ///< In ratios.
  kMean,    ///< In volts.
  kOther,   ///< It is no measurement of a chip, and is not fitted.
};

Quantity quantity_of(std::string_view metric);
/// lsb, csb or msb.
bool is_page_name(std::string_view metric);

/// The scale on which residuals are taken: the logarithm, but for means.
double to_scale(Quantity quantity, double value);
double from_scale(Quantity quantity, double scaled);

struct Row {
  std::size_t line = 0;
  std::size_t condition = 0;
  std::string metric{};
  Quantity quantity = Quantity::kOther;
  std::optional<double> value{};
  std::optional<double> low{};
  std::optional<double> high{};
  std::string note{};
  std::string status{};  ///< From a results.csv.
  bool held_out = false;
  std::vector<std::string> labels{};  ///< One for each of Measurements::labels.

  /// Whether its status, if it has one, allows it to be fitted.
  bool is_reliable() const;
  /// Whether it holds a measurement. A rate of 0 is one only with an upper bound.
  bool usable() const;
  /// No error was seen, so only `high` is known.
  bool is_bound() const { return quantity == Quantity::kRate && value == 0.0; }
  /// The value, or the bound.
  double figure() const { return (is_bound() ? high : value).value_or(0); }
  /// How far a prediction, on the row's scale, lies above it. A bound is missed only from above.
  double miss(double scaled) const {
    const double above = scaled - to_scale(quantity, figure());
    return is_bound() ? std::max(above, 0.0) : above;
  }
};

/// The rows of a data file.
struct Measurements {
  /// One value for each key, as a configuration spells it; empty leaves the key as the study has
  /// it.
  struct Condition {
    std::vector<std::string> texts;
    std::size_t line = 0;
  };

  std::shared_ptr<const std::string> file;
  std::vector<std::string> keys{};
  std::vector<Condition> conditions{};
  std::vector<Row> rows{};
  bool is_retention_table = false;  ///< Then the values are in the table's own unit.
  std::string state_unit{};         ///< That unit, if the table states v, mv or %.
  bool states_are_named = false;
  std::vector<std::string> labels{};  ///< The columns that are passed over, but kept for fit.csv.

  // For the account of what was taken. A source is a heading with its unit.
  std::vector<std::string> key_sources{};
  std::vector<std::string> value_sources{};
  std::vector<std::string> assumed{};
  std::vector<std::string> passed_over{};
  std::vector<std::string> warnings{};  ///< With file and line.

  /// The values to lay over the study.
  std::vector<config::Node> settings(std::size_t condition) const;
  const std::string& text(const Row& row, std::size_t key) const {
    return conditions[row.condition].texts[key];
  }
  /// The value of a numeric key, a duration in days; nothing for any other.
  std::optional<double> number(const Row& row, std::size_t key) const;
  /// The texts of a numeric key's least and greatest value, in the usable rows or the fitted ones.
  std::optional<std::pair<std::string, std::string>> range(std::size_t key, bool fitted_only) const;
  /// Where a row stands, as a message needs it.
  config::Node place(std::size_t line) const;
  [[noreturn]] void reject(const Row& row, std::string_view message) const;
};

/// A number, or a duration in days.
std::optional<double> as_number(std::string_view text);
bool is_duration(std::string_view text);

/// "line 3" or "lines 3, 5, 7", cut short if they are many.
std::string lines_in_words(std::vector<std::size_t> lines);

/// Reads a file in the form of results.csv, one with a column for each metric, or a retention
/// table. Throws InputError.
Measurements read_measurements(const std::filesystem::path& file);

/// Numbers the pages that the data name, and notes what the study has to fill in. Throws InputError
/// for a metric that the study does not have.
void review_measurements(config::PointReader& reader, Measurements& data);

/// Turns the values of a retention table into volts. Unless the settings or the headings say how, a
/// table that spans about what the study's states do is in volts, and any other is laid over those
/// states. Throws InputError for settings that other data cannot use, and for columns that may not
/// be voltages at all.
void convert_to_volts(const FitSettings& settings, config::PointReader& reader, Measurements& data);

/// Sentences on what was taken: rows, columns, units and ranges, and all that was passed over.
std::vector<std::string> account_of(const Measurements& data);

}  // namespace lrmsim::fit
