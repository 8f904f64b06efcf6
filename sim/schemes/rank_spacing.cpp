#include "sim/schemes/rank_spacing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrmsim {
namespace {

double finest_gap_v(const DeviceSettings& device) {
  return 2 * kVoltagePrecision * std::max(std::abs(device.max_v), std::abs(device.erase_mean_v));
}

}  // namespace

void RankSpacing::declare(Parameters& p, const DeviceSettings& device) {
  constexpr Bounds kGap{1e-4, 1000};
  p.when(!spreads, "no scheme.write: spread", [&] {
    p.number({"margin_v", "How far a cell is programmed above the highest that it must exceed."},
             margin_v, kGap);
  });
  p.number(
      {"floor_v", "Programs the lowest cells to this voltage, instead of leaving them erased."},
      floor_v, kAnyVoltage, "none");
  p.when(spreads, "scheme.write: spread", [&] {
    p.number({"top_v", "The target of the highest cell of a chain.", kRequired}, top_v,
             kAnyVoltage);
    p.number({"widest_gap_v",
              "Limits the gaps. A chain that is then too short to fill the window is raised to "
              "its top."},
             widest_gap_v, kGap, "none");
    p.check("top_v", [&] {
      const bool floored = floor_v && *floor_v > device.erase_mean_v;
      const double bottom = floored ? *floor_v : device.erase_mean_v;
      if (top_v > bottom) return;
      throw InputError(fmt::format("a top of {:g} V leaves no window; set it above {}, {:g} V",
                                   top_v, floored ? "scheme.floor_v" : "device.erase.mean_v",
                                   bottom));
    });
  });
}

void RankSpacing::review(Parameters& p, const DeviceSettings& device, std::size_t states) const {
  if (!widest_gap_v) return;
  const double erased_bottom = 2 * device.erase_mean_v - device.erased_top_v();
  const double window = top_v - std::max(erased_bottom, floor_v.value_or(erased_bottom));
  const double even = window / static_cast<double>(states - 1);
  if (*widest_gap_v < even) return;
  p.idle("scheme.widest_gap_v",
         fmt::format("the window leaves no gap wider than {:.3g} V; lower it, or remove it", even));
}

void RankSpacing::check(const DeviceSettings& device) const {
  const double finest = finest_gap_v(device);
  if ((spreads ? widest_gap_v.value_or(finest) : margin_v) >= finest) return;
  throw InputError(
      fmt::format("voltages are held to a millionth of their range; raise scheme.{} to "
                  "{:g} V, or lower device.program.max_v",
                  spreads ? "widest_gap_v" : "margin_v", finest));
}

double RankSpacing::least_gap_v(const DeviceSettings& device) const {
  return spreads ? finest_gap_v(device) : margin_v;
}

double RankSpacing::highest_v(const DeviceSettings& device, std::size_t states) const {
  const double erased = device.erased_top_v();
  const double lowest = std::max(erased, floor_v.value_or(erased));
  const auto gaps = static_cast<double>(states - 1);
  if (!spreads) return lowest + gaps * (margin_v + device.most_overshoot_v());
  // A chain passes the top only if its overshoots alone, of half a pulse each, take it there.
  return std::max(top_v, lowest + gaps * device.mean_overshoot_v()) + device.most_overshoot_v();
}

}  // namespace lrmsim
