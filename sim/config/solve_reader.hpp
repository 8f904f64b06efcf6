#pragma once

#include <array>
#include <memory>

#include "sim/config/variants.hpp"

namespace lrmsim::config {

/// A point with a `solve` section, read at both ends of its range.
class SolvingPoint {
 public:
  /// `layers` point into `source`. Throws InputError.
  SolvingPoint(const std::shared_ptr<StudySource>& source, const Layers& layers, UsedNodes& used);
  SolvingPoint(const SolvingPoint&) = delete;
  SolvingPoint& operator=(const SolvingPoint&) = delete;

  const Goal& goal() const { return goal_; }
  const Point& point() const { return point_; }
  /// One for each end, without the key itself. The first has the remarks that hold at both. They
  /// point into this object.
  const std::array<Reading, 2>& readings() const { return readings_; }

 private:
  Goal goal_;
  Point point_;
  std::array<Node, 2> ends_;
  std::array<Reading, 2> readings_;
};

}  // namespace lrmsim::config
