#include "sim/rare/pair_shift.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/math/portable.hpp"
#include "sim/rare/proposal.hpp"

namespace lrmsim {
namespace {

// These shape the sampling only. Any values leave the estimate unbiased.

/// Nothing is biased further than this; two numbers there are as rare as 1e-33.
constexpr double kFurthestBorder = 12;
/// Of the biasing, this goes to all pairs alike, for what the forecast misses.
constexpr double kEvenShare = 0.15;

/// A normal density along a pair's direction, placed from its border.
struct Lobe {
  double share, offset, sigma;
};
/// Errors lie just past the border. The wide lobe allows for a border that is out of place.
constexpr std::array<Lobe, 2> kLobes{{{0.6, 0.3, 0.4}, {0.4, 0, 1}}};

}  // namespace

double PairShift::Hazard::distance() const {
  const double length = std::sqrt(slopes[0] * slopes[0] + slopes[1] * slopes[1]);
  return length > 0 ? std::clamp(gap / length, 0.0, kFurthestBorder) : kFurthestBorder;
}

PairShift::PairShift(Stream stream)
    : engine_(stream.child("pick")), normal_(stream.child("normal"), Distribution::kNormal) {}

void PairShift::aim(std::span<const std::array<std::size_t, 2>> pairs,
                    std::span<const Hazard> hazards) {
  components_.clear();
  double total = 0;
  double nearest = kFurthestBorder;
  for (const Hazard& hazard : hazards) {
    const auto [a, b] = hazard.slopes;
    const double length = std::sqrt(a * a + b * b);
    if (length == 0) continue;
    const double distance = hazard.distance();
    // Flatter than the normal tail, as the distances are not exact.
    const double share = hazard.severity * portable::exp(-0.4 * distance * distance);
    components_.push_back({hazard.cells, {a / length, b / length}, distance, share});
    total += share;
    nearest = std::min(nearest, distance);
  }
  for (Component& component : components_) component.share *= (1 - kEvenShare) / total;
  // A pair that is much further from failing than the nearest matters to no rate.
  constexpr double kDiagonal = std::numbers::sqrt2 / 2;
  const double even = (total > 0 ? kEvenShare : 1) / static_cast<double>(pairs.size());
  for (const std::array<std::size_t, 2>& pair : pairs) {
    components_.push_back({pair, {-kDiagonal, kDiagonal}, nearest + 0.5, even});
  }
}

std::array<std::size_t, 2> PairShift::bias(std::span<float> numbers) {
  double left = engine_.uniform();
  const Component& picked =
      *std::find_if(components_.begin(), components_.end() - 1,
                    [&](const Component& component) { return (left -= component.share) < 0; });
  if (engine_.uniform() < kNaturalShare) return picked.cells;
  const Lobe& lobe = kLobes[engine_.uniform() < kLobes[0].share ? 0 : 1];
  const double move =
      picked.distance + lobe.offset + lobe.sigma * normal_.take(1)[0] - picked.along(numbers);
  for (std::size_t side = 0; side < 2; ++side) {
    numbers[picked.cells[side]] += static_cast<float>(move * picked.direction[side]);
  }
  return picked.cells;
}

double PairShift::weight(std::span<const float> numbers) const {
  constexpr double kNothing = -100;
  double ratio = 0;
  for (const Component& component : components_) {
    const double along = component.along(numbers);
    for (const Lobe& lobe : kLobes) {
      const double z = (along - component.distance - lobe.offset) / lobe.sigma;
      const double exponent = std::max((along * along - z * z) / 2, kNothing);
      ratio += component.share * lobe.share / lobe.sigma * portable::exp(exponent);
    }
  }
  return 1 / (kNaturalShare + (1 - kNaturalShare) * ratio);
}

}  // namespace lrmsim
