#include "models/cells.hpp"

#include <algorithm>

#include "core/math/portable.hpp"

namespace lrmsim {

std::vector<float> lognormal_factors(std::size_t count, double sigma, Stream stream) {
  std::vector<float> factors(count, 1);
  if (sigma == 0) return factors;
  Draws draws(stream, Distribution::kNormal);
  for (float& factor : factors)
    factor = static_cast<float>(portable::exp(sigma * draws.take(1)[0]));
  return factors;
}

std::vector<float> line_factors(const Cells& cells, double sigma, Stream stream) {
  std::vector<float> factors = lognormal_factors(cells.lines(), sigma, stream);
  for (std::size_t line = 0; line < cells.line_draws.size(); ++line) {
    factors[line] = static_cast<float>(portable::exp(sigma * cells.line_draws[line]));
  }
  return factors;
}

void CellTable::redraw(const Cells& cells) {
  first_group_ += (cells_ + kGroupSize - 1) / kGroupSize;
  cells_ = cells.size();
  from_ = 0;
  held_.clear();
  if (cells.sampler != nullptr) cells.sampler->adjust(name_, 0, all());
}

std::span<float> CellTable::all() {
  at(0, cells_);
  return {held_.data(), cells_};
}

void CellTable::make(std::size_t first, std::size_t count) const {
  // Whoever turns back will be back again.
  const std::size_t end =
      first < from_ ? cells_ : std::min(first + std::max(count, 2 * kChunk), cells_);
  from_ = first < from_ ? 0 : first / kGroupSize * kGroupSize;
  held_.resize((end - from_ + kGroupSize - 1) / kGroupSize * kGroupSize);
  generate(stream_, distribution_, first_group_ + from_ / kGroupSize, held_);
}

void WearFactor::update(const Cells& cells, double coefficient, double exponent) {
  const auto factor = [&](double wear) {
    return static_cast<float>(coefficient * portable::pow(wear, exponent));
  };
  all_ = factor(cells.wear);
  each_.clear();
  for (const float wear : cells.cell_wear) each_.push_back(factor(wear));
}

}  // namespace lrmsim
