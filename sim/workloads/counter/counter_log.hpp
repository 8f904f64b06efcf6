#pragma once

#include <array>
#include <vector>

#include "core/stats/series.hpp"
#include "sim/workloads/counter/verdict.hpp"

namespace lrmsim {

/// Verdicts, counted. They may carry importance weights.
struct VerdictCount {
  double all = 0;
  double earlier = 0;
  double later = 0;
  double lost = 0;
  double wrong_digits = 0;

  void add(const Verdict& verdict, double weight = 1) {
    all += 1;
    wrong_digits += weight * static_cast<double>(verdict.wrong_digits);
    if (verdict.right()) return;
    (verdict.kind == Verdict::Kind::kLost      ? lost
     : verdict.kind == Verdict::Kind::kEarlier ? earlier
                                               : later) += weight;
  }

  VerdictCount& operator+=(const VerdictCount& other) {
    all += other.all;
    earlier += other.earlier;
    later += other.later;
    lost += other.lost;
    wrong_digits += other.wrong_digits;
    return *this;
  }

  double silent() const { return earlier + later; }
  double wrong() const { return silent() + lost; }
};

/// How far wrong counts landed, by Verdict::distance_bin.
struct Distances {
  Histogram near;
  Histogram far;

  void add(const Verdict& verdict) {
    if (verdict.silent()) (verdict.far ? far : near)[verdict.distance_bin] += 1;
  }
};

/// What one trial of a counter saw. Its size does not grow with the increments.
struct CounterLog {
  static constexpr LogBins kLatencyBins{7};
  static constexpr std::array<std::string_view, 4> kStages{"idle", "push", "erase", "rewrite"};
  static constexpr std::array<std::string_view, 5> kRecoveries{"old", "earlier", "later", "none",
                                                               "new"};

  /// The running totals at the end of a span of the timeline.
  struct Moment {
    double increments = 0;
    double time_s = 0;
    double reads = 0;
    double misreads = 0;
    double erases = 0;
    double wear = 0;
  };

  std::uint64_t increments = 0;  ///< Begun.
  /// Those up to the latest erase, with any that the first write stood for.
  std::uint64_t increments_erased = 0;
  VerdictCount reads;
  VerdictCount recalls;
  VerdictCount bakes;
  /// By Controller::Stage, then by Verdict::Kind against the old count, or last for the new one.
  std::array<std::array<double, kRecoveries.size()>, kStages.size()> recoveries{};
  /// The most that a block had met since its erase when it was read.
  double most_hours = 0;
  double most_reads = 0;
  double scrubs = 0;
  double wraps = 0;  ///< Increments that took the count from its last value to 0.
  Distances misread_distances;
  Distances recovery_distances;
  Histogram latency;  ///< In nanoseconds.
  double latency_sum_ns = 0;
  double latency_max_ns = 0;
  double erasing_increments = 0;  ///< Those that found the cells full, and were finished.
  double erasing_latency_sum_ns = 0;
  std::vector<Moment> timeline;
  bool failed = false;
  bool worn_out = false;
};

}  // namespace lrmsim
