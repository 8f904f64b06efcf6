#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/parameters/parameters.hpp"
#include "sim/workloads/experiment.hpp"

namespace lrmsim {

/// A point ends before its `trials` when it meets any rule that is given.
struct StopRule {
  std::optional<double> relative_width;  ///< Half the main rate's interval, over its value.
  std::optional<std::uint64_t> errors;   ///< The main rate's events.
  std::uint64_t min_trials = 30;

  bool given() const { return relative_width || errors; }
};

class Workload;

/// The checked settings of one point of a study. Copies are cheap.
struct Point {
  std::uint64_t seed = 1;
  std::uint64_t trials = 100;
  StopRule stop;
  std::shared_ptr<const Workload> workload;

  /// Declares every key of a configuration but `name`, `sweep` and `files`.
  void declare(Parameters& parameters);

  /// May take seconds, to calibrate thresholds or steer the rare-error estimator. See Cancellation.
  std::unique_ptr<Experiment> prepare() const;

  /// A rough cost of one trial, in nanoseconds of a current core. It depends on the settings alone,
  /// so batch sizes may rest on it.
  double trial_cost() const;

  /// An upper estimate of what one running trial holds.
  double trial_bytes() const;

  /// The metrics that a summary shows, the main error rate first.
  std::vector<std::string> headline_metrics() const;
};

}  // namespace lrmsim
