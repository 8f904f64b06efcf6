#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sim/config/study.hpp"

namespace lrmsim {

struct TimeRange {
  double least_s = 0;
  double most_s = 0;  ///< May be infinite.
};

/// What can be told of a point before it runs.
struct Outlook {
  TimeRange time;       ///< On one core.
  double serial_s = 0;  ///< The part that threads cannot share.
  double output_bytes = 0;
  /// Why it will or may not fit, or empty. It is absent if the time did not reach this point.
  std::optional<std::string> fit;
};

/// Takes a few seconds at most, unless one point is slow to prepare. It times as many points as it
/// can, and gives the others the range of those. `trials` has the number to run for each point.
std::vector<Outlook> look_ahead(const Study& study, std::span<const std::uint64_t> trials);

}  // namespace lrmsim
