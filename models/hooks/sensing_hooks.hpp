#pragma once

#include <span>

#include "models/cells.hpp"

namespace lrmsim {

struct VerifyNoise;

/// Reads and verifies draw their noise from separate streams, so that looking at the cells does not
/// change how they are programmed.
enum class Sensing { kRead, kVerify };

/// What a mechanism adds to a sensing, which leaves the cell as it is.
class SensingHooks {
 public:
  virtual ~SensingHooks() = default;

  /// Adds noise to one sensing of each cell from `first` on.
  virtual void add_noise(const Cells& /*cells*/, Sensing /*sensing*/, std::size_t /*first*/,
                         std::span<float> /*volts*/) {}
  /// What `add_noise` adds to the verifies of a train of pulses, if anything. A block asks once.
  virtual VerifyNoise* verify_noise() { return nullptr; }
};

}  // namespace lrmsim
