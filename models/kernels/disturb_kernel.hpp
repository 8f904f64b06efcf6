#pragma once

#include <span>

namespace lrmsim {

struct DisturbLaw {
  float reference_v;
  float falloff_v;
  const float* volts;    ///< As written.
  const float* settled;  ///< What earlier doses added to that.
};

/// `rise` holds what each cell would gain at the reference voltage if the doses never slowed. It
/// becomes what the cell does gain.
void slow_rises(const DisturbLaw& law, std::span<float> rise);

}  // namespace lrmsim
