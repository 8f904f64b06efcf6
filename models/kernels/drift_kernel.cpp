#include "models/kernels/drift_kernel.hpp"

#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/drift_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

constexpr int kMostDoublings = 7;

/// E(u) = (exp(u) - 1) / u for |u| up to 0.55 * 2^doublings: a series for u / 2^doublings, and then
/// that many times E(2u) = E(u) (1 + u E(u) / 2).
template <class D>
HWY_INLINE hn::Vec<D> relative_growth(D d, hn::Vec<D> u, int doublings = kMostDoublings) {
  auto half = hn::Mul(u, hn::Set(d, 0.5F / static_cast<float>(1 << doublings)));
  auto growth = polynomial(d, hn::Add(half, half), 1.0F, 1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120,
                           1.0F / 720, 1.0F / 5040);
  for (int i = 0; i < doublings; ++i) {
    growth = hn::Add(growth, hn::Mul(growth, hn::Mul(half, growth)));
    half = hn::Add(half, half);
  }
  return growth;
}

}  // namespace

void add_drift(const DriftLaw& law, const TopUps* top_ups, std::span<float> volts) {
  int doublings = 0;
  for (float u = std::abs(law.exponent) * law.log_time; u > 0.55F && doublings < kMostDoublings;
       u /= 2) {
    ++doublings;
  }
  const TopUps last = top_ups == nullptr ? TopUps{} : *top_ups;
  for_lanes(volts.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto term = [&](auto value) HWY_ATTR { return law.worst_case ? hn::Abs(value) : value; };
    const auto written = hn::LoadU(d, law.written + i);
    const auto pace = hn::LoadU(d, law.pace + i);
    const auto most = hn::Set(d, law.most_progress);
    const auto whole = hn::Min(hn::Mul(pace, hn::Set(d, law.since_erase)), most);
    auto excess = hn::Zero(d);
    auto sigma = hn::Set(d, law.lowest_spread_v);
    if (top_ups == nullptr) {
      for (const Ramp& ramp : law.ramps) {
        const auto from = hn::Set(d, ramp.from);
        const auto within = hn::Min(hn::Max(written, from), hn::Set(d, ramp.to));
        sigma = hn::Add(sigma, hn::Mul(hn::Sub(within, from), hn::Set(d, ramp.slope)));
      }
      excess = hn::Mul(term(hn::Sub(written, hn::Set(d, law.neutral_v))), whole);
      sigma = hn::Mul(sigma, hn::Sqrt(whole));
    } else {
      const auto age = hn::Add(hn::Sub(hn::Set(d, last.now_high), hn::LoadU(d, last.high + i)),
                               hn::Sub(hn::Set(d, last.now_low), hn::LoadU(d, last.low + i)));
      const auto log_age = logarithm(d, hn::Add(hn::Max(age, hn::Zero(d)), hn::Set(d, 1.0F)));
      const auto u = hn::Mul(log_age, hn::Set(d, law.exponent));
      const auto g = hn::Mul(log_age, relative_growth(d, u, doublings));
      const auto young = hn::Min(hn::Mul(pace, g), most);
      const auto earlier_v = hn::LoadU(d, last.earlier_v + i);
      excess = hn::Add(hn::Mul(term(hn::Sub(earlier_v, hn::Set(d, law.neutral_v))), whole),
                       hn::Mul(term(hn::Sub(written, earlier_v)), young));
      const auto clock =
          hn::Sub(whole, hn::Mul(hn::LoadU(d, last.young_share + i), hn::Sub(whole, young)));
      sigma =
          hn::Add(hn::LoadU(d, last.settled_sigma + i),
                  hn::Mul(hn::LoadU(d, last.spread_v + i), hn::Sqrt(hn::Max(clock, hn::Zero(d)))));
    }
    const auto loss = hn::Add(hn::Mul(excess, hn::Set(d, law.drift)),
                              hn::Mul(term(hn::LoadU(d, law.leakiness + i)), sigma));
    hn::StoreU(hn::Sub(hn::LoadU(d, &volts[i]), loss), d, &volts[i]);
  });
}

void multiply_lognormal(std::span<float> factors, float sigma, const float* normals) {
  for_lanes(factors.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto u = hn::Mul(hn::LoadU(d, normals + i), hn::Set(d, sigma));
    const auto factor = hn::Add(hn::Set(d, 1.0F), hn::Mul(u, relative_growth(d, u)));
    hn::StoreU(hn::Mul(hn::LoadU(d, &factors[i]), hn::Max(factor, hn::Set(d, 1e-7F))), d,
               &factors[i]);
  });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(add_drift);
void add_drift(const DriftLaw& law, const TopUps* top_ups, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(add_drift)(law, top_ups, volts);
}

HWY_EXPORT(multiply_lognormal);
void multiply_lognormal(std::span<float> factors, float sigma, const float* normals) {
  HWY_DYNAMIC_DISPATCH(multiply_lognormal)(factors, sigma, normals);
}

}  // namespace lrmsim
#endif
