#include "models/mechanisms/telegraph_noise.hpp"

#include "core/math/portable.hpp"

namespace lrmsim {

void TelegraphNoise::declare(Parameters& p) {
  p.number({"scale_v", "The Laplace scale at one cycle of wear."}, scale_v_, {0, 1});
}

void TelegraphNoise::erased(const Cells& cells) { set_scale(cells, scale_v_, 0.5); }

bool TelegraphNoise::integrate(const History& history, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting || history.wear == 0) return true;
  // Laplace noise of scale b is normal with the variance 2 b^2 E, for an exponential E. The
  // abscissas are even in ln E, and the first stands for all below it.
  constexpr double kStep = 0.45;
  std::vector<Abscissa> sizes{{0, 1}};
  for (int i = -9; i <= 8; ++i) {
    const double size = portable::exp(i * kStep);
    sizes.push_back({size, kStep * size * portable::exp(-size)});
    sizes[0].weight -= sizes.back().weight;
  }
  sizes[0].value = sizes[0].weight / 2;
  mixture.split([&](const Part& part, std::vector<Part>& into) {
    for (const auto& [size, weight] : sizes) {
      into.push_back(part.portion(weight, 0, 2 * scale_v_ * scale_v_ * history.wear * size));
    }
  });
  return true;
}

}  // namespace lrmsim
