#include "sim/workloads/metrics.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "sim/workloads/metric_catalog.hpp"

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

Metric ratio_metric(const std::string& name, const Totals& totals,
                    const std::function<double(double)>& rising) {
  const Moments& moments = totals.moments.at(name);
  if (moments.y == 0) return {name, {}, {}, 0};
  Estimate estimate = ratio_interval(moments);
  for (double* const end : {&estimate.value, &estimate.low, &estimate.high}) {
    if (!std::isnan(*end) && *end != HUGE_VAL) *end = rising(*end);
  }
  return {name, estimate, {}, moments.y};
}

void sort_as_declared(std::vector<Metric>& metrics) {
  std::multimap<const MetricInfo*, Metric> sorted;
  for (Metric& metric : metrics) {
    const MetricInfo* const info = find_metric_info(metric.name);
    if (info == nullptr)
      throw std::logic_error("metric_catalog.cpp does not declare " + metric.name);
    sorted.emplace(info, std::move(metric));
  }
  metrics.clear();
  for (auto& [info, metric] : sorted) metrics.push_back(std::move(metric));
}

}  // namespace lrmsim
