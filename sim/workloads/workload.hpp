#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/forecast.hpp"

namespace lrmsim {

/// Values by the name of their metric.
using Figures = std::map<std::string, double, std::less<>>;

/// What a trial puts the cells through.
struct Conditions {
  double wear = 0;
  double hours = 0;  ///< At the reference temperature.
  double reads = 0;
  std::vector<double> temperatures_c;
};

/// How the error rates of a plan are estimated: by plain sampling, or by something that wraps it.
template <class Plan>
struct Estimator {
  std::unique_ptr<Experiment> (*prepare)(const Plan& plan, std::uint64_t seed);
  /// As Workload::trial_cost.
  double (*trial_cost)(const Plan& plan);
  double bytes_per_cell = 0;  ///< Beyond those of plain sampling.
};

/// A device, a scheme and what is done with them. See Point for the methods.
class Workload {
 public:
  virtual ~Workload() = default;
  virtual std::unique_ptr<Experiment> prepare(std::uint64_t seed) const = 0;
  virtual double trial_cost() const = 0;
  virtual double trial_bytes() const = 0;
  virtual std::vector<std::string> headline_metrics() const = 0;

  /// Times a sample of so many trials, for about `budget_s`.
  virtual Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const = 0;
  /// A quick look that runs no trial: why it will or may not fit, or nothing.
  virtual std::string doubt_on_headroom(std::uint64_t seed) const = 0;

  /// The error rates and the states' voltages without sampling, if quadrature can give them. The
  /// word lines' spread takes longer, and comes only if asked for.
  virtual std::optional<Figures> integrate(bool /*with_line_spread*/) const { return std::nullopt; }
  /// For a workload that writes once and reads once.
  virtual std::optional<Conditions> conditions() const { return std::nullopt; }
};

}  // namespace lrmsim
