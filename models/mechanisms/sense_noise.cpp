#include "models/mechanisms/sense_noise.hpp"

namespace lrmsim {

void SenseNoise::declare(Parameters& p) {
  p.number({"noise_v", "Standard deviation of the sense noise."}, noise_v_, {0, 100});
  p.number({"offset_sigma_v",
            "Standard deviation of each comparator's own error, which is drawn once for its life. "
            "A column has one comparator, for both verifies and reads."},
           offset_sigma_v_, {0, 100});
}

Mechanism::Traits SenseNoise::traits() const {
  return {.reach = {.whole_column = offset_sigma_v_ > 0},
          .responses = {{kNoisySensing, kNoisySensing, offset_sigma_v_ > 0 ? "noise_v" : ""}},
          .active = noise_v_ > 0,
          .offset_sigma_v = offset_sigma_v_};
}

void SenseNoise::erased(const Cells& cells) { set_scale(cells, noise_v_, 0); }

bool SenseNoise::integrate(const History& /*history*/, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting) return true;
  for (Part& part : mixture.parts) part.variance += noise_v_ * noise_v_;
  return true;
}

}  // namespace lrmsim
