#pragma once

#include <optional>
#include <vector>

#include "core/random/stream.hpp"
#include "core/time.hpp"
#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// When the power fails.
struct PowerLoss {
  enum class Clock {
    kBusy,  ///< Runs only during the operations of an update.
    kWall,
  };

  std::optional<Duration> every;  ///< The mean time between random failures.
  std::vector<Duration> times;    ///< Fixed failures, rising.
  Clock clock = Clock::kBusy;

  void declare(Parameters& parameters);
  bool happens() const { return every || !times.empty(); }
};

/// The failures of one trial, on the clock that they were set on.
class PowerSupply {
 public:
  /// `loss` must outlive the supply.
  PowerSupply(const PowerLoss& loss, Stream stream) : loss_(&loss), engine_(stream) {}

  bool on_wall_clock() const { return loss_->clock == PowerLoss::Clock::kWall; }
  Duration next_failure() const { return next_; }

  /// Keeps the power on until `arm`.
  void disarm() { next_ = kNever; }

  /// Moves on to the first failure at `now` or later that has not happened.
  void arm(Duration now);

  /// Notes that the next failure has happened, and disarms.
  void fail();

 private:
  const PowerLoss* loss_;
  Engine engine_;
  std::size_t passed_ = 0;
  Duration next_ = kNever;
};

}  // namespace lrmsim
