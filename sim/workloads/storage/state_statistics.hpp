#pragma once

#include <vector>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

std::string state_mean_name(std::size_t state);
std::string state_sigma_name(std::size_t state);
inline constexpr std::string_view kLineSpread = "word_line_spread";

/// The sensed voltages of each state in one trial. A word line is a unit of the intervals.
class StateVoltages {
 public:
  explicit StateVoltages(const StoragePlan& plan);

  void add(const StorageTrial::Line& line);
  void add_to(Totals& totals) const;

  /// A mean and a standard deviation for each state.
  static void add_metrics(std::size_t states, const Totals& totals, std::vector<Metric>& metrics);

 private:
  struct Sums {
    double cells = 0;
    double volts = 0;
    double squares = 0;
  };

  std::size_t states_;
  std::vector<Sums> sums_;  ///< By word line, then state.
};

/// For cells that are read against thresholds, on word lines that differ.
bool has_line_spread(const StoragePlan& plan);

/// Adds the wrong words of a trial's word lines, which are of one length.
void add_line_errors(std::span<const double> errors, Totals& totals);

/// The standard deviation of the logarithm of a word line's error rate, less what counting adds,
/// taking that rate as lognormal.
Metric line_spread(const Totals& totals);
double line_spread(double mean_square_over_squared_mean);

}  // namespace lrmsim
