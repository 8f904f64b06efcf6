#include "models/noise_tail.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "core/math/portable.hpp"

// With Laplace scale b, normal sigma s and a slope t <= 1 / b, the Laplace density at l is at most
// exp(-t l) / 2b. Averaged over the normal part, the noise's density at x is then at most
// exp(t^2 s^2 / 2 - t x) / 2b. Without a Laplace part, the envelope is the normal density's tangent
// on a log scale, which has s sqrt(2 pi) in place of 2b.

namespace lrmsim {
namespace {

/// ln(1 - exp(-hazard)), for each grade.
double log_chance(int grade) {
  static const auto kLogs = [] {
    std::array<double, NoiseTail::kLastGrade + 1> logs{};
    for (std::size_t k = 0; k < logs.size(); ++k) {
      logs[k] = portable::log(1 - portable::exp(-NoiseTail::hazard(static_cast<int>(k))));
    }
    return logs;
  }();
  return kLogs[static_cast<std::size_t>(grade)];
}

}  // namespace

NoiseTail::NoiseTail(Stream stream)
    : laplace_(stream.child("laplace"), Distribution::kLaplace),
      normal_(stream.child("normal"), Distribution::kNormal) {}

void NoiseTail::set_model(const NoiseModel& model) {
  // Where the envelope touches a normal density. It changes how often cells are picked, no more.
  constexpr double kSigmas = 4;
  model_ = model;
  scale_v_ = std::max<double>(model.laplace_v, model.sigma_v / kSigmas);
  if (scale_v_ == 0) return;
  const double tilt = model.sigma_v / scale_v_;
  const double width_v =
      model.laplace_v > 0 ? 2.0 * model.laplace_v : model.sigma_v * std::sqrt(2 * std::numbers::pi);
  log_mass_ = tilt * tilt / 2 + portable::log(2 * scale_v_ / width_v);
}

double NoiseTail::radius_v(int grade) const { return scale_v_ * (log_mass_ - log_chance(grade)); }

double NoiseTail::radius_step_v() const { return scale_v_ * std::numbers::ln2; }

std::optional<float> NoiseTail::loud(int grade) {
  if (scale_v_ == 0) return std::nullopt;
  const std::span<const float> draws = laplace_.take(2);
  const double size_v = radius_v(grade) + scale_v_ * std::abs(draws[0]);
  const double tilt = model_.sigma_v / scale_v_;
  double shortfall = 0;  // The logarithm of the envelope over the density.
  if (model_.laplace_v > 0) {
    const double rest_v = size_v - model_.sigma_v * (tilt + normal_.take(1)[0]);
    shortfall = std::abs(rest_v) / model_.laplace_v - rest_v / scale_v_;
  } else {
    const double miss = size_v / model_.sigma_v - tilt;
    shortfall = miss * miss / 2;
  }
  if (std::abs(draws[1]) < shortfall) return std::nullopt;
  return std::copysign(static_cast<float>(size_v), draws[0]);
}

float NoiseTail::quiet(int grade) {
  const double radius = radius_v(grade);
  for (;;) {
    const float noise =
        model_.laplace_v * laplace_.take(1)[0] + model_.sigma_v * normal_.take(1)[0];
    if (std::abs(noise) <= radius) return noise;
  }
}

}  // namespace lrmsim
