#pragma once

#include <cstddef>
#include <span>

namespace lrmsim {

/// A piece of a curve that is linear between knots and level beyond them.
struct Ramp {
  float from;
  float to;
  float slope;
};

/// The model of DriftRetention, for the cells from some first one on. Times are in units of t0.
struct DriftModel {
  const float* written;
  const float* leakiness;
  const float* pace;
  float most_progress;
  float exponent;
  float drift;
  float neutral_v;
  float lowest_spread_v;
  std::span<const Ramp> ramps;
  float since_erase;  ///< g of that time.
  float log_time;     ///< ln(1 + that time)
  bool worst_case;    ///< Every term is to count as a loss that grows with time.
};

/// Each cell's last top-up, and what stood before it. A time is the sum of a high and a low part.
struct TopUps {
  float now_high;
  float now_low;
  const float* high;
  const float* low;
  const float* earlier_v;
  const float* young_share;
  const float* settled_sigma;
  const float* spread_v;  ///< At the voltage as written.
};

/// Add the drift to `volts`. The first is for cells whose charge all dates from the erase.
void drift_one_age(const DriftModel& model, std::span<float> volts);
void drift_two_ages(const DriftModel& model, const TopUps& last, std::span<float> volts);

/// factors[i] *= exp(sigma * normals[i]), to 1e-6 of the greater of that and 1.
void multiply_lognormal(std::span<float> factors, float sigma, const float* normals);

}  // namespace lrmsim
