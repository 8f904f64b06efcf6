#include "core/stats/normal.hpp"

#include <cmath>
#include <numbers>
#include <vector>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

constexpr double kNormalStep = 1.0 / 64;
constexpr double kNormalEnd = 37;

struct NormalKnot {
  double tail;
  double density;
};

/// The tail is summed from its far end by Simpson's rule.
std::vector<NormalKnot> make_normal_table() {
  constexpr int kParts = 8;
  constexpr double kPart = kNormalStep / kParts;
  const auto density = [](double z) {
    return portable::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
  };
  std::vector<NormalKnot> table(static_cast<std::size_t>(kNormalEnd / kNormalStep) + 1);
  double tail = density(kNormalEnd) / kNormalEnd;
  for (std::size_t i = table.size(); i-- > 0;) {
    const double z = static_cast<double>(i) * kNormalStep;
    table[i] = {tail, density(z)};
    for (int part = 0; part < kParts; ++part) {
      const double top = z - part * kPart;
      tail += kPart / 6 * (density(top) + 4 * density(top - kPart / 2) + density(top - kPart));
    }
  }
  return table;
}

/// The cubic through two knots that has their slopes. `curve` gives a value and its slope.
template <class Curve>
double between_knots(double z, const Curve& curve) {
  static const std::vector<NormalKnot> kTable = make_normal_table();
  if (!(z < kNormalEnd)) return 0;
  const auto i = static_cast<int>(z / kNormalStep);
  const double t = z / kNormalStep - i;
  const NormalKnot* const knot = kTable.data() + i;
  const auto [a, slope_a] = curve(knot[0], i * kNormalStep);
  const auto [b, slope_b] = curve(knot[1], (i + 1) * kNormalStep);
  const double rise = b - a;
  return a + t * rise +
         t * (1 - t) *
             ((1 - t) * (slope_a * kNormalStep - rise) - t * (slope_b * kNormalStep - rise));
}

}  // namespace

double normal_density(double z) {
  return between_knots(std::abs(z), [](NormalKnot knot, double at) {
    return std::pair{knot.density, -at * knot.density};
  });
}

double normal_tail(double z) {
  const double tail = between_knots(std::abs(z), [](NormalKnot knot, double) {
    return std::pair{knot.tail, -knot.density};
  });
  return z < 0 ? 1 - tail : tail;
}

double normal_tail_inverse(double chance) {
  double z = 0;
  for (double step = kNormalEnd / 2; step > 1e-14; step /= 2) {
    z += normal_tail(z) > chance ? step : -step;
  }
  return z;
}

}  // namespace lrmsim
