#pragma once

#include <vector>

#include "sim/rare/cell_shift.hpp"
#include "sim/rare/leak_meter.hpp"
#include "sim/rare/pair_shift.hpp"

namespace lrmsim {

/// How near each pair of a rank counter comes to failing by leakage alone, from one erase to the
/// next. A pair can fail once it has closed by the margin. How far it closes depends on its two
/// numbers for leakage, and on the charge that its cells gain and hold. That is set by the erase of
/// many cells, so a forecast holds only near the erase that it was made with.
class LeakForecast {
 public:
  static constexpr float kLeaky = 4;

  /// From two branches that end together: with leakage numbers of 0, and of kLeaky.
  LeakForecast(const FailureModes& modes, const DeviceSettings& device, double margin_v,
               const LeakMeter& average, const LeakMeter& leaky);

  /// Needs the lowest cells to have been traced in `average`.
  void aim_erase(std::size_t cells, CellShift& shift) const;
  void aim_leakage(PairShift& shift) const { shift.aim(pairs_, hazards_); }

 private:
  double level_sigmas_;  ///< A margin and a mean overshoot, in deviations of the erase.
  std::vector<std::array<std::size_t, 2>> pairs_;
  std::vector<PairShift::Hazard> hazards_;
  std::vector<LeakMeter::LowestCells> lowest_cells_;  ///< By hazard.
};

}  // namespace lrmsim
