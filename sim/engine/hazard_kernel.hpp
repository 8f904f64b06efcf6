#pragma once

#include <cstddef>
#include <span>

#include "sim/engine/decisions.hpp"

namespace lrmsim {

/// The cells that are graded together.
inline constexpr std::size_t kScreenGroup = 64;

/// The hazard of a cell that has less headroom than any grade needs, in NoiseTail's units.
inline constexpr float kNoHeadroom = 0x1p22F;

/// A cell's headroom is its distance to the nearest threshold, or half that to the nearest cell
/// within reach, less its slack. It gets the last of NoiseTail's grades whose radius fits in that
/// headroom.
struct Grading {
  const Decisions* decisions;
  const float* volts;  ///< With `reach` more at either end.
  const float* slack;
  float first_radius_v;
  float grades_per_volt;
};

/// Sets the hazards of `count` cells, in NoiseTail's units, and returns the sum of all
/// kScreenGroup. That is exact if it is below kNoHeadroom.
float grade_cells(const Grading& grading, std::size_t count, float* hazards);

}  // namespace lrmsim
