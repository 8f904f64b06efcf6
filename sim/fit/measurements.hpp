#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "sim/config/node.hpp"

namespace lrmsim::fit {

/// What a metric's errors are measured in.
enum class Quantity {
  kRate,    ///< In ratios.
  kSpread,  ///< In ratios.
  kMean,    ///< In volts.
  kOther,   ///< It is no measurement of a chip, and is not fitted.
};

Quantity quantity_of(std::string_view metric);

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

  /// Whether it holds a measurement. A rate of 0 is one only with an upper bound.
  bool usable() const;
  /// No error was seen, so only `high` is known.
  bool is_bound() const { return quantity == Quantity::kRate && value == 0.0; }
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

  /// The values to lay over the study.
  std::vector<config::Node> settings(std::size_t condition) const;
  const std::string& text(const Row& row, std::size_t key) const {
    return conditions[row.condition].texts[key];
  }
  /// The value of a numeric key, a duration in days; nothing for any other.
  std::optional<double> number(const Row& row, std::size_t key) const;
  /// Where a row stands, as a message needs it.
  config::Node place(std::size_t line) const;
  [[noreturn]] void reject(const Row& row, std::string_view message) const;
};

/// A number, or a duration in days.
std::optional<double> as_number(std::string_view text);
bool is_duration(std::string_view text);

/// Reads a file in the form of results.csv, or a retention table. Throws InputError.
Measurements read_measurements(const std::filesystem::path& file);

}  // namespace lrmsim::fit
