#pragma once

#include <string_view>

#include "core/random/stream.hpp"
#include "sim/workloads/cancellation.hpp"
#include "sim/workloads/experiment.hpp"

namespace lrmsim {

/// Trials that come before a point's own, and are in none of its figures: the pilot of `solve`, the
/// training of the rare-error estimator, a calibration. They depend on the seed and the settings
/// alone, so every thread, shard and resumed run finds the same. A Cancellation ends them.
class Search {
 public:
  /// `name` sets its random numbers apart from those of the point's trials.
  Search(std::uint64_t seed, std::string_view name) : seed_(seed), name_(name) {}

  Stream next_trial() {
    Cancellation::check();
    return Stream{seed_, trials_++}.child(name_);
  }

  /// Adds an experiment's own trials from `first` to `end`, or until it is hopeless.
  static void run(const Experiment& experiment, std::uint64_t first, std::uint64_t end,
                  Totals& totals) {
    for (; first < end && !experiment.hopeless(totals); ++first) {
      experiment.run(first, totals, Cancellation::flag());
      Cancellation::check();
    }
  }

 private:
  std::uint64_t seed_;
  std::string_view name_;
  std::uint64_t trials_ = 0;
};

}  // namespace lrmsim
