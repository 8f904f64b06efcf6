#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "sim/solve/goal.hpp"

/// Where a metric that is known at a few values of the key, with intervals, crosses its limit.
namespace lrmsim {

/// What some trials at one value of the key gave.
struct Probe {
  double at = 0;
  bool fits = false;  ///< If not, it has no findings, and counts as missing the limit.
  Findings findings{};
  std::optional<Estimate> figure{};  ///< Of the goal's metric. No part of it is NaN.

  static Probe of(const Goal& goal, double at, const Experiment& experiment, const Totals& totals);

  bool meets(const Goal& goal) const { return figure && goal.meets(figure->value); }
  /// Whether the whole interval lies on one side of the limit.
  bool is_clear(const Goal& goal) const;
};

const Metric* find_metric(const Findings& findings, std::string_view name);

struct Crossing {
  /// The probes on either side of it.
  const Probe* met = nullptr;
  const Probe* missed = nullptr;
  /// The values at which the metric's interval holds the limit, and what interpolation may be off.
  Estimate estimate{};
  double sampling_width = 0;  ///< Of the interval without the second part.
  /// No probe on some side is clear, so that end of the interval is the end of the range.
  bool is_open = false;
};

/// The first crossing among `probes`, which rise in the key. A place where the scheme ceases to fit
/// counts only if there is no other.
std::optional<Crossing> find_crossing(const Goal& goal, std::span<const Probe> probes);

/// Where there is no crossing, the probe that comes closest to one. Null if none has a figure.
const Probe* closest_probe(const Goal& goal, std::span<const Probe> probes);

/// How a metric runs over the values tried, which tells where else to look for a crossing.
enum class Course {
  kTrend,  ///< It crosses between the ends, or is still nearing the limit at one of them.
  kTurn,   ///< It nears the limit within the range, and leaves it again.
  kLevel,  ///< Neither shows, so a narrow dip or peak could lie anywhere.
};

/// Whether `one` is nearer to the limit than `other`, intervals and all. Both have figures, on the
/// same side of it.
bool is_clearly_closer(const Goal& goal, const Probe& one, const Probe& other);

/// The probes that have a figure.
std::vector<const Probe*> with_figures(std::span<const Probe> probes);

Course course_of(const Goal& goal, std::span<const Probe> probes);

}  // namespace lrmsim
