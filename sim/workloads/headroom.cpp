#include "sim/workloads/headroom.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace lrmsim {

std::vector<double> voltages_asked(const DeviceSettings& device, const TestWrite& write) {
  constexpr std::uint64_t kWrites = 128;
  // The window doubles as needed rather than being endless, since a stuck cell is pulsed across it.
  constexpr int kMostDoublings = 12;
  DeviceSettings roomy = device;
  int doublings = 0;
  std::vector<double> asked;
  while (asked.size() < kWrites) {
    const double top = write(roomy, Stream{0, asked.size()}.child("headroom"));
    if (top <= roomy.reach_v() || doublings == kMostDoublings) {
      asked.push_back(top);
    } else {
      roomy.max_v += roomy.max_v - roomy.erase_mean_v;
      ++doublings;
    }
  }
  std::sort(asked.begin(), asked.end());
  return asked;
}

std::string finer_pulses(const DeviceSettings& device,
                         const std::function<bool(const DeviceSettings&)>& fits) {
  DeviceSettings finer = device;
  for (const double step_v : {0.2, 0.1, 0.05, 0.02}) {
    finer.step_v = step_v;
    if (step_v < device.step_v && fits(finer)) {
      return fmt::format("device.program.step_v: {}", step_v);
    }
  }
  return "";
}

}  // namespace lrmsim
