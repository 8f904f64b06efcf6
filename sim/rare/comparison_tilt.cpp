#include "sim/rare/comparison_tilt.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/math/portable.hpp"
#include "sim/rare/proposal.hpp"

namespace lrmsim {
namespace {

/// Below this, a tilted uniform number differs from an even one by less than a float resolves.
constexpr double kLeastUniformTilt = 1e-7;

/// ln of the sum of exp(logs[i]) over the group.
double log_sum(FailureModes::Group group, std::span<const double> logs) {
  if (group.size() == 1) return logs[group[0]];
  double top = logs[group[0]];
  for (const std::uint32_t i : group) top = std::max(top, logs[i]);
  constexpr double kLostInRounding = -37;
  double sum = 0;
  for (const std::uint32_t i : group) {
    if (logs[i] - top > kLostInRounding) sum += portable::exp(logs[i] - top);
  }
  return top + portable::log(sum);
}

/// Where a convex function is least in (0, end), to 1% of that, by golden section.
template <class Function>
double least_of(const Function& function, double end) {
  constexpr double kShort = 0.3819660112501051;
  double low = 0;
  double high = end;
  double best = kShort * end;
  double least = function(best);
  while (high - low > end / 50) {
    const double next = low + high - best;
    const double value = function(next);
    const double worse = value < least ? best : next;
    if (value < least) {
      best = next;
      least = value;
    }
    (worse < best ? low : high) = worse;
  }
  return best;
}

}  // namespace

ComparisonTilt::ComparisonTilt(BiasedDraws& draws, std::size_t first_axis, Stream stream)
    : draws_(&draws),
      base_(draws.cells()),
      uniform_(stream.child("uniform"), Distribution::kUniform),
      normal_(stream.child("normal"), Distribution::kNormal),
      laplace_(stream.child("laplace"), Distribution::kLaplace) {
  for (std::size_t index = first_axis; index < draws.axes().size(); ++index) {
    const RareDraw& draw = draws.axes()[index];
    axes_.push_back({index, draw.distribution, draw.per_read, base_});
  }
  // So that probing them needs no new write.
  std::stable_partition(axes_.begin(), axes_.end(), std::mem_fn(&Axis::per_read));
}

void ComparisonTilt::measure(const Probe& probe) {
  std::vector<std::vector<float>> kept;
  for (const Axis& axis : axes_) {
    const std::span<float> values = draws_->all(axis.index);
    kept.emplace_back(values.begin(), values.end());
    std::ranges::fill(values, axis.mean());
  }
  probe(true, base_);
  for (Axis& axis : axes_) {
    std::ranges::fill(draws_->all(axis.index), 1);
    probe(!axis.per_read, axis.slope_v);
    add_scaled(axis.slope_v, {-1}, base_.data());
    for (float& slope : axis.slope_v) slope /= 1 - axis.mean();
    std::ranges::fill(draws_->all(axis.index), axis.mean());
  }
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    std::ranges::copy(kept[i], draws_->all(axes_[i].index).begin());
  }
}

/// The greatest tilt worth trying, or 0 if no number moves the word.
double ComparisonTilt::steepest() const {
  // A Laplace number has no moment from a tilt of 1 on. Two normal ones at 12 are as rare as 1e-64.
  // A uniform one at 100 keeps to a hundredth of its range.
  double volts = 0;
  for (const Axis& axis : axes_) {
    const double most = axis.distribution == Distribution::kLaplace ? 1 : axis.bounded() ? 100 : 12;
    for (const float slope : std::span(axis.slope_v).subspan(origin_, rising_.size())) {
      volts = std::max(volts, std::abs(slope) / most);
    }
  }
  return volts > 0 ? 1 / volts : 0;
}

/// ln of the mean of exp(tilt * the cell's deviation from its base).
double ComparisonTilt::log_moment(std::size_t cell, double tilt) const {
  double normal = 0;
  double inverse = 1;  // Of the other numbers' moments.
  for (const Axis& axis : axes_) {
    const double t = tilt * axis.slope_v[cell];
    if (axis.distribution == Distribution::kLaplace) {
      inverse *= 1 - t * t;
    } else if (!axis.bounded()) {
      normal += t * t / 2;
    } else if (std::abs(t) > kLeastUniformTilt) {
      const double half = portable::exp(t / 2);
      inverse *= t / (half - 1 / half);
    }
  }
  return inverse == 1 ? normal : normal - portable::log(inverse);
}

double ComparisonTilt::log_bound(const FailureModes& comparisons, double tilt) {
  for (std::size_t i = 0; i < rising_.size(); ++i) {
    const double moment = log_moment(origin_ + i, tilt);
    rising_[i] = moment + tilt * base_[origin_ + i];
    falling_[i] = moment - tilt * base_[origin_ + i];
  }
  return log_total(comparisons);
}

double ComparisonTilt::log_total(const FailureModes& comparisons) {
  shares_.clear();
  for (const FailureModes::Mode& mode : comparisons.all()) {
    shares_.push_back(log_sum(comparisons.group(mode, 0), rising_) +
                      log_sum(comparisons.group(mode, 1), falling_));
  }
  return log_sum(all_comparisons_, shares_);
}

