#include "models/kernels/pulse_train.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "models/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/kernels/pulse_train.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"
#include "models/kernels/injection-inl.hpp"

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
  float headroom;  ///< Under the ceiling.
  float needed;    ///< To verify.
  std::int64_t most;
  std::int64_t pulses = 0;

  /// Makes the verifies before pulse `far`, which only noise above its cut can pass. Returns
  /// whether one did.
  HWY_INLINE bool pass_from_afar(std::int64_t far) {
    for (;; ++pulses) {
      auto quiet = static_cast<std::uint64_t>(far - pulses);
      for (VerifyNoise* const noise : noises) quiet = std::min(quiet, noise->far.quiet());
      for (VerifyNoise* const noise : noises) noise->far.skip(quiet);
      pulses += static_cast<std::int64_t>(quiet);
      if (HWY_LIKELY(pulses == far)) return false;
      float reading = std::min(static_cast<float>(pulses) * step, headroom);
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
      auto reading = hn::Min(offered(d, i), hn::Set(d, headroom));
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

  HWY_INLINE void with_even_steps(std::int64_t far) {
    if (pass_from_afar(far)) return;
    const auto offered = [this](auto d, std::size_t i) HWY_ATTR {
      const auto counts =
          hn::Add(hn::Iota(d, static_cast<float>(i)), hn::Set(d, static_cast<float>(pulses)));
      return hn::Mul(counts, hn::Set(d, step));
    };
    while (verify_ahead(offered) == kAhead) continue;
  }

  /// Returns the gain.
  float with_spread(float spread, Draws& draws) {
    std::array<float, kAhead> gains{};
    for (double sum = 0;;) {
      for (float& one : gains) {
        one = static_cast<float>(sum);
        sum += step * std::max(1 + spread * draws.take(1)[0], 0.0F);
      }
      const std::size_t failed =
          verify_ahead([&](auto d, std::size_t i) HWY_ATTR { return hn::LoadU(d, &gains[i]); });
      if (failed < kAhead) return std::min(gains[failed], headroom);
    }
  }
};

/// For at most a strip of cells. Only the verifies go cell by cell.
template <std::size_t kNoises>
HWY_INLINE void run_strip(const PulseTrains& trains, std::size_t first, const float* targets,
                          Factor steps, std::span<float> gain, float* pulses) {
  const std::span<VerifyNoise* const, kNoises> noises(trains.noises);
  Strip step;
  Strip headroom;
  Strip needed;
  Strip far;
  static_assert(kStrip <= 64);
  std::uint64_t pulsed = 0;
  for_lanes(gain.size(), [&](auto d, std::size_t i) HWY_ATTR {
    const auto ceiling = hn::Set(d, trains.limits.max_v);
    const auto volts = hn::LoadU(d, &gain[i]);
    const auto target = hn::LoadU(d, targets + i);
    pulsed |= mask_bits(d, hn::Gt(target, hn::Set(d, Block::kInhibit))) << i;
    step.set(d, i, load(d, steps, i));
    headroom.set(d, i, headroom_under(d, ceiling, volts));
    needed.set(d, i, hn::Sub(verify_levels(d, target, ceiling), volts));
    auto short_by = needed.at(d, i);
    for (VerifyNoise* const noise : noises) {
      const auto scale = load(d, noise->scale.from(first), i);
      short_by = hn::Sub(short_by, hn::Mul(scale, hn::Set(d, noise->far.cut())));
    }
    far.set(d, i, pulses_to_gain(d, short_by, step.at(d, i), trains.limits));
    hn::StoreU(hn::Zero(d), d, &gain[i]);
    hn::StoreU(hn::Zero(d), d, pulses + i);
  });
  const bool even = trains.relative_spread == 0;
  const auto most = static_cast<std::int64_t>(trains.limits.pulses);
  for (; pulsed != 0; pulsed &= pulsed - 1) {
    const auto i = static_cast<std::size_t>(std::countr_zero(pulsed));
    Train<kNoises> train{noises, first + i, step[i], headroom[i], needed[i], most};
    if (even) {
      train.with_even_steps(static_cast<std::int64_t>(far[i]));
    } else {
      gain[i] = train.with_spread(trains.relative_spread, *trains.step_draws);
    }
    pulses[i] = static_cast<float>(train.pulses);
  }
  if (!even) return;
  for_lanes(gain.size(), [&](auto d, std::size_t i) HWY_ATTR {
    const auto offered = hn::Mul(hn::LoadU(d, pulses + i), step.at(d, i));
    hn::StoreU(hn::Min(offered, headroom.at(d, i)), d, &gain[i]);
  });
}

template <std::size_t kNoises>
HWY_NOINLINE void run_trains(const PulseTrains& trains, std::size_t first, const float* targets,
                             std::span<float> gain, float* pulses) {
  for (std::size_t i = 0; i < gain.size(); i += kStrip) {
    run_strip<kNoises>(trains, first + i, targets + i, trains.steps.from(i),
                       gain.subspan(i, std::min(kStrip, gain.size() - i)), pulses + i);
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

// Such trains are short, so they go one pulse at a time.
void inject_coarse_then_fine(const PulseTrains& trains, CoarsePulses coarse, std::size_t first,
                             const float* targets, std::span<float> gain, float* pulses) {
  for (std::size_t i = 0; i < gain.size(); ++i) {
    const double headroom = std::max(trains.limits.max_v - gain[i], 0.0F);
    const double needed = verify_level(targets[i], trains.limits.max_v) - gain[i];
    const double fine = trains.steps[i];
    double step = fine * coarse.ratio;
    double gained = 0;
    std::int64_t count = 0;
    const auto most =
        static_cast<std::int64_t>(targets[i] > Block::kInhibit ? trains.limits.pulses : 0);
    for (; count < most; ++count) {
      double short_by = needed - gained;
      for (VerifyNoise* const noise : trains.noises)
        short_by -= noise->scale.of(first + i) * noise->near.take(1)[0];
      if (short_by <= 0) break;
      if (short_by <= coarse.until_v) step = fine;
      const float spread = trains.relative_spread;
      const float share = spread > 0 ? 1 + spread * trains.step_draws->take(1)[0] : 1;
      gained = std::min(gained + step * std::max(share, 0.0F), headroom);
    }
    gain[i] = static_cast<float>(gained);
    pulses[i] = static_cast<float>(count);
  }
}

}  // namespace lrmsim
#endif
