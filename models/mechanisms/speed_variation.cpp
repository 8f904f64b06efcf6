#include "models/mechanisms/speed_variation.hpp"

namespace lrmsim {

void SpeedVariation::declare(Parameters& p) {
  p.number({"cell_sigma", "Standard deviation of the logarithm of the speed, from cell to cell."},
           cell_sigma_, {0, 1});
  p.number({"word_line_sigma", "The same, from word line to word line."}, line_sigma_, {0, 1});
}

void SpeedVariation::start(const Cells& cells, Stream stream) {
  speed_ = lognormal_factors(cells.size(), cell_sigma_, stream.child("cell"));
  const auto lines = line_factors(cells, line_sigma_, stream.child("line"));
  for (std::size_t cell = 0; cell < speed_.size(); ++cell) {
    speed_[cell] *= lines[cell / cells.per_line];
  }
}

void SpeedVariation::scale_steps(std::size_t first, std::span<float> steps) const {
  for (std::size_t i = 0; i < steps.size(); ++i) steps[i] *= speed_[first + i];
}

}  // namespace lrmsim
