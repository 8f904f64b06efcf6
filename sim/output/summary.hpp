#pragma once

#include <map>
#include <string>
#include <vector>

#include "sim/config/study.hpp"
#include "sim/study/scheduler.hpp"

namespace lrmsim {

/// Those of all the points, each once, the first point's main error rate first.
std::vector<std::string> headline_metrics(const Study& study);

/// The table that a run prints: a line for each point with its headline metrics, then the notes.
/// It does not repeat the study's warnings, which are shown before the run.
class Summary {
 public:
  explicit Summary(const Study& study);

  void add(const PointResult& result);
  std::string text() const;

  /// For a quiet run: the first note on a point that has figures, and how many others there are.
  std::vector<std::string> warnings() const;

  const std::map<std::string, std::size_t>& points_by_status() const { return points_by_status_; }

  /// Whether some point fitted the device.
  bool has_figures() const { return has_figures_; }

 private:
  const Study& study_;
  std::vector<std::string> metrics_;
  std::vector<std::vector<std::string>> rows_;
  std::vector<std::string> warned_;  ///< The points whose settings drew a warning.
  std::string notes_;
  std::string first_warning_;
  std::size_t warnings_ = 0;
  std::size_t notes_not_shown_ = 0;
  std::map<std::string, std::size_t> points_by_status_;
  bool has_figures_ = false;
  bool has_upper_bound_ = false;
};

}  // namespace lrmsim
