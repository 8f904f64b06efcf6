#include "models/kernels/injection.hpp"

#include <algorithm>
#include <cmath>

#include "models/device_settings.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/injection.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

void inject_exactly(const float* targets, PulseLimits limits, std::span<float> gain,
                    float* pulses) {
  for_lanes(gain.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto ceiling = hn::Set(d, limits.max_v);
    const auto volts = hn::LoadU(d, &gain[i]);
    const auto step = hn::Max(hn::LoadU(d, pulses + i), hn::Set(d, 1e-30F));
    const auto target = hn::Min(hn::LoadU(d, targets + i), ceiling);
    const auto level = hn::Sub(target, hn::Mul(hn::Abs(target), hn::Set(d, kVoltagePrecision)));
    const auto needed = hn::Div(hn::Max(hn::Sub(level, volts), hn::Zero(d)), step);
    const auto count = hn::Ceil(hn::Min(needed, hn::Set(d, limits.pulses)));
    const auto room = hn::Max(hn::Sub(ceiling, volts), hn::Zero(d));
    hn::StoreU(hn::Min(hn::Mul(count, step), room), d, &gain[i]);
    hn::StoreU(count, d, pulses + i);
  });
}

void limit_gain(const float* volts, float max_v, std::span<float> gain) {
  for_lanes(gain.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto room = hn::Max(hn::Sub(hn::Set(d, max_v), hn::LoadU(d, volts + i)), hn::Zero(d));
    hn::StoreU(hn::Min(hn::LoadU(d, &gain[i]), room), d, &gain[i]);
  });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(inject_exactly);
void inject_exactly(const float* targets, PulseLimits limits, std::span<float> gain,
                    float* pulses) {
  HWY_DYNAMIC_DISPATCH(inject_exactly)(targets, limits, gain, pulses);
}

HWY_EXPORT(limit_gain);
void limit_gain(const float* volts, float max_v, std::span<float> gain) {
  HWY_DYNAMIC_DISPATCH(limit_gain)(volts, max_v, gain);
}

float read_level(double threshold) {
  return static_cast<float>(threshold - 2 * kVoltagePrecision * std::abs(threshold));
}

}  // namespace lrmsim
#endif
