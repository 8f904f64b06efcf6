#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/math/vector_ops.hpp"
#include "models/device_settings.hpp"

namespace lrmsim {

/// The limits of one train of pulses.
struct PulseLimits {
  float max_v = 0;
  float pulses = 0;
};

/// Pulse and verify in closed form, for exact verifies and pulses without spread. `gain` holds the
/// cells' voltages on entry. A target above the ceiling is the ceiling.
void inject_exactly(const float* targets, Factor steps, PulseLimits limits, std::span<float> gain,
                    float* pulses);

/// What a train of pulses did to some cells.
struct Programmed {
  double pulses = 0;         ///< Summed over the cells.
  double gain_v = 0;         ///< Summed over the cells.
  double longest_train = 0;  ///< The most pulses that one cell took.
};

Programmed deposit_many(std::span<const float> gain, const float* pulses, float* volts,
                        float* charge);

/// Adds `gain` to both `volts` and `charge`.
inline Programmed deposit(std::span<const float> gain, const float* pulses, float* volts,
                          float* charge) {
  if (gain.size() != 1) return deposit_many(gain, pulses, volts, charge);
  *volts += gain[0];
  *charge += gain[0];
  return {*pulses, gain[0], *pulses};
}

/// Lowers each gain that would take its cell past `max_v`.
void limit_gain(const float* volts, float max_v, std::span<float> gain);

/// The voltage from which a cell verifies as being at `target`.
inline float verify_level(float target, float max_v) {
  target = std::min(target, max_v);
  return target - std::abs(target) * kVoltagePrecision;
}

/// The voltage above which a cell reads as being past `threshold`. It lies just under the verify
/// level, so that a cell which verified at a voltage also reads as having reached it.
float read_level(double threshold);

}  // namespace lrmsim
