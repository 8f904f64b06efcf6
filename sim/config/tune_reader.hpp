#pragma once

#include <deque>
#include <memory>
#include <span>
#include <vector>

#include "sim/config/tune_keys.hpp"
#include "sim/config/variants.hpp"

namespace lrmsim::config {

/// A point with a `tune` section, read at both ends of each range and at each choice.
class TuningPoint {
 public:
  /// `layers` point into `source`. Throws InputError.
  TuningPoint(const std::shared_ptr<StudySource>& source, const Layers& layers, UsedNodes& used);
  TuningPoint(const TuningPoint&) = delete;
  TuningPoint& operator=(const TuningPoint&) = delete;

  const Point& point() const { return points_.front(); }
  const Node& section() const { return *section_; }
  /// Those that the point uses.
  const std::vector<TunedKey>& keys() const { return tuning_.keys; }
  /// Without the tuned keys. The first has the settings of all, and the remarks that all make.
  /// They point into this object.
  std::span<const Reading> readings() const { return readings_; }
  /// On the values in the file that tuned ones replace.
  const std::vector<Remark>& replaced() const { return replaced_; }

 private:
  bool read_at(const Candidate& candidate);
  void find_start();
  void read_each_value();
  void keep_used_keys();
  void check_metrics(const Reading& own) const;
  void merge_readings(Reading own);

  StudySource& source_;
  const Layers& layers_;
  UsedNodes& used_;
  const Node* section_ = nullptr;
  Tuning tuning_;
  std::vector<KeyEntry> entries_;
  std::deque<std::vector<Node>> values_;
  std::vector<Point> points_;
  std::vector<Reading> readings_;
  std::vector<Remark> replaced_;
  std::string refusal_;  ///< Of the last candidate that was refused.
  std::string bad_key_;  ///< The key whose value alone was the cause, if any.
};

}  // namespace lrmsim::config
