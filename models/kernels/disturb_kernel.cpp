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

/// ln(1 + x) = 2 atanh(x / (2 + x)) for x from 0 to 1, to 2e-7 relative.
template <class D>
HWY_INLINE hn::Vec<D> log_one_plus(D d, hn::Vec<D> x) {
  const auto s = hn::Div(x, hn::Add(x, hn::Set(d, 2.0F)));
  // Below this the series is 2, and the square could be subnormal, which is slow.
  const auto felt = hn::Max(s, hn::Set(d, 1e-5F));
  return hn::Mul(s, polynomial(d, hn::Mul(felt, felt), 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7, 2.0F / 9,
                               2.0F / 11, 2.0F / 13));
}

}  // namespace

void doses_to_rises(const DisturbModel& model, std::span<float> doses) {
  // The rise is falloff ln(1 + exp(z)), or falloff (max(z, 0) + ln(1 + x)) with x = exp(-|z|).
  constexpr float kLeastPush = 1e-30F;
  const float per_volt = 1 / model.falloff_v;
  Logarithms logs;
  Strip z;
  Strip x;
  for_stages(
      doses.size(),
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto growth = hn::Add(hn::Set(d, 1.0F), load(d, model.wear_excess, i));
        const auto push =
            hn::Mul(hn::Mul(hn::LoadU(d, &doses[i]), hn::Set(d, model.rate_v * per_volt)), growth);
        logs.set(d, slot, hn::Min(hn::Max(push, hn::Set(d, kLeastPush)), hn::Set(d, 1e38F)));
        hn::StoreU(push, d, &doses[i]);
      },
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto volts = hn::Add(hn::LoadU(d, model.volts + i), hn::LoadU(d, model.settled + i));
        const auto depth =
            hn::Mul(hn::Sub(hn::Set(d, model.reference_v), volts), hn::Set(d, per_volt));
        const auto own = hn::Mul(load(d, {0, model.normals}, i), hn::Set(d, model.cell_sigma));
        z.set(d, slot, hn::Add(logs.at(d, slot), hn::Add(depth, own)));
      },
      [&](auto d, std::size_t /*i*/, std::size_t slot) HWY_ATTR {
        x.set(d, slot, decay(d, hn::Min(hn::Abs(z.at(d, slot)), hn::Set(d, 60.0F))));
      },
      [&](auto d, std::size_t i, std::size_t slot) HWY_ATTR {
        const auto slow =
            hn::Add(hn::Max(z.at(d, slot), hn::Zero(d)), log_one_plus(d, x.at(d, slot)));
        const auto dosed = hn::Gt(hn::LoadU(d, &doses[i]), hn::Set(d, kLeastPush));
        hn::StoreU(hn::IfThenElseZero(dosed, hn::Mul(slow, hn::Set(d, model.falloff_v))), d,
                   &doses[i]);
      });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(doses_to_rises);
void doses_to_rises(const DisturbModel& model, std::span<float> doses) {
  HWY_DYNAMIC_DISPATCH(doses_to_rises)(model, doses);
}

}  // namespace lrmsim
#endif
