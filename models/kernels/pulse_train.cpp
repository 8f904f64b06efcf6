#include "models/kernels/pulse_train.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "models/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/pulse_train.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

/// The verifies that are tried at once.
constexpr std::size_t kAhead = 8;

/// One cell's way up. `kNoises` is their number, where the compiler may know it.
template <std::size_t kNoises>
struct Train {
  std::span<VerifyNoise* const, kNoises> noises;
  std::size_t cell;
  float step;
  float room;    ///< Under the ceiling.
  float needed;  ///< To verify.
  std::int64_t most;
  std::int64_t pulses = 0;

  HWY_INLINE float gain() const { return std::min(static_cast<float>(pulses) * step, room); }

  /// Makes the verifies that only noise above its cut can pass, and returns whether one did.
  HWY_INLINE bool pass_from_afar() {
    float short_by = needed;
    for (VerifyNoise* const noise : noises) short_by -= noise->scale.of(cell) * noise->far.cut();
    if (short_by <= 0) return false;
    const auto far =
        static_cast<std::int64_t>(std::ceil(std::min(short_by / step, static_cast<float>(most))));
    for (;; ++pulses) {
      auto quiet = static_cast<std::uint64_t>(far - pulses);
      for (VerifyNoise* const noise : noises) quiet = std::min(quiet, noise->far.quiet());
      for (VerifyNoise* const noise : noises) noise->far.skip(quiet);
      pulses += static_cast<std::int64_t>(quiet);
      if (HWY_LIKELY(pulses == far)) return false;
      float reading = gain();
      for (VerifyNoise* const noise : noises) reading += noise->scale.of(cell) * noise->far.take();
      if (reading >= needed) return true;
    }
  }

  /// Makes the next verifies, at the gains that `offered(tag, i)` gives. Returns how many failed.
  template <class Offered>
  HWY_INLINE std::size_t verify_ahead(const Offered& offered) {
    const hn::CappedTag<float, kAhead> d;
    std::uint64_t passed = 0;
    for (std::size_t i = 0; i < kAhead; i += hn::Lanes(d)) {
      auto reading = hn::Min(offered(d, i), hn::Set(d, room));
      for (VerifyNoise* const noise : noises) {
        const auto draws = hn::LoadU(d, noise->near.peek(kAhead) + i);
        reading = hn::Add(reading, hn::Mul(hn::Set(d, noise->scale.of(cell)), draws));
      }
      passed |= mask_bits(d, hn::Ge(reading, hn::Set(d, needed))) << i;
    }
    const auto failed =
        std::min<std::int64_t>(std::countr_zero(passed | 1U << kAhead), most - pulses);
    pulses += failed;
    const std::size_t used = std::min(static_cast<std::size_t>(failed) + 1, kAhead);
    for (VerifyNoise* const noise : noises) noise->near.skip(used);
    return static_cast<std::size_t>(failed);
  }

  HWY_INLINE float with_even_steps() {
    if (pass_from_afar()) return gain();
    const auto offered = [this](auto d, std::size_t i) HWY_ATTR {
      const auto counts =
          hn::Add(hn::Iota(d, static_cast<float>(i)), hn::Set(d, static_cast<float>(pulses)));
      return hn::Mul(counts, hn::Set(d, step));
    };
    while (verify_ahead(offered) == kAhead) continue;
    return gain();
  }

  float with_spread(float spread, Draws& draws) {
    std::array<float, kAhead> gains{};
    for (double sum = 0;;) {
      for (float& one : gains) {
        one = static_cast<float>(sum);
        sum += step * std::max(1 + spread * draws.take(1)[0], 0.0F);
      }
      const std::size_t failed =
          verify_ahead([&](auto d, std::size_t i) HWY_ATTR { return hn::LoadU(d, &gains[i]); });
      if (failed < kAhead) return std::min(gains[failed], room);
    }
  }
};

template <std::size_t kNoises>
HWY_INLINE void run_trains(const PulseTrains& trains, std::size_t first, const float* targets,
                           std::span<float> gain, float* pulses) {
  const std::span<VerifyNoise* const, kNoises> noises(trains.noises);
  const float max_v = trains.limits.max_v;
  for (std::size_t offset = 0; offset < gain.size(); offset += 64) {
    // Listing the pulsed cells first spares the processor a guess for each.
    std::uint64_t pulsed = 0;
    for_lanes(std::min<std::size_t>(64, gain.size() - offset), [&](auto d, std::size_t i) HWY_ATTR {
      const std::size_t at = offset + i;
      const auto is = hn::Gt(hn::LoadU(d, targets + at), hn::Set(d, Block::kInhibit));
      pulsed |= mask_bits(d, is) << i;
      hn::StoreU(hn::IfThenElseZero(is, hn::LoadU(d, &gain[at])), d, &gain[at]);
      hn::StoreU(hn::IfThenElseZero(is, load(d, trains.steps, at)), d, pulses + at);
    });
    for (; pulsed != 0; pulsed &= pulsed - 1) {
      const std::size_t i = offset + static_cast<std::size_t>(std::countr_zero(pulsed));
      Train<kNoises> train{noises,
                           first + i,
                           pulses[i],
                           std::max(max_v - gain[i], 0.0F),
                           verify_level(targets[i], max_v) - gain[i],
                           static_cast<std::int64_t>(trains.limits.pulses)};
      gain[i] = trains.relative_spread > 0
                    ? train.with_spread(trains.relative_spread, *trains.step_draws)
                    : train.with_even_steps();
      pulses[i] = static_cast<float>(train.pulses);
    }
  }
}

}  // namespace

void inject_pulse_by_pulse(const PulseTrains& trains, std::size_t first, const float* targets,
                           std::span<float> gain, float* pulses) {
  if (trains.noises.size() == 1) return run_trains<1>(trains, first, targets, gain, pulses);
  if (trains.noises.size() == 2) return run_trains<2>(trains, first, targets, gain, pulses);
  run_trains<std::dynamic_extent>(trains, first, targets, gain, pulses);
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(inject_pulse_by_pulse);
void inject_pulse_by_pulse(const PulseTrains& trains, std::size_t first, const float* targets,
                           std::span<float> gain, float* pulses) {
  HWY_DYNAMIC_DISPATCH(inject_pulse_by_pulse)(trains, first, targets, gain, pulses);
}

}  // namespace lrmsim
#endif
