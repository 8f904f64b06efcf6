#include "models/kernels/injection.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "models/device_settings.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/injection.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"
#include "models/kernels/injection-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

void inject_exactly(const float* targets, Factor steps, PulseLimits limits, std::span<float> gain,
                    float* pulses) {
  for_lanes(gain.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto ceiling = hn::Set(d, limits.max_v);
    const auto volts = hn::LoadU(d, &gain[i]);
    const auto step = load(d, steps, i);
    const auto needed = hn::Sub(verify_levels(d, hn::LoadU(d, targets + i), ceiling), volts);
    const auto count = pulses_to_gain(d, needed, step, limits);
    hn::StoreU(hn::Min(hn::Mul(count, step), headroom_under(d, ceiling, volts)), d, &gain[i]);
    hn::StoreU(count, d, pulses + i);
  });
}

Programmed deposit(std::span<const float> gain, const float* pulses, float* volts, float* charge) {
  const auto add = [=](auto d, std::size_t i) HWY_ATTR {
    const auto gained = hn::LoadU(d, &gain[i]);
    hn::StoreU(hn::Add(hn::LoadU(d, volts + i), gained), d, volts + i);
    hn::StoreU(hn::Add(hn::LoadU(d, charge + i), gained), d, charge + i);
    return gained;
  };
  // Always 16 running sums, whatever the vector width, emptied before they lose precision.
  constexpr std::size_t kColumns = 16;
  constexpr std::size_t kMostRows = 16;
  const Floats d;
  Programmed done;
  auto longest = hn::Zero(d);
  std::array<double, kColumns> all_gains{};
  std::array<double, kColumns> all_counts{};
  std::size_t first = 0;
  while (const std::size_t rows = std::min((gain.size() - first) / kColumns, kMostRows)) {
    std::array<float, kColumns> gains;
    std::array<float, kColumns> counts;
    for (std::size_t column = 0; column < kColumns; column += hn::Lanes(d)) {
      auto gained = hn::Zero(d);
      auto counted = hn::Zero(d);
      for (std::size_t i = first + column; i < first + rows * kColumns; i += kColumns) {
        gained = hn::Add(gained, add(d, i));
        counted = hn::Add(counted, hn::LoadU(d, pulses + i));
        longest = hn::Max(longest, hn::LoadU(d, pulses + i));
      }
      hn::StoreU(gained, d, &gains[column]);
      hn::StoreU(counted, d, &counts[column]);
    }
    for (std::size_t column = 0; column < kColumns; ++column) {
      all_gains[column] += gains[column];
      all_counts[column] += counts[column];
    }
    first += rows * kColumns;
  }
  for (std::size_t column = 0; first > 0 && column < kColumns; ++column) {
    done.gain_v += all_gains[column];
    done.pulses += all_counts[column];
  }
  done.longest_train = hn::GetLane(hn::MaxOfLanes(d, longest));
  for (; first < gain.size(); ++first) {
    done.gain_v += hn::GetLane(add(hn::CappedTag<float, 1>(), first));
    done.pulses += pulses[first];
    done.longest_train = std::max<double>(done.longest_train, pulses[first]);
  }
  return done;
}

void limit_gain(const float* volts, float max_v, std::span<float> gain) {
  for_lanes(gain.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto headroom = headroom_under(d, hn::Set(d, max_v), hn::LoadU(d, volts + i));
    hn::StoreU(hn::Min(hn::LoadU(d, &gain[i]), headroom), d, &gain[i]);
  });
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(inject_exactly);
void inject_exactly(const float* targets, Factor steps, PulseLimits limits, std::span<float> gain,
                    float* pulses) {
  HWY_DYNAMIC_DISPATCH(inject_exactly)(targets, steps, limits, gain, pulses);
}

HWY_EXPORT(deposit);
Programmed deposit_many(std::span<const float> gain, const float* pulses, float* volts,
                        float* charge) {
  return HWY_DYNAMIC_DISPATCH(deposit)(gain, pulses, volts, charge);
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
