#include "sim/workloads/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrmsim {

Metric rate_metric(std::string name, const Moments& m, double independent) {
  if (m.y == 0) return {std::move(name), {}, 0, 0};
  return {std::move(name), rate_interval(m, independent), m.x, m.y};
}

Metric mean_metric(std::string name, const Moments& m) {
  if (m.x == 0 && m.y == 0) return {std::move(name), {}, {}, 0};
  Estimate estimate = ratio_interval(m);
  estimate.low = std::max(estimate.low, 0.0);
  return {std::move(name), estimate, {}, m.y};
}

Metric count_metric(std::string name, const Moments& m) {
  Metric metric = mean_metric(std::move(name), m);
  metric.events = m.x;
  if (m.x == 0 && m.y > 0) metric.estimate = {0, 0, kMostUnseen / m.y};
  return metric;
}

Metric exact_metric(std::string name, double value) {
  return {std::move(name), Estimate{value, value, value}};
}

void give_wear_table(const Histogram& charge_v, double trials, const Sink& rows) {
  double cell = 0;
  for (const double total : charge_v.values)
    rows("wear", {{"cell", cell++}, {"charge_v", total / trials}});
}

Findings does_not_fit(std::vector<Metric> metrics, double needed_v, double max_v,
                      const std::string& advice) {
  const std::string status = "does_not_fit";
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
