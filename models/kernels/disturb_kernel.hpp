#pragma once

#include <span>

#include "core/math/vector_ops.hpp"

namespace lrmsim {

/// The model of Disturb, for the cells from some first one on.
struct DisturbModel {
  float rate_v;
  float reference_v;
  float falloff_v;
  float cell_sigma;
  Factor wear_excess;    ///< Wear multiplies the rate by 1 more than this.
  const float* normals;  ///< Of the lognormal factors; null if there are none.
  const float* volts;    ///< As written.
  const float* settled;  ///< What earlier doses added to that.
};

/// Turns each cell's count of doses into the volts that it gains by them.
void doses_to_rises(const DisturbModel& model, std::span<float> doses);

}  // namespace lrmsim
