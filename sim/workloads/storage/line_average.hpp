#pragma once

#include <vector>

#include "core/stats/intervals.hpp"
#include "core/stats/overrun.hpp"

namespace lrmsim {

/// Word lines that differ are studied at these values of their normal number, from -11 to 11. Slow
/// ones can be the bad ones too, where thresholds suit the typical drift.
inline constexpr std::size_t kLineDraws = 23;
inline double line_draw(std::size_t index) { return static_cast<double>(index) - 11; }

/// With its 95% interval.
struct SampledChance {
  Chance value;
  Chance low;
  Chance high;
};

/// Some share of the frames, with their chance at each of the line draws, or on any word line.
struct FrameKind {
  double share = 0;
  std::vector<SampledChance> by_line;
  bool last_line = false;
};

/// The chance for a frame of any kind on any word line. The sampled chances are independent.
Estimate average_over_lines(const std::vector<FrameKind>& kinds);

}  // namespace lrmsim
