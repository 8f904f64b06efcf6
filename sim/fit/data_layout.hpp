#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/text/csv.hpp"
#include "models/tables/state_columns.hpp"
#include "sim/config/key_catalog.hpp"
#include "sim/fit/measurements.hpp"

namespace lrmsim::fit {

inline constexpr std::string_view kRawRate = "raw_bit_error_rate";

/// What each column of a data file holds.
struct DataLayout {
  struct Key {
    std::size_t column;
    const config::KeyInfo* key;
    std::string path;  ///< With the numbers of a list's items.
  };
  struct Values {
    std::optional<std::size_t> column;  ///< Without one, they are events over samples.
    std::string metric;                 ///< Empty if each row names its own.
  };

  std::vector<Key> keys;
  std::vector<Values> values;
  std::optional<std::size_t> metric, page, unit, low, high, events, samples, status, note;
  std::vector<std::size_t> labels;   ///< Passed over, but kept for fit.csv.
  std::vector<std::string> outputs;  ///< The other headings of results.csv and fit.csv.
  /// The lines of titles and comments that speak of a condition which has no column, with its key.
  std::vector<std::pair<std::size_t, std::string>> loose_conditions;
  std::optional<StateColumns> states;  ///< For a retention table.
};

/// Both throw InputError.
CsvTable data_table(const std::string& name, std::string_view bytes);
DataLayout layout_of(const CsvTable& csv);

/// The metric that can be fitted under this name. A page's is lsb, csb or msb, until the study
/// shows which page that is.
std::optional<std::string> metric_named(const Heading& heading);

/// The keys of the wear, the age, the temperature and the reads.
std::vector<std::string> usual_conditions();
bool is_usual_condition(std::string_view path);

}  // namespace lrmsim::fit
