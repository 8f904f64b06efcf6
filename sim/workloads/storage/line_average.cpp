#include "sim/workloads/storage/line_average.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// A frame's errors are about normal, so this is nearly linear in the line's draw.
double probit(Chance chance) {
  return chance.yes < chance.no ? -normal_tail_inverse(chance.yes) : normal_tail_inverse(chance.no);
}

double share_of_lines(double from, double to) {
  return from + to > 0 ? normal_tail(from) - normal_tail(to)
                       : normal_tail(-to) - normal_tail(-from);
}

/// The chances of one kind, interpolated as probits. Segment i lies between draws i and i + 1, and
/// each integral is over the normal distribution, times the kind's share.
class FailureCurve {
 public:
  explicit FailureCurve(const FrameKind& kind) : kind_(&kind), z_(kind.draws) {
    for (const SampledChance& chance : kind.chances) probits_.push_back(probit(chance.value));
  }

  std::size_t segments() const { return z_.size() - 1; }
  double jump(std::size_t i) const { return std::abs(probits_[i + 1] - probits_[i]); }

  double total() const {
    return segments() == 0 ? with_one(kind_->chances[0].value) : over(0, segments());
  }

  /// What the total gains if the chance at one draw is another.
  double change(std::size_t draw, Chance chance) {
    if (segments() == 0) return with_one(chance) - total();
    const std::size_t first = draw - std::min<std::size_t>(draw, 3);
    const std::size_t end = std::min(draw + 3, segments());
    const double before = over(first, end);
    const double was = std::exchange(probits_[draw], probit(chance));
    const double after = over(first, end);
    probits_[draw] = was;
    return after - before;
  }

  /// The least and the most that a segment holds, if the chance only rises or falls across it.
  std::pair<double, double> as_step(std::size_t i) const {
    const double lines = kind_->share * share_of_lines(z_[i], z_[i + 1]);
    const auto [least, most] = std::minmax(probits_[i], probits_[i + 1]);
    return {lines * normal_tail(-least), lines * normal_tail(-most)};
  }

  /// A segment with the error of its interpolation. A smooth one bends as much as one of its ends,
  /// or in between.
  Estimate segment(std::size_t i) const {
    const auto [least, most] = std::minmax({bend(i), bend(i + 1)});
    const auto [low, high] = jump(i) > kSmoothJump
                                 ? as_step(i)
                                 : std::pair(cubic(i, most, most), cubic(i, least, least));
    return {cubic(i, bend(i), bend(i + 1)), low, high};
  }

  /// The word lines beyond the outermost draws.
  double unstudied() const {
    return segments() == 0 ? 0 : kind_->share * (normal_tail(-z_.front()) + normal_tail(z_.back()));
  }

  static constexpr double kSmoothJump = 4;

 private:
  double with_one(Chance chance) const { return kind_->share * chance.yes; }

  double over(std::size_t first, std::size_t end) const {
    double sum = 0;
    for (std::size_t i = first; i < end; ++i) sum += cubic(i, bend(i), bend(i + 1));
    return sum;
  }

  /// The second derivative at a draw, or 0 next to a certainty or a step.
  double bend(std::size_t at) const {
    constexpr double kCertain = 36.9;
    if (segments() < 2) return 0;
    at = std::clamp<std::size_t>(at, 1, segments() - 1);
    const bool certain = std::any_of(&probits_[at - 1], &probits_[at + 1] + 1,
                                     [](double probit) { return std::abs(probit) > kCertain; });
    if (certain || std::max(jump(at - 1), jump(at)) > 2 * kSmoothJump) return 0;
    const auto slope = [&](std::size_t i) {
      return (probits_[i + 1] - probits_[i]) / (z_[i + 1] - z_[i]);
    };
    return 2 * (slope(at) - slope(at - 1)) / (z_[at + 1] - z_[at - 1]);
  }

  /// By Simpson's rule, under the cubic with these second derivatives at the segment's ends.
  double cubic(std::size_t i, double left, double right) const {
    constexpr int kSteps = 16;
    constexpr double kMostOvershoot = 0.5;
    const double width = z_[i + 1] - z_[i];
    const auto [least, most] = std::minmax(probits_[i], probits_[i + 1]);
    double sum = 0;
    double weights = 0;
    for (int step = 0; step <= kSteps; ++step) {
      const double t = static_cast<double>(step) / kSteps;
      const double curved = std::lerp(probits_[i], probits_[i + 1], t) -
                            width * width * t * (1 - t) * ((2 - t) * left + (1 + t) * right) / 6;
      const double weight =
          (step % kSteps == 0 ? 1 : 2 + step % 2 * 2) * normal_density(z_[i] + t * width);
      sum +=
          weight * normal_tail(-std::clamp(curved, least - kMostOvershoot, most + kMostOvershoot));
      weights += weight;
    }
    return kind_->share * share_of_lines(z_[i], z_[i + 1]) * sum / weights;
  }

