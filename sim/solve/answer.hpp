#pragma once

#include <span>

#include "sim/solve/crossing.hpp"
#include "sim/solve/pilot.hpp"

namespace lrmsim {

struct Answer {
  Findings findings;     ///< `solved` first, and then the other metrics at that value.
  const Probe* nearest;  ///< To that value.
};

/// From the trials at the pilot's values, of which one at least must fit.
Answer answer_from(const Goal& goal, const Variants& variants, const Pilot& pilot,
                   std::span<const Probe> probes);

}  // namespace lrmsim
