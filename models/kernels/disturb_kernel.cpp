#include "models/kernels/disturb_kernel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/disturb_kernel.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

/// exp(-x) for x from 0 to 80, to 3e-7 relative and the rounding of x.
template <class D>
HWY_INLINE hn::Vec<D> decay(D d, hn::Vec<D> x) {
  const hn::RebindToSigned<D> ints;
  const auto halvings = hn::Floor(hn::Add(hn::Mul(x, hn::Set(d, 1.44269504F)), hn::Set(d, 0.5F)));
  const auto rest = hn::Sub(hn::Mul(halvings, hn::Set(d, 0.69314718F)), x);
  const auto exponent = hn::Sub(hn::Set(ints, 127), hn::ConvertTo(ints, halvings));
  return hn::Mul(
      hn::BitCast(d, hn::ShiftLeft<23>(exponent)),
      polynomial(d, rest, 1.0F, 1.0F, 1.0F / 2, 1.0F / 6, 1.0F / 24, 1.0F / 120, 1.0F / 720));
}

}  // namespace

void slow_rises(const DisturbLaw& law, std::span<float> rise) {
  for_lanes(rise.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto one = hn::Set(d, 1.0F);
    const auto per_volt = hn::Set(d, 1 / law.falloff_v);
    const auto push = hn::Mul(hn::LoadU(d, &rise[i]), per_volt);
    const auto volts = hn::Add(hn::LoadU(d, law.volts + i), hn::LoadU(d, law.settled + i));
    const auto depth = hn::Mul(hn::Sub(hn::Set(d, law.reference_v), volts), per_volt);
    const auto least = hn::Set(d, 1e-30F);
    // ln(1 + exp(z)) = max(z, 0) + ln(1 + x), and the last term puts back what 1 + x rounds away.
    const auto z = hn::Add(logarithm(d, hn::Min(hn::Max(push, least), hn::Set(d, 1e38F))), depth);
    const auto x = decay(d, hn::Min(hn::Abs(z), hn::Set(d, 60.0F)));
    const auto sum = hn::Add(one, x);
    const auto small = hn::Add(logarithm(d, sum), hn::Sub(x, hn::Sub(sum, one)));
    const auto volts_up =
        hn::Mul(hn::Add(hn::Max(z, hn::Zero(d)), small), hn::Set(d, law.falloff_v));
    hn::StoreU(hn::IfThenElseZero(hn::Gt(push, least), volts_up), d, &rise[i]);
  });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(slow_rises);
void slow_rises(const DisturbLaw& law, std::span<float> rise) {
  HWY_DYNAMIC_DISPATCH(slow_rises)(law, rise);
}

}  // namespace lrmsim
#endif
