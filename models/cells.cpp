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

void CellDraws::take_all(const Cells& cells, FloatArray& out) {
  out.resize(cells.size());
  for_chunks(cells.size(), [&](std::size_t first, std::size_t count) {
    std::ranges::copy(take(cells, first, count), &out[first]);
  });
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
