#include "sim/schemes/rank_spacing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrmsim {

void RankSpacing::declare(Parameters& p) {
  p.number({"margin_v", "How far a cell is programmed above the highest that it must exceed."},
           margin_v, {1e-4, 1000});
  p.number(
      {"floor_v", "Programs the lowest cells to this voltage, instead of leaving them erased."},
      floor_v, kAnyVoltage, "none");
}

void RankSpacing::check(const DeviceSettings& device) const {
  const double finest =
      2 * kVoltagePrecision * std::max(std::abs(device.max_v), std::abs(device.erase_mean_v));
  if (margin_v >= finest) return;
  throw InputError(
      fmt::format("voltages are held to a millionth of their range; raise scheme.margin_v to "
                  "{:g} V, or lower device.program.max_v",
                  finest));
}

}  // namespace lrmsim
