#include "sim/rare/cell_shift.hpp"

#include <numeric>
#include <utility>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

// These shape the sampling only.
constexpr double kNoCellShare = 0.2;
/// This goes to all cells alike, for what the forecast misses.
constexpr double kAnyCellShare = 0.15;

}  // namespace

void CellShift::aim(std::vector<double> shares, double mean) {
  shares_ = std::move(shares);
  mean_ = mean;
  const double total = std::accumulate(shares_.begin(), shares_.end(), 0.0);
  const double even = 1 / static_cast<double>(shares_.size());
  for (double& share : shares_) {
    const double foreseen = total > 0 ? share / total : even;
    share = kAnyCellShare * even + (1 - kNoCellShare - kAnyCellShare) * foreseen;
  }
}

void CellShift::pick() {
  double left = engine_.uniform();
  for (picked_ = 0; picked_ < shares_.size(); ++picked_) {
    left -= shares_[picked_];
    if (left < 0) return;
  }
}

double CellShift::bias(std::span<float> numbers) const {
  if (shares_.empty()) return 1;
  if (picked_ < shares_.size()) numbers[picked_] += static_cast<float>(mean_);
  double ratio = kNoCellShare;
  for (std::size_t i = 0; i < shares_.size(); ++i) {
    ratio += shares_[i] * portable::exp(mean_ * (numbers[i] - mean_ / 2));
  }
  return 1 / ratio;
}

}  // namespace lrmsim
