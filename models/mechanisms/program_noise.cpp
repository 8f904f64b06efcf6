#include "models/mechanisms/program_noise.hpp"

#include <algorithm>
#include <cmath>

namespace lrmsim {

void ProgramNoise::declare(Parameters& p) {
  p.number({"sigma_v", "Standard deviation of the error on unworn cells. Wear acts on its square."},
           sigma_v_, {0, 100});
  growth_.declare(p);
}

bool ProgramNoise::integrate(const History& history, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kAgeing || !mixture.pulsed) return true;
  for (Part& part : mixture.parts) part.variance += sigma_v_ * sigma_v_ * growth_.at(history.wear);
  return true;
}

void ProgramNoise::start(const Cells& /*cells*/, Stream stream) { normals_.start(stream); }

void ProgramNoise::erased(const Cells& cells) {
  normals_.redraw(cells);
  growth_.update(cells);
}

float ProgramNoise::spread(std::size_t cell, float gain) const {
  // A small top-up has a small error, or it could move a cell by more than it injects.
  constexpr float kMostPerVolt = 0.25F;
  const float sigma = static_cast<float>(sigma_v_) * std::sqrt(growth_.of(cell));
  return std::min(sigma, kMostPerVolt * gain);
}

void ProgramNoise::injected(const Cells& /*cells*/, const Injection& injection, Victims& victims) {
  errors_.resize(injection.gain.size());
  const float* const normals = normals_.at(injection.first, errors_.size());
  for (std::size_t i = 0; i < errors_.size(); ++i) {
    errors_[i] = normals[i] * spread(injection.first + i, injection.gain[i]);
  }
  victims.raise(injection.first, errors_);
}

bool ProgramNoise::foresee(std::size_t first, std::span<const std::uint32_t> cells,
                           const float* gain, float* moves) const {
  for (std::size_t i = 0; i < cells.size(); ++i)
    moves[i] = *normals_.at(first + cells[i], 1) * spread(first + cells[i], gain[i]);
  return true;
}

}  // namespace lrmsim
