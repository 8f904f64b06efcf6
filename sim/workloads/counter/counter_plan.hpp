#pragma once

#include <memory>
#include <optional>
#include <string>

#include "sim/schemes/controller.hpp"
#include "sim/schemes/scheme.hpp"
#include "sim/workloads/counter/requests.hpp"

namespace lrmsim {

/// What one trial of a counter or of a lifetime does.
struct CounterPlan {
  static constexpr Use kUse = Use::kCounter;

  bool lifetime = false;
  std::uint64_t trials = 1;  ///< Of the point, at most. Only advice on what fits looks at it.
  double endurance_cycles = 10000;  ///< An assumption.
  RequestSettings requests;
  std::optional<std::string> start = "0";  ///< An anchor in decimal; nothing for a random one.
  Unit unit = Unit::kPush;
  std::uint64_t reads_per_increment = 1;
  std::optional<Duration> read_every;
  PowerLoss power_loss;
  Timing timing;
  ControllerSettings controller;

  // Set by `complete`.
  DeviceSettings device;
  std::shared_ptr<const Scheme> scheme;
  Counter::Traits traits;
  bool has_decisions = false;  ///< See Counter::decisions.

  // As point.cpp asks of every plan.
  void choose(std::size_t kind, std::uint64_t most_trials) {
    lifetime = kind == 1;
    trials = most_trials;
  }
  void declare(Parameters& parameters);
  void declare_device(Parameters& parameters);
  void declare_sections(Parameters& parameters);
  void complete(Parameters& parameters, const DeviceSettings& settings,
                std::shared_ptr<const Scheme> chosen);
  /// Tells which settings have no effect, or lie outside what was measured.
  void review(Parameters& parameters) const;

  /// A counter at `start`, or at 0 if that is random. Throws InputError if it has no such anchor.
  std::unique_ptr<Counter> make_counter() const;
  /// A copy of that counter, at the start of a trial.
  std::unique_ptr<Counter> starting(const Counter& made, Stream stream) const;
};

}  // namespace lrmsim
