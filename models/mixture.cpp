#include "models/mixture.hpp"

#include <cmath>

#include "core/stats/normal.hpp"

namespace lrmsim {
namespace {

/// For a step that is far wider than the noise on it.
void cut_even(const Part& part, double step_v, std::vector<Part>& into) {
  constexpr int kSlices = 24;
  const double slice = step_v / kSlices;
  for (int i = 0; i < kSlices; ++i) {
    const double volts = part.mean_v + (i + 0.5) * slice;
    const double own = part.variance + slice * slice / 12;
    into.push_back({part.weight / kSlices, volts, own, volts, own});
  }
}

/// The narrow parts take over some of the variance, and their weights have the rest.
void cut_smooth(const Part& part, double step_v, std::vector<Part>& into) {
  constexpr double kSlicesPerSigma = 4;
  constexpr double kReachSigmas = 7.5;
  const double sigma = std::sqrt(part.variance);
  const double slice = sigma / kSlicesPerSigma;
  const double own = kOverlap * kOverlap * slice * slice;
  const double rest = std::sqrt(part.variance - own);
  const double half = step_v / 2;
  const auto reach = static_cast<int>(std::lround((half + kReachSigmas * sigma) / slice));
  for (int i = -reach; i <= reach; ++i) {
    const double away = std::abs(i) * slice;
    const double density =
        step_v > 0
            ? (normal_tail((away - half) / rest) - normal_tail((away + half) / rest)) / step_v
            : normal_density(away / rest) / rest;
    const double volts = part.mean_v + half + i * slice;
    into.push_back({part.weight * density * slice, volts, own, volts, own});
  }
}

}  // namespace

void Mixture::start_ageing(double step_v) {
  constexpr double kLeastSigmaInSteps = 0.125;
  stage = Stage::kAgeing;
  split([&](const Part& part, std::vector<Part>& into) {
    if (pulsed && std::sqrt(part.variance) < kLeastSigmaInSteps * step_v) {
      cut_even(part, step_v, into);
    } else {
      cut_smooth(part, pulsed ? step_v : 0, into);
    }
  });
}

std::vector<Abscissa> normal_abscissas(double from, double to, double step, double sigma) {
  std::vector<Abscissa> all;
  double total = 0;
  // One lies at 0, so that they move smoothly with the step.
  for (auto i = static_cast<int>(std::floor(from / step)); (i - 1) * step < to; ++i) {
    total += all.emplace_back(Abscissa{i * step, normal_density(i * step / sigma)}).weight;
  }
  for (Abscissa& one : all) one.weight /= total;
  return all;
}

}  // namespace lrmsim
