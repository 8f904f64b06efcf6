#pragma once

#include <vector>

#include "core/stats/intervals.hpp"
#include "core/stats/overrun.hpp"

/// From the chance that a frame fails on a few word lines to that on any. A word line's *draw* is
/// the normal number behind its factor.
namespace lrmsim {

/// With its 95% interval.
struct SampledChance {
  Chance value;
  Chance low;
  Chance high;
};

/// Some share of the frames, with their chance on word lines of rising draws. Where word lines are
/// alike there is one.
struct FrameKind {
  double share = 0;
  bool last_line = false;
  std::vector<double> draws{};
  std::vector<SampledChance> chances{};
};

/// The chance for a frame of any kind on any word line. The sampled chances are independent. The
/// interval also covers what the chance may do between the draws, and beyond them.
Estimate average_over_lines(const std::vector<FrameKind>& kinds);

/// The draws halfway between those across which the chance changes too fast to be interpolated,
/// where that matters to the average.
std::vector<double> draws_lacking(const std::vector<FrameKind>& kinds);

/// For each draw, how much a sampling error there moves the average. The kinds share their draws.
std::vector<double> weights_of_draws(const std::vector<FrameKind>& kinds);

/// Whether the chance has a peak that matters. There may then be others between the draws.
bool fails_in_bands(const std::vector<FrameKind>& kinds);

}  // namespace lrmsim
