#pragma once

#include <map>
#include <string>
#include <vector>

#include "core/time.hpp"

namespace lrmsim {

class CsvTable;

/// Measured means, and optionally spreads, of a chip's states by wear and age, in the file's unit.
///
/// The youngest row at each wear stands for the cells as written: drift counts from there, and
/// there is none before it. Between rows, drift is linear in wear and in the logarithm of age, and
/// it goes on so past the last ones.
class RetentionTable {
 public:
  struct State {
    double written = 0;   ///< The mean in the youngest row.
    double shift = 0;     ///< What the mean has gained since.
    double variance = 0;  ///< What must be added to give the measured spread; may be negative.
  };

  /// How well the other rows predict the means of one row.
  struct LeftOut {
    double wear = 0;
    Duration age{};
    bool extrapolated = false;
    double rms_shift = 0;  ///< The row's own drift, for scale.
    double rms_error = 0;
    double worst_error = 0;  ///< Predicted less measured.
    std::string worst_state;
  };

  static std::vector<std::string> required_columns() { return {"pe_cycles", "age"}; }

  /// Every other column of data holds a state's mean, or as STATE_sigma its standard deviation.
  /// Throws InputError with the line, also for a column that seems to hold something else.
  explicit RetentionTable(const CsvTable& csv);

  const std::string& name() const { return name_; }
  const std::vector<std::string>& state_names() const { return state_names_; }
  bool has_spreads() const { return has_spreads_; }

  /// At least two states, rising.
  std::vector<State> at(double wear, double hours) const;

  /// Empty if the rows surround this wear and age; otherwise says what they cover.
  std::string gap(double wear, double hours) const;

  /// Each row that the rest can predict, which the youngest at its wear cannot be.
  std::vector<LeftOut> leave_one_out() const;

 private:
  /// The rows of one wear, at least two.
  using History = std::map<Duration, std::vector<State>>;

  std::string name_;
  bool has_spreads_ = false;
  std::vector<std::string> state_names_;
  std::map<double, History> histories_;
};

}  // namespace lrmsim
