#include "models/kernels/leakage_kernel.hpp"

#include <array>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/leakage_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

template <class D>
HWY_INLINE hn::Vec<D> charge(D d, const LeakLaw& law, std::size_t i) {
  return hn::Max(hn::Sub(hn::LoadU(d, law.written + i), hn::Set(d, law.x0_v)), hn::Zero(d));
}

template <class D>
HWY_INLINE void lose(D d, const LeakLaw& law, hn::Vec<D> stress, std::size_t i, float* volts) {
  const auto spread = hn::Sqrt(hn::Mul(load(d, law.variance, i), stress));
  const auto loss = hn::Add(hn::Mul(load(d, law.mean, i), stress),
                            hn::Mul(hn::LoadU(d, law.leakiness + i), spread));
  hn::StoreU(hn::Sub(hn::LoadU(d, volts + i), loss), d, volts + i);
}

/// 1 + age of the parcels that were born at high + low.
template <class D>
HWY_INLINE hn::Vec<D> aged(D d, const ParcelAges& ages, const float* high, const float* low) {
  const auto age = hn::Add(hn::Sub(hn::Set(d, ages.now_high), hn::LoadU(d, high)),
                           hn::Sub(hn::Set(d, ages.now_low), hn::LoadU(d, low)));
  return hn::Add(hn::Max(age, hn::Zero(d)), hn::Set(d, 1.0F));
}

template <class D>
HWY_INLINE hn::Vec<D> stress(D d, const LeakLaw& law, const ParcelAges& ages, std::size_t i,
                             hn::Vec<D> young_log, hn::Vec<D> old_log) {
  const auto young = hn::LoadU(d, ages.young_charge + i);
  const auto old = hn::Max(hn::Sub(charge(d, law, i), young), hn::Zero(d));
  return hn::Add(hn::Mul(young, young_log), hn::Mul(old, old_log));
}

constexpr std::size_t kStrip = 64;

/// For the whole strips. One loop would be a chain so long that its rounds could not overlap.
HWY_NOINLINE void leak_strips(const LeakLaw& law, const ParcelAges& ages, std::span<float> volts) {
  const Floats d;
  Logarithms<kStrip> young;
  Logarithms<kStrip> old;
  HWY_ALIGN std::array<float, kStrip> sums;
  for (std::size_t first = 0; first + kStrip <= volts.size(); first += kStrip) {
    for (std::size_t i = 0; i < kStrip; i += hn::Lanes(d)) {
      young.set(d, i, aged(d, ages, ages.young_high + first + i, ages.young_low + first + i));
      old.set(d, i, aged(d, ages, ages.old_high + first + i, ages.old_low + first + i));
    }
    for (std::size_t i = 0; i < kStrip; i += hn::Lanes(d)) {
      hn::Store(stress(d, law, ages, first + i, young.at(d, i), old.at(d, i)), d, &sums[i]);
    }
    for (std::size_t i = 0; i < kStrip; i += hn::Lanes(d)) {
      lose(d, law, hn::Load(d, &sums[i]), first + i, volts.data());
    }
  }
}

}  // namespace

void leak_one_age(const LeakLaw& law, float log_age, std::span<float> volts) {
  for_lanes(volts.size(), [=](auto d, std::size_t i) HWY_ATTR {
    lose(d, law, hn::Mul(charge(d, law, i), hn::Set(d, log_age)), i, volts.data());
  });
}

void leak_two_ages(const LeakLaw& law, const ParcelAges& ages, std::span<float> volts) {
  const std::size_t done = volts.size() - volts.size() % kStrip;
  if (done > 0) leak_strips(law, ages, volts);
  for_lanes(volts.size() - done, [&](auto d, std::size_t offset) HWY_ATTR {
    const std::size_t i = done + offset;
    const auto young = logarithm(d, aged(d, ages, ages.young_high + i, ages.young_low + i));
    const auto old = logarithm(d, aged(d, ages, ages.old_high + i, ages.old_low + i));
    lose(d, law, stress(d, law, ages, i, young, old), i, volts.data());
  });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(leak_one_age);
void leak_one_age(const LeakLaw& law, float log_age, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(leak_one_age)(law, log_age, volts);
}

HWY_EXPORT(leak_two_ages);
void leak_two_ages(const LeakLaw& law, const ParcelAges& ages, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(leak_two_ages)(law, ages, volts);
}

}  // namespace lrmsim
#endif
