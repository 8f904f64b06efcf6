#pragma once

#include "sim/check/result_set.hpp"

namespace lrmsim {

enum class FitChange { kReal, kChance, kUnknown };

/// For a point that fits on just one side. A run ends at its first trial that does not fit, which
/// says little of how often that happens, so this runs more trials of `point`, the settings behind
/// `after`. `level` is the chance, at most, of kReal if nothing has changed. It is kUnknown if
/// that many trials would take too long, or after an interruption.
FitChange judge_fit_change(const Point& point, const StoredPoint& before, const StoredPoint& after,
                           double level);

}  // namespace lrmsim
