#include "models/kernels/leakage_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/leakage_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

template <class D>
HWY_INLINE hn::Vec<D> charge(D d, const LeakModel& model, std::size_t i) {
  return hn::Max(hn::Sub(hn::LoadU(d, model.written + i), hn::Set(d, model.x0_v)), hn::Zero(d));
}

template <class D>
HWY_INLINE void lose(D d, const LeakModel& model, hn::Vec<D> stress, std::size_t i, float* volts) {
  const auto spread = hn::Sqrt(hn::Mul(load(d, model.variance, i), stress));
  const auto loss = hn::Add(hn::Mul(load(d, model.mean, i), stress),
                            hn::Mul(hn::LoadU(d, model.leakiness + i), spread));
  hn::StoreU(hn::Sub(hn::LoadU(d, volts + i), loss), d, volts + i);
}

}  // namespace

void leak_one_age(const LeakModel& model, float log_age, std::span<float> volts) {
  for_lanes(volts.size(), [=](auto d, std::size_t i) HWY_ATTR {
    lose(d, model, hn::Mul(charge(d, model, i), hn::Set(d, log_age)), i, volts.data());
  });
}

void leak_two_ages(const LeakModel& model, const ParcelAges& ages, std::span<float> volts) {
  Logarithms young;
  Logarithms old;
  Strip stress;
  for_stages(
      volts.size(),
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto since = [&](const float* high, const float* low) HWY_ATTR {
          return one_plus_age(d, ages.now_high, ages.now_low, high + i, low + i);
        };
        young.set(d, slot, since(ages.young_high, ages.young_low));
        old.set(d, slot, since(ages.old_high, ages.old_low));
      },
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto recent = hn::LoadU(d, ages.young_charge + i);
        const auto rest = hn::Max(hn::Sub(charge(d, model, i), recent), hn::Zero(d));
        stress.set(d, slot,
                   hn::Add(hn::Mul(recent, young.at(d, slot)), hn::Mul(rest, old.at(d, slot))));
      },
      [&](auto d, std::size_t i, std::size_t slot)
          HWY_ATTR { lose(d, model, stress.at(d, slot), i, volts.data()); });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(leak_one_age);
void leak_one_age(const LeakModel& model, float log_age, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(leak_one_age)(model, log_age, volts);
}

HWY_EXPORT(leak_two_ages);
void leak_two_ages(const LeakModel& model, const ParcelAges& ages, std::span<float> volts) {
  HWY_DYNAMIC_DISPATCH(leak_two_ages)(model, ages, volts);
}

}  // namespace lrmsim
#endif
