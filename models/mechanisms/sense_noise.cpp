#include "models/mechanisms/sense_noise.hpp"

namespace lrmsim {

void SenseNoise::declare(Parameters& p) {
  p.number({"noise_v", "Standard deviation of the sense noise."}, noise_v_, {0, 100});
}

void SenseNoise::erased(const Cells& cells) { set_scale(cells, noise_v_, 0); }

bool SenseNoise::integrate(const History& /*history*/, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting) return true;
  for (Part& part : mixture.parts) part.variance += noise_v_ * noise_v_;
  return true;
}

}  // namespace lrmsim
