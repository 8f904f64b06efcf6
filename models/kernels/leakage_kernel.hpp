#pragma once

#include <span>

#include "core/math/vector_ops.hpp"

namespace lrmsim {

/// With s the sum of charge * ln(1 + age) over a cell's parcels, the cell loses
/// mean * s + leakiness * sqrt(variance * s). Its charge is what it was written above x0.
struct LeakModel {
  const float* written;
  const float* leakiness;
  float x0_v;
  Factor mean;
  Factor variance;
};

/// Two parcels per cell. Each time is the sum of a high and a low part.
struct ParcelAges {
  float now_high;
  float now_low;
  const float* young_charge;
  const float* young_high;
  const float* young_low;
  const float* old_high;
  const float* old_low;
};

/// Subtract the loss from `volts`.
void leak_one_age(const LeakModel& model, float log_age, std::span<float> volts);
void leak_two_ages(const LeakModel& model, const ParcelAges& ages, std::span<float> volts);

}  // namespace lrmsim
