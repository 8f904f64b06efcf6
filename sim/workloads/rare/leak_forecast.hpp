#pragma once

#include <vector>

#include "sim/rare/cell_shift.hpp"
#include "sim/rare/pair_shift.hpp"
#include "sim/workloads/rare/leak_meter.hpp"

namespace lrmsim {

/// How near each pair of a rank counter comes to failing by leakage alone, from one erase to the
/// next. A pair can fail once it has closed by the margin. How far it closes depends on its two
/// numbers for leakage, and on how high it stands, which is set by the erase of a cell beneath it.
class LeakForecast {
 public:
  // The numbers of all cells in a rehearsal.
  static constexpr float kLeaky = 4;
  static constexpr float kLowErase = 1;
  static constexpr float kHighErase = 3.5;

  /// Two branches that end together: with leakage numbers of 0, and of kLeaky.
  struct Rehearsal {
    LeakMeter average;
    LeakMeter leaky;
  };

  LeakForecast(const FailureModes& modes, const DeviceSettings& device, double margin_v,
               const Rehearsal& low, const Rehearsal& high);

  void aim_erase(CellShift& shift) const;
  /// `erase` holds the cells' numbers, or is empty if the erase has no spread.
  void aim_leakage(std::span<const float> erase, PairShift& shift);

 private:
  struct Threat {
    std::size_t pair;
    PairShift::Hazard low, high;
    LeakMeter::Feet feet;

    /// With the deepest foot's number at `erase`.
    PairShift::Hazard at(double erase) const;
  };

  /// How much higher than the deepest foot this one must be erased, to lift the pair as far.
  double handicap(const Threat& threat, const LeakMeter::Foot& foot) const {
    return level_sigmas_ * (threat.feet[0].levels - foot.levels);
  }

  double level_sigmas_;  ///< A margin and a mean overshoot, in deviations of the erase.
  std::vector<Threat> threats_;
  std::vector<PairShift::Pair> pairs_;
};

}  // namespace lrmsim
