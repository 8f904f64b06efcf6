#include "models/kernels/drift_kernel.hpp"

#include <bit>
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
  const auto scale = std::bit_cast<float>((126 - doublings) << 23);  // 2^-(doublings + 1)
  auto half = hn::Mul(u, hn::Set(d, scale));
  auto growth = polynomial(d, hn::Add(half, half), 1.0F, 1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120,
                           1.0F / 720, 1.0F / 5040);
  for (int i = 0; i < doublings; ++i) {
    growth = hn::Add(growth, hn::Mul(growth, hn::Mul(half, growth)));
    half = hn::Add(half, half);
  }
  return growth;
}

/// What `value` counts as in the loss.
template <class V>
HWY_INLINE V term(const DriftModel& model, V value) {
  return model.worst_case ? hn::Abs(value) : value;
}

template <class D>
HWY_INLINE hn::Vec<D> progress(D d, const DriftModel& model, std::size_t i, hn::Vec<D> g) {
  return hn::Min(hn::Mul(hn::LoadU(d, model.pace + i), g), hn::Set(d, model.most_progress));
}

template <class D>
HWY_INLINE void lose(D d, const DriftModel& model, hn::Vec<D> excess, hn::Vec<D> sigma,
                     std::size_t i, float* volts) {
  const auto loss = hn::Add(hn::Mul(excess, hn::Set(d, model.drift)),
                            hn::Mul(term(model, hn::LoadU(d, model.leakiness + i)), sigma));
  hn::StoreU(hn::Sub(hn::LoadU(d, volts + i), loss), d, volts + i);
}

}  // namespace

void drift_one_age(const DriftModel& model, std::span<float> volts) {
  for_lanes(volts.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto written = hn::LoadU(d, model.written + i);
    auto spread = hn::Set(d, model.lowest_spread_v);
    for (const Ramp& ramp : model.ramps) {
      const auto from = hn::Set(d, ramp.from);
      const auto within = hn::Min(hn::Max(written, from), hn::Set(d, ramp.to));
      spread = hn::Add(spread, hn::Mul(hn::Sub(within, from), hn::Set(d, ramp.slope)));
    }
    const auto whole = progress(d, model, i, hn::Set(d, model.since_erase));
    lose(d, model, hn::Mul(term(model, hn::Sub(written, hn::Set(d, model.neutral_v))), whole),
         hn::Mul(spread, hn::Sqrt(whole)), i, volts.data());
  });
}

void drift_two_ages(const DriftModel& model, const TopUps& last, std::span<float> volts) {
  int doublings = 0;
  for (float u = std::abs(model.exponent) * model.log_time; u > 0.55F && doublings < kMostDoublings;
       u /= 2) {
    ++doublings;
  }
  Logarithms logs;
  Strip log_age;
  Strip g;
  for_stages(
      volts.size(),
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        logs.set(d, slot,
                 one_plus_age(d, last.now_high, last.now_low, last.high + i, last.low + i));
      },
      [&](auto d, std::size_t /*i*/, std::size_t slot)
          HWY_ATTR { log_age.set(d, slot, logs.at(d, slot)); },
      [&](auto d, std::size_t /*i*/, std::size_t slot) HWY_ATTR {
        const auto u = hn::Mul(log_age.at(d, slot), hn::Set(d, model.exponent));
        g.set(d, slot, hn::Mul(log_age.at(d, slot), relative_growth(d, u, doublings)));
      },
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto whole = progress(d, model, i, hn::Set(d, model.since_erase));
        const auto young = progress(d, model, i, g.at(d, slot));
        const auto earlier_v = hn::LoadU(d, last.earlier_v + i);
        const auto excess = hn::Add(
            hn::Mul(term(model, hn::Sub(earlier_v, hn::Set(d, model.neutral_v))), whole),
            hn::Mul(term(model, hn::Sub(hn::LoadU(d, model.written + i), earlier_v)), young));
        const auto clock =
            hn::Sub(whole, hn::Mul(hn::LoadU(d, last.young_share + i), hn::Sub(whole, young)));
        const auto growing =
            hn::Mul(hn::LoadU(d, last.spread_v + i), hn::Sqrt(hn::Max(clock, hn::Zero(d))));
        lose(d, model, excess, hn::Add(hn::LoadU(d, last.settled_sigma + i), growing), i,
             volts.data());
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

HWY_EXPORT(drift_one_age);
void drift_one_age(const DriftModel& model, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(drift_one_age)(model, volts);
}

HWY_EXPORT(drift_two_ages);
void drift_two_ages(const DriftModel& model, const TopUps& last, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(drift_two_ages)(model, last, volts);
}

HWY_EXPORT(multiply_lognormal);
void multiply_lognormal(std::span<float> factors, float sigma, const float* normals) {
  HWY_DYNAMIC_DISPATCH(multiply_lognormal)(factors, sigma, normals);
}

}  // namespace lrmsim
#endif