double ComparisonTilt::aim(const FailureModes& comparisons, std::size_t origin, std::size_t cells) {
  origin_ = origin;
  rising_.resize(cells);
  falling_.resize(cells);
  all_comparisons_.resize(comparisons.all().size());
  std::iota(all_comparisons_.begin(), all_comparisons_.end(), 0);
  const double end = steepest();
  constexpr double kAsGoodAsInfinite = 1e9;
  tilt_ = end > 0 ? least_of([&](double tilt) { return log_bound(comparisons, tilt); }, end)
                  : kAsGoodAsInfinite;
  log_bound_ = log_bound(comparisons, tilt_);
  if (end == 0 || log_bound_ >= 0) tilt_ = 0;
  return portable::exp(std::min(log_bound_, 0.0));
}

std::size_t ComparisonTilt::pick(FailureModes::Group group, std::span<const double> logs) {
  if (group.size() == 1) return group[0];
  const double total = log_sum(group, logs);
  double left = uniform_.take(1)[0];
  for (const std::uint32_t i : group) {
    left -= portable::exp(logs[i] - total);
    if (left < 0) return i;
  }
  return group.back();
}

/// A number whose density is nature's times exp(tilt * x).
float ComparisonTilt::tilted(Distribution distribution, double tilt) {
  if (distribution == Distribution::kNormal) return static_cast<float>(tilt + normal_.take(1)[0]);
  if (distribution == Distribution::kUniform) {
    double x = uniform_.take(1)[0];
    if (std::abs(tilt) > kLeastUniformTilt) {
      const double depth = -portable::log(1 - x * (1 - portable::exp(-std::abs(tilt)))) / tilt;
      x = tilt > 0 ? 1 - depth : -depth;
    }
    return static_cast<float>(pinned_ ? std::round(x) : x);
  }
  const double sign = uniform_.take(1)[0] < (1 + tilt) / 2 ? 1 : -1;
  return static_cast<float>(std::abs(laplace_.take(1)[0]) / (sign - tilt));
}

/// Most tilted numbers fall short of an error, or overshoot it and weigh next to nothing. So this
/// draws many, keeps one by its promise, and returns the factor that makes up for that choice.
double ComparisonTilt::bias_pair(std::size_t lower, std::size_t upper) {
  constexpr double kLeastPromise = 0.005;
  const std::size_t candidates = std::min<std::size_t>(12 + rising_.size(), 256);
  std::vector<float> numbers(2 * axes_.size());
  double total = 0;
  double kept = 0;
  for (std::size_t candidate = 0; candidate < candidates; ++candidate) {
    double excess_v = base_[lower] - base_[upper];
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      const Axis& axis = axes_[i / 2];
      const double slope = i % 2 == 0 ? axis.slope_v[lower] : -axis.slope_v[upper];
      numbers[i] = tilted(axis.distribution, tilt_ * slope);
      excess_v += slope * (numbers[i] - axis.mean());
    }
    const double promise = kLeastPromise + (excess_v > 0 ? portable::exp(-tilt_ * excess_v) : 0);
    total += promise;
    if (uniform_.take(1)[0] * total >= promise) continue;
    kept = promise;
    for (std::size_t i = 0; i < numbers.size(); ++i) {
      draws_->all(axes_[i / 2].index)[i % 2 == 0 ? lower : upper] = numbers[i];
    }
  }
  return total / static_cast<double>(candidates) / kept;
}

double ComparisonTilt::bias(const FailureModes& comparisons) {
  for (const Axis& axis : axes_) {
    if (!pinned_ || !axis.bounded()) continue;
    for (float& x : draws_->all(axis.index).subspan(origin_, rising_.size())) x = std::round(x);
  }
  if (tilt_ == 0) return 1;
  double factor = 1;
  if (uniform_.take(1)[0] >= kNaturalShare) {
    const FailureModes::Mode& mode = comparisons.all()[pick(all_comparisons_, shares_)];
    const std::size_t lower = pick(comparisons.group(mode, 0), rising_);
    const std::size_t upper = pick(comparisons.group(mode, 1), falling_);
    factor = bias_pair(origin_ + lower, origin_ + upper);
  }
  // Over all comparisons and cells that might have been picked, the tilted density over nature's is
  // the bound's sum with the voltages that came about, over the bound.
  for (std::size_t i = 0; i < rising_.size(); ++i) {
    double volts = base_[origin_ + i];
    for (const Axis& axis : axes_) {
      volts +=
          double{axis.slope_v[origin_ + i]} * (draws_->all(axis.index)[origin_ + i] - axis.mean());
    }
    rising_[i] = tilt_ * volts;
    falling_[i] = -rising_[i];
  }
  const double ratio = portable::exp(log_total(comparisons) - log_bound_);
  return factor / (kNaturalShare + (1 - kNaturalShare) * ratio);
}

}  // namespace lrmsim
