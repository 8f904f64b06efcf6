// What the two kernels of pulse and verify share. The guard is as in lanes-inl.hpp.
#if defined(LRMSIM_INJECTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LRMSIM_INJECTION_INL
#undef LRMSIM_INJECTION_INL
#else
#define LRMSIM_INJECTION_INL
#endif

#include "core/math/lanes-inl.hpp"
#include "models/kernels/injection.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

/// The `verify_level` of each lane.
template <class D>
HWY_INLINE hn::Vec<D> verify_levels(D d, hn::Vec<D> targets, hn::Vec<D> ceiling) {
  const auto target = hn::Min(targets, ceiling);
  return hn::Sub(target, hn::Mul(hn::Abs(target), hn::Set(d, kVoltagePrecision)));
}

/// What cells at `volts` can still gain.
template <class D>
HWY_INLINE hn::Vec<D> headroom_under(D d, hn::Vec<D> ceiling, hn::Vec<D> volts) {
  return hn::Max(hn::Sub(ceiling, volts), hn::Zero(d));
}

/// The fewest pulses that add up to `volts`, or the limit. A stuck cell's step is 0.
template <class D>
HWY_INLINE hn::Vec<D> pulses_to_gain(D d, hn::Vec<D> volts, hn::Vec<D> step, PulseLimits limits) {
  const auto pulses = hn::Div(hn::Max(volts, hn::Zero(d)), hn::Max(step, hn::Set(d, 1e-30F)));
  return hn::Ceil(hn::Min(pulses, hn::Set(d, limits.pulses)));
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
