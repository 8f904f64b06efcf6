#pragma once

#include <functional>
#include <vector>

#include "core/random/stream.hpp"
#include "models/device_settings.hpp"
#include "sim/workloads/experiment.hpp"

/// Whether a scheme's levels fit under the device's ceiling, and what to change if not.
namespace lrmsim {

/// Writes something into fresh cells, and returns the highest voltage that it asked for.
using TestWrite = std::function<double(const DeviceSettings& device, Stream stream)>;

/// What many test writes ask for when no ceiling is in their way, in rising order. It does not
/// depend on the study's seed.
std::vector<double> voltages_asked(const DeviceSettings& device, const TestWrite& write);

/// The coarsest round step under the device's with which `fits` holds, as the user would write it;
/// empty if there is none. Finer pulses overshoot less, so levels can stand closer.
std::string finer_pulses(const DeviceSettings& device,
                         const std::function<bool(const DeviceSettings&)>& fits);

inline constexpr std::string_view kNothingFits =
    "; raise that, or use a scheme with fewer or closer levels";

/// The same metrics without figures, and then `voltage_needed_v`.
Findings does_not_fit(std::vector<Metric> metrics, double needed_v, double max_v,
                      const std::string& advice);

}  // namespace lrmsim
