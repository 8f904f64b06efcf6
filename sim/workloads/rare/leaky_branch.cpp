#include "sim/workloads/rare/leaky_branch.hpp"

#include <algorithm>
#include <limits>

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
      engine_(stream.child("steering")),
      erase_shift_(cells, stream.child("erase shift")),
      leakage_shift_(stream.child("leakage shift")) {
  draws_.chain(pins);
}

Misreads LeakyBranch::run(const Fork& fork) {
  constexpr int kRuns = 12;  // They share the cost of the trunk and the rehearsals.
  misreads_ = {};
  LeakForecast foreseen = forecast(fork);
  if (!erase_numbers().empty()) foreseen.aim_erase(erase_shift_);
  for (int i = 0; i < kRuns; ++i) {
    draws_.refresh(false);
    weight_ = erase_shift_.steer(erase_numbers()) / kRuns;
    foreseen.aim_leakage(erase_numbers(), leakage_shift_);
    const std::array<std::size_t, 2> pair = leakage_shift_.steer(leakage_numbers());
    weight_ *= leakage_shift_.weight(leakage_numbers());
    if (pins_ != nullptr) pins_->redraw(pair);
    follow(fork, *this, kUntilErase);
  }
  return misreads_;
}

void LeakyBranch::happened(const CounterTrial& /*trial*/, CounterTrial::Event event,
                           const Verdict& verdict) {
  if (event != CounterTrial::Event::kRead) return;
  ++misreads_.reads;
  if (verdict.right() && verdict.wrong_digits == 0) return;
  misreads_.met.add(verdict);
  misreads_.found.add(verdict, weight_);
}

std::uint64_t LeakyBranch::follow(const Fork& fork, Observer& observer, std::uint64_t last) {
  try {
    CounterTrial trial = fork.branch(observer, &draws_);
    while (trial.step() && !trial.about_to_erase() && trial.log().increments <= last) {
    }
    return std::min(trial.log().increments - (trial.about_to_erase() ? 1 : 0), last);
  } catch (const DoesNotFit&) {
    return last;  // In nature this erase would have ended the point, and no read would follow.
  }
}

/// Lowers `last` if the cells fill up sooner.
LeakMeter LeakyBranch::watch(const Fork& fork, float leakage, bool trace_feet,
                             std::uint64_t& last) {
  std::ranges::fill(leakage_numbers(), leakage);
  LeakMeter meter(modes_, draws_.cells(), trace_feet);
  last = follow(fork, meter, last);
  meter.finish();
  misreads_.reads += meter.reads();
  return meter;
}

LeakForecast::Rehearsal LeakyBranch::rehearse(const Fork& fork, float erase) {
  draws_.refresh(false);
  // Cells that were erased exactly alike would all overshoot alike.
  const DeviceSettings& device = fork.plan.device;
  for (float& number : erase_numbers()) {
    const double width = std::min(device.step_v / device.erase_sigma_v, 1.0);
    number = erase + static_cast<float>(width * (engine_.uniform() - 0.5));
  }
  const bool trace_feet = erase == LeakForecast::kLowErase;
  std::uint64_t last = kUntilErase;
  LeakMeter average = watch(fork, 0, trace_feet, last);
  const std::uint64_t first_end = last;
  LeakMeter leaky = watch(fork, LeakForecast::kLeaky, false, last);
  if (last < first_end) average = watch(fork, 0, trace_feet, last);
  return {std::move(average), std::move(leaky)};
}

LeakForecast LeakyBranch::forecast(const Fork& fork) {
  const LeakForecast::Rehearsal low = rehearse(fork, LeakForecast::kLowErase);
  const double margin_v = std::min(margin_v_, low.average.least_gap_v());
  return {modes_, fork.plan.device, margin_v, low,
          erase_numbers().empty() ? low : rehearse(fork, LeakForecast::kHighErase)};
}

}  // namespace lrmsim
