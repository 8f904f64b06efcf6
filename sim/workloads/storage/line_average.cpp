#include "sim/workloads/storage/line_average.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// A frame's errors are about normal, so this is nearly linear in the line's draw.
double probit(Chance chance) {
  return chance.yes < chance.no ? -normal_tail_inverse(chance.yes) : normal_tail_inverse(chance.no);
}

/// Between the draws, by a cubic through four of them where none is a certainty.
double probit_at(const std::vector<double>& probits, double place) {
  constexpr double kCertain = 36.9;
  const auto i = std::min(static_cast<std::size_t>(place), kLineDraws - 2);
  const double t = place - static_cast<double>(i);
  const double line = std::lerp(probits[i], probits[i + 1], t);
  const auto bend = [&](std::size_t at) {
    at = std::clamp<std::size_t>(at, 1, kLineDraws - 2);
    const bool certain = std::any_of(&probits[at - 1], &probits[at + 1] + 1,
                                     [](double z) { return std::abs(z) > kCertain; });
    return certain ? 0 : probits[at - 1] - 2 * probits[at] + probits[at + 1];
  };
  return line - t * (1 - t) * ((2 - t) * bend(i) + (1 + t) * bend(i + 1)) / 6;
}

/// Word lines beyond the outermost draws count as those.
double integrate_lines(const std::vector<double>& probits) {
  constexpr int kSteps = 32;
  constexpr int kBeyond = kSteps;
  constexpr int kEnd = static_cast<int>(kLineDraws - 1) * kSteps;
  double sum = 0;
  double weights = 0;
  for (int i = -kBeyond; i <= kEnd + kBeyond; ++i) {
    const double weight = normal_density(line_draw(0) + static_cast<double>(i) / kSteps);
    const double place = static_cast<double>(std::clamp(i, 0, kEnd)) / kSteps;
    sum += weight * normal_tail(-probit_at(probits, place));
    weights += weight;
  }
  return sum / weights;
}

/// What becomes of the average if one sampled chance alone moves to an end of its interval.
struct Influence {
  double rise = 0;
  double fall = 0;
  double slope = 0;     ///< With the logarithm of the chance.
  double log_fall = 0;  ///< Of the chance itself.
};

/// Returns the kind's part of the average.
double add_influences(const FrameKind& kind, std::vector<Influence>& influences) {
  std::vector<double> probits;
  probits.reserve(kind.by_line.size());
  for (const SampledChance& chance : kind.by_line) probits.push_back(probit(chance.value));
  const auto with = [&](std::size_t i, Chance chance) {
    if (probits.size() == 1) return kind.share * chance.yes;
    std::vector<double> moved = probits;
    moved[i] = probit(chance);
    return kind.share * integrate_lines(moved);
  };
  const double part = with(0, kind.by_line[0].value);
  for (std::size_t i = 0; i < probits.size(); ++i) {
    constexpr double kNudge = 1e-3;
    const auto& [value, low, high] = kind.by_line[i];
    Influence& one = influences.emplace_back();
    one.rise = std::max(with(i, high) - part, 0.0);
    one.fall = std::max(part - with(i, low), 0.0);
    if (low.yes < 1e-290 || value.yes > 0.5) continue;
    const double less = kNudge * value.yes;
    one.slope = std::max(part - with(i, {value.yes - less, value.no + less}), 0.0) / kNudge;
    one.log_fall = portable::log(value.yes / low.yes);
  }
  return part;
}

}  // namespace

Estimate average_over_lines(const std::vector<FrameKind>& kinds) {
  std::vector<Influence> influences;
  double value = 0;
  double unstudied = 0;
  for (const FrameKind& kind : kinds) {
    value += add_influences(kind, influences);
    if (kind.by_line.size() > 1)
      unstudied += kind.share * 2 * normal_tail(line_draw(kLineDraws - 1));
  }
  // The sides add in quadrature. Each chance is skewed like a lognormal number, so their average
  // tends to lie too high, and its lower side is taken on the scale of logarithms.
  double rise = 0;
  double fall = 0;
  double bias = 0;
  for (const Influence& one : influences) {
    rise = std::hypot(rise, one.rise);
    if (value == 0) continue;
    const double share = std::min(one.slope / value, 1.0);
    const double alone = -portable::log(std::max(1 - one.fall / value, 1e-300));
    fall = std::hypot(fall, std::max(share * one.log_fall, alone));
    bias += share * (1 - share) * one.log_fall * one.log_fall / (2 * 1.96 * 1.96);
  }
  value = std::min(value, 1.0);
  return {value, value * portable::exp(-fall - bias), std::min(value + rise + unstudied, 1.0)};
}

}  // namespace lrmsim
