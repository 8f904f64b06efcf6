#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <mutex>
#include <utility>

#include "sim/config/document.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/config/sweep.hpp"
#include "sim/point/point.hpp"
#include "sim/solve/goal.hpp"

namespace lrmsim::config {

/// All that a study's points are read from. A point that solves keeps it, to read itself again with
/// other values of its key.
struct StudySource {
  StudySource(Document parsed, const std::filesystem::path& folder)
      : document(std::move(parsed)), sweep(document), files(folder, document.moved_files()) {}

  const Document document;
  const Sweep sweep;
  InputFiles files;
  std::mutex mutex;  ///< For `files`, once the study is made.
};

/// A point with a `solve` section, read at both ends of its range.
class SolvingPoint {
 public:
  /// `layers` point into `source`. Throws InputError.
  SolvingPoint(const std::shared_ptr<StudySource>& source, const Layers& layers, UsedNodes& used);
  SolvingPoint(const SolvingPoint&) = delete;
  SolvingPoint& operator=(const SolvingPoint&) = delete;

  const Goal& goal() const { return goal_; }
  const Point& point() const { return point_; }
  /// One for each end, without the key itself. Their remarks are those that hold at both, and point
  /// into this object.
  const std::array<Reading, 2>& readings() const { return readings_; }

 private:
  void keep_common_remarks();
  void hide_key();

  Goal goal_;
  Point point_;
  std::array<Node, 2> ends_;
  std::array<Reading, 2> readings_;
};

}  // namespace lrmsim::config
