#include "models/mechanisms/read_noise.hpp"

namespace lrmsim {

std::vector<RareDraw> ReadNoise::rare_draws() const {
  return {
      {.name = read_draws_.name(), .distribution = read_draws_.distribution(), .per_read = true}};
}

void ReadNoise::start(const Cells& /*cells*/, Stream stream) {
  read_draws_.start(stream);
  verify_.near = Draws(stream.child("verify"), read_draws_.distribution());
  verify_.far = SparseDraws(stream.child("far verify"), read_draws_.distribution());
}

void ReadNoise::add_noise(const Cells& cells, Sensing sensing, std::size_t first,
                          std::span<float> volts) {
  const float* const draws = sensing == Sensing::kRead
                                 ? read_draws_.take(cells, first, volts.size()).data()
                                 : verify_.near.take(volts.size()).data();
  add_scaled(volts, verify_.scale.from(first), draws);
}

}  // namespace lrmsim
