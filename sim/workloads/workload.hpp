#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/forecast.hpp"

namespace lrmsim {

enum class Estimator { kPlain, kRare };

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
  virtual std::string doubt_on_fit(std::uint64_t seed) const = 0;
};

}  // namespace lrmsim
