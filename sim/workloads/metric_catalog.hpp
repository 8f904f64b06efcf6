#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lrmsim {

/// All that is known of a metric before a study runs. The reference page, the report and `check`
/// take it from here.
struct MetricInfo {
  enum Kind { kRate, kMean, kCount, kExact, kOwn };
  enum Better { kLower = -1, kNeither = 0, kHigher = 1 };

  std::string_view group;
  std::string_view name;  ///< N stands for a number.
  Kind kind;
  std::string_view unit;
  Better better;
  std::string_view help;
};

std::span<const MetricInfo> metric_catalog();

/// Null if no such metric is declared.
const MetricInfo* find_metric_info(std::string_view name);

/// The page docs/metrics.md.
std::string metric_reference();

}  // namespace lrmsim