  const FrameKind* kind_;
  std::vector<double> z_;
  std::vector<double> probits_;
};

double total_of(const std::vector<FrameKind>& kinds) {
  double sum = 0;
  for (const FrameKind& kind : kinds) sum += FailureCurve(kind).total();
  return sum;
}

/// The share of the word lines that lie nearer to this draw than to another.
double lines_at(const FrameKind& kind, std::size_t i) {
  const std::vector<double>& z = kind.draws;
  return kind.share * share_of_lines((z[i - std::min<std::size_t>(i, 1)] + z[i]) / 2,
                                     (z[i] + z[std::min(i + 1, z.size() - 1)]) / 2);
}

}  // namespace

Estimate average_over_lines(const std::vector<FrameKind>& kinds) {
  const double value = std::min(total_of(kinds), 1.0);
  const auto log_of_fall = [&](double fall) {
    return value > 0 ? -portable::log(std::clamp(1 - fall / value, 1e-300, 1.0)) : 0;
  };
  // The sampling errors add in quadrature. Each chance is skewed like a lognormal number, so their
  // average tends to lie too high, and its lower side is taken on the scale of logarithms.
  double rise = 0;
  double log_fall = 0;
  double bias = 0;
  double may_lack = 0;
  double may_exceed = 0;
  for (const FrameKind& kind : kinds) {
    FailureCurve curve(kind);
    for (std::size_t i = 0; i < kind.chances.size(); ++i) {
      constexpr double kNudge = 1e-3;
      const auto& [seen, low, high] = kind.chances[i];
      rise = std::hypot(rise, std::max(curve.change(i, high), 0.0));
      double one = log_of_fall(-curve.change(i, low));
      if (value > 0 && low.yes >= 1e-290 && seen.yes <= 0.5) {
        const double less = kNudge * seen.yes;
        const double share = std::clamp(
            -curve.change(i, {seen.yes - less, seen.no + less}) / kNudge / value, 0.0, 1.0);
        const double own = portable::log(seen.yes / low.yes);
        one = std::max(one, share * own);
        bias += share * (1 - share) * own * own / (2 * 1.96 * 1.96);
      }
      log_fall = std::hypot(log_fall, one);
    }
    // The errors of interpolation may all lie to one side.
    may_lack += curve.unstudied();
    for (std::size_t i = 0; i < curve.segments(); ++i) {
      const Estimate part = curve.segment(i);
      may_lack += std::max(part.high - part.value, 0.0);
      may_exceed += std::max(part.value - part.low, 0.0);
    }
  }
  return {value, value * portable::exp(-log_fall - bias - log_of_fall(may_exceed)),
          std::min(value + rise + may_lack, 1.0)};
}

std::vector<double> draws_lacking(const std::vector<FrameKind>& kinds) {
  constexpr double kNegligible = 0.002;
  const double total = total_of(kinds);
  std::vector<double> lacking;
  for (const FrameKind& kind : kinds) {
    const FailureCurve curve(kind);
    for (std::size_t i = 0; i < curve.segments(); ++i) {
      const auto [least, most] = curve.as_step(i);
      if (curve.jump(i) > FailureCurve::kSmoothJump / 2 && most - least > kNegligible * total)
        lacking.push_back((kind.draws[i] + kind.draws[i + 1]) / 2);
    }
  }
  return lacking;
}

std::vector<double> weights_of_draws(const std::vector<FrameKind>& kinds) {
  const double total = total_of(kinds);
  std::vector<double> weights(kinds[0].draws.size());
  for (const FrameKind& kind : kinds) {
    for (std::size_t i = 0; total > 0 && i < weights.size(); ++i) {
      const Chance chance = kind.chances[i].value;
      weights[i] += lines_at(kind, i) * chance.yes * chance.no / total;
    }
  }
  return weights;
}

bool fails_in_bands(const std::vector<FrameKind>& kinds) {
  constexpr double kNotable = 0.01;
  constexpr double kLeastProminence = 2;
  const double total = total_of(kinds);
  for (const FrameKind& kind : kinds) {
    for (auto peak = kind.chances.begin(); peak != kind.chances.end(); ++peak) {
      const auto is_lower = [&](const SampledChance& other) {
        return kLeastProminence * other.high.yes < peak->low.yes;
      };
      const auto i = static_cast<std::size_t>(peak - kind.chances.begin());
      if (lines_at(kind, i) * peak->value.yes > kNotable * total &&
          std::any_of(kind.chances.begin(), peak, is_lower) &&
          std::any_of(peak, kind.chances.end(), is_lower))
        return true;
    }
  }
  return false;
}

}  // namespace lrmsim
