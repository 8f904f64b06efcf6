#pragma once

#include <string_view>

namespace lrmsim {

/// A Tilt can put a bounded quantity at an edge of its range. Under a name that starts with this,
/// it gets a 0 for each cell, and writes -1 for the least value or 1 for the greatest.
inline constexpr std::string_view kEdgeOf = "edge of ";

/// How far a cell's last pulse takes it past its verify level: from nothing to one step.
inline constexpr std::string_view kOvershootEdge = "edge of overshoot";

}  // namespace lrmsim
