#include "sim/rare/cell_shift.hpp"

#include "core/math/portable.hpp"

namespace lrmsim {

void CellShift::add(std::size_t cell, double mean, double share) {
  cells_[cell].share += share;
  cells_[cell].moment += share * mean;
}

double CellShift::steer(std::span<float> numbers) {
  // These shape the sampling only. The even share is for what the forecast misses.
  constexpr double kNatural = 0.15;
  constexpr double kEven = 0.1;
  Cell all;
  for (const Cell& cell : cells_) all = {all.share + cell.share, all.moment + cell.moment};
  if (all.share == 0) return 1;
  const auto mixed = [&](const Cell& cell) {
    const double even = kEven / static_cast<double>(cells_.size());
    const double foreseen = (1 - kNatural - kEven) / all.share;
    return Cell{even + foreseen * cell.share,
                even * all.moment / all.share + foreseen * cell.moment};
  };
  double left = engine_.uniform();
  double ratio = kNatural;
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    const Cell cell = mixed(cells_[i]);
    const double mean = cell.moment / cell.share;
    if (left >= 0 && left < cell.share) numbers[i] += static_cast<float>(mean);
    left -= cell.share;
    ratio += cell.share * portable::exp(mean * (numbers[i] - mean / 2));
  }
  return 1 / ratio;
}

}  // namespace lrmsim
