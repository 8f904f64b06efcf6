#pragma once

#include <optional>

#include "models/device_settings.hpp"

namespace lrmsim {

/// The keys that the rank schemes share.
struct RankSpacing {
  double margin_v = 0.15;
  std::optional<double> floor_v;

  void declare(Parameters& parameters);
  /// Throws InputError if the margin would be lost in the rounding of the device's voltages.
  void check(const DeviceSettings& device) const;
};

}  // namespace lrmsim
