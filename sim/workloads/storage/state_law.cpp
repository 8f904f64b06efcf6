#include "sim/workloads/storage/state_law.hpp"

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// P(A < B), where A is binomial with n - 1 tries at the chance a, and B with n at b.
double chance_of_fewer(std::size_t tries, double a, double b) {
  const auto n = static_cast<double>(tries);
  a = std::min(a, 1 - 1e-9);
  b = std::min(b, 1 - 1e-9);
  double a_is_k = portable::pow(1 - a, n - 1);
  double b_is_k = portable::pow(1 - b, n);
  double b_above_k = 1;
  double chance = 0;
  for (std::size_t count = 0; count < tries; ++count) {
    const auto k = static_cast<double>(count);
    b_above_k = std::max(b_above_k - b_is_k, 0.0);
    chance += a_is_k * b_above_k;
    a_is_k *= (n - 1 - k) / (k + 1) * a / (1 - a);
    b_is_k *= (n - k) / (k + 1) * b / (1 - b);
  }
  return chance;
}

}  // namespace

StateLaw::StateLaw(const Mixture& mixture) {
  double square = 0;
  normals_.reserve(mixture.parts.size());
  for (const Part& part : mixture.parts) {
    normals_.push_back({part.weight, part.mean_v, 1 / std::sqrt(part.variance + 1e-18)});
    weight_ += part.weight;
    mean_ += part.weight * part.mean_v;
    square += part.weight * (part.mean_v * part.mean_v + part.variance);
  }
  mean_ /= weight_;
  sigma_ = std::sqrt(std::max(square / weight_ - mean_ * mean_, 0.0));
}

double StateLaw::beyond(double volts, double side) const {
  double share = 0;
  for (const Normal& n : normals_) {
    share += n.weight * normal_tail(side * (volts - n.mean) * n.sharpness);
  }
  return share / weight_;
}

double StateLaw::log_density(double volts) const {
  double density = 1e-300;
  for (const Normal& n : normals_)
    density += n.weight * n.sharpness * normal_density((volts - n.mean) * n.sharpness);
  return portable::log(density);
}

/// By false position, with the Illinois rule.
double optimal_threshold(const StateLaw& lower, const StateLaw& upper) {
  constexpr int kMostSteps = 60;
  constexpr double kCloseEnough = 1e-3;  // The errors are then within 1e-6 of their least.
  const auto lead = [&](double volts) {
    return lower.log_density(volts) - upper.log_density(volts);
  };
  double kept = lower.mean();
  double last = upper.mean();
  double kept_lead = lead(kept);
  double last_lead = lead(last);
  if (kept_lead <= 0 || last_lead >= 0) return (kept + last) / 2;
  for (int step = 0; step < kMostSteps && std::abs(last_lead) > kCloseEnough; ++step) {
    const double next = (kept * last_lead - last * kept_lead) / (last_lead - kept_lead);
    const double next_lead = lead(next);
    if ((next_lead > 0) != (last_lead > 0)) {
      kept = last;
      kept_lead = last_lead;
    } else {
      kept_lead /= 2;
    }
    last = next;
    last_lead = next_lead;
  }
  return last;
}

/// The cell swaps if fewer of its own rank lie above it than of the upper rank below it. Random
/// ties spread the cells between two rungs evenly, so both chances are linear along each gap.
double chance_of_swap(const StateLaw& lower, const StateLaw& upper, std::size_t per_rank,
                      std::span<const float> rungs) {
  struct Place {
    double lower_above;
    double upper_below;
  };
  std::vector<Place> places{{1, 0}};
  for (const float rung : rungs) {
    if (rung > lower.mean() && rung < upper.mean())
      places.push_back({lower.beyond(rung, 1), upper.beyond(rung, -1)});
  }
  places.push_back({0, 1});
  // The ends of a gap matter most, so the abscissas are even in the logit.
  constexpr double kStep = 0.7;
  constexpr int kReach = 20;
  double chance = 0;
  for (std::size_t gap = 1; gap < places.size(); ++gap) {
    const Place from = places[gap - 1];
    const Place to = places[gap];
    for (int i = -kReach; i <= kReach; ++i) {
      const double t = 1 / (1 + portable::exp(-i * kStep));
      chance += kStep * t * (1 - t) * (from.lower_above - to.lower_above) *
                chance_of_fewer(per_rank, std::lerp(from.lower_above, to.lower_above, t),
                                std::lerp(from.upper_below, to.upper_below, t));
    }
  }
  return chance;
}

}  // namespace lrmsim
