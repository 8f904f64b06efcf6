// The law of inject_exactly, for kernels. See core/math/lanes-inl.hpp for the guard.
#if defined(LRMSIM_INJECTION_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LRMSIM_INJECTION_INL
#undef LRMSIM_INJECTION_INL
#else
#define LRMSIM_INJECTION_INL
#endif

#include "core/math/lanes-inl.hpp"
#include "models/device_settings.hpp"
#include "models/injection.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

/// What cells at `volts` gain on their way to `target`. `count` becomes their pulses.
template <class D, class V>
HWY_INLINE V exact_gain(D d, PulseLimits limits, V volts, V step, V target, V& count) {
  const auto ceiling = hn::Set(d, limits.max_v);
  step = hn::Max(step, hn::Set(d, 1e-30F));
  target = hn::Min(target, ceiling);
  const auto level = hn::Sub(target, hn::Mul(hn::Abs(target), hn::Set(d, kVoltagePrecision)));
  const auto needed = hn::Div(hn::Max(hn::Sub(level, volts), hn::Zero(d)), step);
  count = hn::Ceil(hn::Min(needed, hn::Set(d, limits.pulses)));
  return hn::Min(hn::Mul(count, step), hn::Max(hn::Sub(ceiling, volts), hn::Zero(d)));
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
