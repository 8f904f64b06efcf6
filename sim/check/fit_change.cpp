#include "sim/check/fit_change.hpp"

#include <algorithm>
#include <cmath>

#include "sim/study/runner.hpp"

namespace lrmsim {
namespace {

/// The further trials may cost this much, or as much as the point's own if that is more.
constexpr double kMostProbeNanoseconds = 60e9;

/// Trials that neither run has used, one at a time.
class FitProbe {
 public:
  FitProbe(const Experiment& experiment, double first)
      : experiment_(experiment), next_(static_cast<std::uint64_t>(first)) {}

  bool next_fits() {
    Totals totals;
    experiment_.run(next_++, totals, false);
    return !experiment_.hopeless(totals);
  }

 private:
  const Experiment& experiment_;
  std::uint64_t next_;
};

/// Fisher's exact test: the chance that all misfits fall among the probe's trials, and none among
/// the baseline's `fitted`.
FitChange judge_lost_fit(FitProbe probe, double fitted, double affordable, double level) {
  const double trials = std::min(std::clamp(fitted, 200.0, 1000.0), std::floor(affordable));
  double misfits = 0;
  double chance = 1;
  for (std::uint64_t done = 0; done < static_cast<std::uint64_t>(trials); ++done) {
    if (interrupt_requested()) return FitChange::kUnknown;
    if (probe.next_fits()) continue;
    chance *= (trials - misfits) / (trials + fitted - misfits);
    misfits += 1;
    if (chance <= level) return FitChange::kReal;
  }
  return FitChange::kChance;
}

/// Of two equal runs, one lasts 1 / `level` times as long as the other with a chance of `level`.
FitChange judge_won_fit(FitProbe probe, double lasted, double fitted, double affordable,
                        double level) {
  const double needed = std::ceil(lasted / level) - fitted;
  if (needed > affordable) return FitChange::kUnknown;
  for (std::int64_t done = 0; done < static_cast<std::int64_t>(needed); ++done) {
    if (interrupt_requested()) return FitChange::kUnknown;
    if (!probe.next_fits()) return FitChange::kChance;
  }
  return FitChange::kReal;
}

}  // namespace

FitChange judge_fit_change(const Point& point, const StoredPoint& before, const StoredPoint& after,
                           double level) {
  const std::unique_ptr<Experiment> experiment = point.prepare();
  if (!experiment->fits_by_chance()) return FitChange::kReal;
  const FitProbe probe(*experiment, std::max(before.trials, after.trials));
  const double affordable =
      std::max(kMostProbeNanoseconds / point.trial_cost(), static_cast<double>(point.trials));
  return before.fits() ? judge_lost_fit(probe, before.trials, affordable, level)
                       : judge_won_fit(probe, before.trials, after.trials, affordable, level);
}

}  // namespace lrmsim
