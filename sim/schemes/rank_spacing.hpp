#pragma once

#include <cstddef>
#include <optional>

#include "models/device_settings.hpp"

namespace lrmsim {

/// The keys that the rank schemes share.
struct RankSpacing {
  double margin_v = 0.15;
  std::optional<double> floor_v;
  /// For storage: each chain of cells shares out the headroom under top_v, and margin_v is not
  /// used.
  bool spreads = false;
  double top_v = 0;
  std::optional<double> widest_gap_v{};

  /// The scheme sets `spreads` first.
  void declare(Parameters& parameters, const DeviceSettings& device);
  void review(Parameters& parameters, const DeviceSettings& device, std::size_t states) const;
  /// Throws InputError if a gap would be lost in the rounding of the device's voltages.
  void check(const DeviceSettings& device) const;

  /// No cell's target is closer than this to a cell that it must exceed.
  double least_gap_v(const DeviceSettings& device) const;
  /// About the most that a chain of this many states is written to.
  double highest_v(const DeviceSettings& device, std::size_t states) const;
};

}  // namespace lrmsim
