#include "core/random/sparse_draws.hpp"

#include <boost/random/normal_distribution.hpp>
#include <cmath>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"

namespace lrmsim {

SparseDraws::SparseDraws(Stream stream, Distribution distribution)
    : engine_(stream), laplace_(distribution == Distribution::kLaplace) {}

void SparseDraws::place_next() {
  const double chance = laplace_ ? portable::exp(-cut()) / 2 : normal_tail(cut());
  quiet_ = static_cast<std::uint64_t>(engine_.exponential() / -portable::log(1 - chance));
  placed_ = true;
}

double SparseDraws::above_cut() {
  if (laplace_) return cut() + engine_.exponential();
  // Marsaglia's method for the normal tail.
  for (const double from = cut();;) {
    const double value = std::sqrt(from * from + 2 * engine_.exponential());
    if (engine_.uniform() * value < from) return value;
  }
}

double SparseDraws::under_cut() {
  for (;;) {
    double value =
        laplace_ ? engine_.exponential() : boost::random::normal_distribution<double>()(engine_);
    if (laplace_ && engine_() % 2 == 1) value = -value;
    if (value <= cut()) return value;
  }
}

float SparseDraws::take() {
  if (quiet() > 0) {
    --quiet_;
    return static_cast<float>(under_cut());
  }
  placed_ = false;
  return static_cast<float>(above_cut());
}

}  // namespace lrmsim
