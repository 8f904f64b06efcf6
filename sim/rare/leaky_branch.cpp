#include "sim/rare/leaky_branch.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "sim/workloads/cancellation.hpp"

namespace lrmsim {
namespace {

constexpr std::uint64_t kUntilErase = std::numeric_limits<std::uint64_t>::max();

}  // namespace

LeakyBranch::LeakyBranch(const FailureModes& modes, std::span<const RareDraw> axes,
                         std::size_t cells, float margin_v, Stream stream, EdgePins* pins)
    : modes_(modes),
      margin_v_(margin_v),
      pins_(pins),
      draws_(axes, cells, cells, stream.child("natural")),
      erase_shift_(stream.child("erase shift")),
      leakage_shift_(stream.child("leakage shift")) {}

Misreads LeakyBranch::run(const Fork& fork) {
  constexpr int kErases = 2;
  constexpr int kRuns = 8;  // Of each erase. They share the cost of its unbiased runs.
  misreads_ = {};
  if (erase_has_spread()) aim_erase(fork);
  for (int erase = 0; erase < kErases; ++erase) {
    draws_.refresh(false);
    const std::vector<float> near(erase_numbers().begin(), erase_numbers().end());
    erase_shift_.pick();
    erase_shift_.bias(erase_numbers());
    forecast(fork, false).aim_leakage(leakage_shift_);
    for (int i = 0; i < kRuns; ++i) {
      draw_near(near, fork.plan.device);
      weight_ = erase_shift_.bias(erase_numbers()) / (kErases * kRuns);
      const std::array<std::size_t, 2> pair = leakage_shift_.bias(leakage_numbers());
      weight_ *= leakage_shift_.weight(leakage_numbers());
      if (pins_ != nullptr) pins_->redraw(pair);
      draws_.chain(pins_);
      misreads_.runs.emplace_back();
      follow(fork, *this, kUntilErase);
      misreads_.found += misreads_.runs.back();
    }
  }
  return misreads_;
}

void LeakyBranch::draw_near(std::span<const float> near, const DeviceSettings& device) {
  draws_.refresh(false);
  if (near.empty()) return;
  // Half a step gives each run its own overshoots, and is too little to spoil a forecast. The
  // squares of the two parts add up to 1, so if `near` is nature's, so are the new numbers.
  const double fresh = std::min(device.step_v / 2 / device.erase_sigma_v, 1.0);
  const double kept = std::sqrt(1 - fresh * fresh);
  const std::span<float> numbers = erase_numbers();
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    numbers[i] = static_cast<float>(kept * near[i] + fresh * numbers[i]);
  }
}

void LeakyBranch::happened(const CounterTrial& /*trial*/, CounterTrial::Event event,
                           const Verdict& verdict) {
  if (event != CounterTrial::Event::kRead) return;
  if (verdict.right() && verdict.wrong_digits == 0) return;
  misreads_.met.add(verdict);
  misreads_.runs.back().add(verdict, weight_);
}

std::uint64_t LeakyBranch::follow(const Fork& fork, Observer& observer, std::uint64_t last) {
  try {
    CounterTrial trial = fork.branch(observer, &draws_);
    while (trial.step() && !trial.about_to_erase() && trial.log().increments <= last) {
      Cancellation::check();
    }
    misreads_.work += fork.work_until(trial);
    return std::min(trial.log().increments - (trial.about_to_erase() ? 1 : 0), last);
  } catch (const DoesNotFit&) {
    return last;  // In nature this erase would have ended the point, and no read would follow.
  }
}

/// Lowers `last` if the cells fill up sooner.
LeakMeter LeakyBranch::watch(const Fork& fork, float leakage, bool trace_lowest_cells,
                             std::uint64_t& last) {
  std::ranges::fill(leakage_numbers(), leakage);
  LeakMeter meter(modes_, draws_.cells(), trace_lowest_cells);
  last = follow(fork, meter, last);
  meter.finish();
  return meter;
}

LeakForecast LeakyBranch::forecast(const Fork& fork, bool trace_lowest_cells) {
  draws_.chain(
      nullptr);  // An edge check must bias as the counted trials do, so it pins no unbiased run.
  std::uint64_t last = kUntilErase;
  LeakMeter average = watch(fork, 0, trace_lowest_cells, last);
  const std::uint64_t first_end = last;
  const LeakMeter leaky = watch(fork, LeakForecast::kLeaky, false, last);
  if (last < first_end) average = watch(fork, 0, trace_lowest_cells, last);
  return {modes_, fork.plan.device, std::min(margin_v_, average.least_gap_v()), average, leaky};
}

void LeakyBranch::aim_erase(const Fork& fork) {
  constexpr float kLevel = 1;  // About that of the highest of a few lowest cells.
  draw_near(std::vector(draws_.cells(), kLevel), fork.plan.device);
  forecast(fork, true).aim_erase(draws_.cells(), erase_shift_);
}

}  // namespace lrmsim
