#include "sim/workloads/headroom.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/workloads/metrics.hpp"

namespace lrmsim {

std::vector<double> voltages_asked(const DeviceSettings& device, const TestWrite& write) {
  constexpr std::uint64_t kWrites = 128;
  // The window doubles as needed rather than being endless, since a stuck cell is pulsed across it.
  constexpr int kMostDoublings = 12;
  DeviceSettings wider = device;
  int doublings = 0;
  std::vector<double> asked;
  while (asked.size() < kWrites) {
    const double top = write(wider, Stream{0, asked.size()}.child("headroom"));
    if (top <= wider.reach_v() || doublings == kMostDoublings) {
      asked.push_back(top);
    } else {
      wider.max_v += wider.max_v - wider.erase_mean_v;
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

Findings does_not_fit(std::vector<Metric> metrics, double needed_v, double max_v,
                      const std::string& advice) {
  const Status status = Status::kDoesNotFit;
  for (Metric& metric : metrics) metric = {.name = metric.name, .status = status};
  // Rounded up to 0.01 V, but not by the rounding error of a float.
  needed_v = std::ceil(needed_v * 100 - std::abs(needed_v) * 5e-5) / 100;
  metrics.push_back(exact_metric("voltage_needed_v", needed_v));
  metrics.back().status = status;
  return {
      std::move(metrics), status,
      fmt::format("it needs {} V, and device.program.max_v is {} V{}", needed_v, max_v, advice)};
}

}  // namespace lrmsim
