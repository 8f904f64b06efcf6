#pragma once

#include <span>
#include <vector>

#include "models/device_settings.hpp"

namespace lrmsim {

/// Where a tally's levels and thresholds stand.
struct TallyLevels {
  std::vector<double> verify_v;
  std::vector<double> read_v;  ///< With references, those for fresh cells.

  // For thresholds that follow reference cells: those for aged cells, and what a full cell reads
  // through the ladder when it is fresh and when it is aged.
  std::vector<double> aged_read_v{};
  double fresh_full_v = 0;
  double aged_full_v = 0;
};

/// Evenly from the erased cells to the ceiling, but no closer than one pulse could jump.
std::vector<double> even_levels(const DeviceSettings& device, std::size_t count);

/// In the middle of the gaps between the levels as they are written.
std::vector<double> middle_thresholds(const DeviceSettings& device,
                                      std::span<const double> verify_v);

/// What a tally is set up to stand.
struct TallyDuty {
  double wear = 0;
  Duration age{};
  bool follows_references = false;
  /// How many more full cells than cells of the level below spoil a read by crossing the top
  /// threshold.
  double full_cells_at_risk = 1;
};

/// Measures test cells when fresh and when aged, as a maker would, and puts the levels and
/// thresholds as many standard deviations apart as the window allows. The test cells do not depend
/// on the study's seed. If `verify_v` is given, only the thresholds are placed.
TallyLevels place_levels(const DeviceSettings& device, const TallyDuty& duty, std::size_t count,
                         std::vector<double> verify_v);

}  // namespace lrmsim
