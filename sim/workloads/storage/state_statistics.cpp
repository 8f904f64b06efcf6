#include "sim/workloads/storage/state_statistics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim {
namespace {

/// A rising function of the ratio of two totals.
template <class Function>
Metric ratio_metric(const std::string& name, const Totals& totals, const Function& function) {
  const Moments& moments = totals.moments.at(name);
  if (moments.y == 0) return {name, {}, {}, 0};
  Estimate estimate = ratio_interval(moments);
  for (double* const end : {&estimate.value, &estimate.low, &estimate.high}) {
    if (!std::isnan(*end) && *end != HUGE_VAL) *end = function(*end);
  }
  return {name, estimate, {}, moments.y};
}

}  // namespace

std::string state_mean_name(std::size_t state) { return fmt::format("state_{}_mean_v", state); }
std::string state_sigma_name(std::size_t state) { return fmt::format("state_{}_sigma_v", state); }

StateVoltages::StateVoltages(const StoragePlan& plan)
    : states_(plan.format->shape().states), sums_(plan.lines() * states_) {}

void StateVoltages::add(const StorageTrial::Line& line) {
  for (std::size_t i = 0; i < line.volts.size(); ++i) {
    Sums& sums = sums_[line.index * states_ + static_cast<std::size_t>(line.states[i])];
    const double volts = line.volts[i];
    sums = {sums.cells + 1, sums.volts + volts, sums.squares + volts * volts};
  }
}

void StateVoltages::add_to(Totals& totals) const {
  for (std::size_t state = 0; state < states_; ++state) {
    double cells = 0;
    double volts = 0;
    for (std::size_t i = state; i < sums_.size(); i += states_) {
      cells += sums_[i].cells;
      volts += sums_[i].volts;
    }
    Moments& means = totals.moments[state_mean_name(state)];
    Moments& variances = totals.moments[state_sigma_name(state)];
    for (std::size_t i = state; i < sums_.size(); i += states_) {
      const Sums& line = sums_[i];
      if (line.cells == 0) continue;
      means.add(line.volts, line.cells);
      if (cells < 2) continue;
      const double mean = volts / cells;
      const double squares = line.squares - 2 * mean * line.volts + line.cells * mean * mean;
      // Less than this is the rounding of the sums.
      const bool varies = squares > 1e-13 * line.squares;
      variances.add(varies ? squares * cells / (cells - 1) : 0, line.cells);
    }
  }
}

void StateVoltages::add_metrics(std::size_t states, const Totals& totals,
                                std::vector<Metric>& metrics) {
  for (std::size_t state = 0; state < states; ++state) {
    metrics.push_back(ratio_metric(state_mean_name(state), totals, std::identity()));
  }
  for (std::size_t state = 0; state < states; ++state) {
    metrics.push_back(ratio_metric(state_sigma_name(state), totals, [](double variance) {
      return std::sqrt(std::max(variance, 0.0));
    }));
  }
}

bool has_line_spread(const StoragePlan& plan) {
  return !plan.format->shape().pages.empty() && plan.lines() > 1 &&
         !plan.device.reach.lines_are_alike();
}

void add_line_errors(std::span<const double> errors, Totals& totals) {
  const auto lines = static_cast<double>(errors.size());
  if (lines < 2) return;
  double all = 0;
  double squares = 0;
  for (const double count : errors) {
    all += count;
    squares += count * count;
  }
  // Pairs of errors on one word line, against pairs on two.
  totals.moments[kLineSpread].add((squares - all) / lines,
                                  (all * all - squares) / lines / (lines - 1));
}

double line_spread(double mean_square_over_squared_mean) {
  return std::sqrt(portable::log(std::max(mean_square_over_squared_mean, 1.0)));
}

Metric line_spread(const Totals& totals) {
  const std::string name(kLineSpread);
  Metric metric = ratio_metric(name, totals, [](double ratio) { return line_spread(ratio); });
  metric.samples = totals.moments.at(name).units;
  return metric;
}

}  // namespace lrmsim
