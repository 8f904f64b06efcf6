#include "sim/workloads/rare/leak_forecast.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

const LeakMeter::Rest* rest_from(const LeakMeter& meter, std::size_t mode, std::uint64_t start) {
  const std::vector<LeakMeter::Rest>& rests = meter.rests(mode);
  const auto found = std::ranges::lower_bound(rests, start, {}, &LeakMeter::Rest::start);
  return found != rests.end() && found->start == start ? &*found : nullptr;
}

std::optional<PairShift::Hazard> hazard_from(const LeakForecast::Rehearsal& rehearsal,
                                             std::size_t mode, std::uint64_t start, double margin_v,
                                             double step_v) {
  const LeakMeter::Rest* const average = rest_from(rehearsal.average, mode, start);
  const LeakMeter::Rest* const leaky = rest_from(rehearsal.leaky, mode, start);
  if (average == nullptr || leaky == nullptr) return std::nullopt;
  // A cell that was pushed over a higher neighbour starts further off, but in another run it may
  // not. The overshoot itself is left to nature: it changes with every number.
  const auto closeness = [&](float gap_v) { return gap_v < margin_v + step_v ? 1 : 0.1; };
  return PairShift::Hazard{
      {(average->lower_loss_v - leaky->lower_loss_v) / LeakForecast::kLeaky,
       (leaky->upper_loss_v - average->upper_loss_v) / LeakForecast::kLeaky},
      margin_v + average->lower_loss_v - average->upper_loss_v,
      static_cast<double>(average->reads) * (closeness(average->gap_v) + closeness(leaky->gap_v))};
}

}  // namespace

LeakForecast::LeakForecast(const FailureModes& modes, const DeviceSettings& device, double margin_v,
                           const Rehearsal& low, const Rehearsal& high)
    : level_sigmas_(device.erase_sigma_v > 0 ? (margin_v + device.step_v / 2) / device.erase_sigma_v
                                             : 0),
      pairs_(modes.all().size()) {
  for (std::size_t i = 0; i < pairs_.size(); ++i) {
    pairs_[i].cells = {modes.group(modes.all()[i], 0)[0], modes.group(modes.all()[i], 1)[0]};
    for (const LeakMeter::Rest& rest : low.average.rests(i)) {
      const auto below = hazard_from(low, i, rest.start, margin_v, device.step_v);
      const auto above = hazard_from(high, i, rest.start, margin_v, device.step_v);
      if (below) threats_.push_back({i, *below, above.value_or(*below), rest.feet});
    }
  }
}

PairShift::Hazard LeakForecast::Threat::at(double erase) const {
  // Under kLowErase, some other foot is likely to be higher. Variances grow with the height.
  const double t = std::max(erase - kLowErase, 0.0) / (kHighErase - kLowErase);
  const auto between = [&](double a, double b) { return a + t * (b - a); };
  const auto slope = [&](double a, double b) {
    return std::copysign(std::sqrt(std::max(between(a * a, b * b), 0.0)), a + b);
  };
  return {{slope(low.slopes[0], high.slopes[0]), slope(low.slopes[1], high.slopes[1])},
          between(low.gap, high.gap),
          (low.harm + high.harm) / 2};
}

void LeakForecast::aim_erase(CellShift& shift) const {
  constexpr int kTried = 12;
  constexpr double kApart = 0.5;
  shift.clear();
  for (const Threat& threat : threats_) {
    // The likeliest way to fail has the least sum of squares.
    double erase = kLowErase;
    double distance = threat.at(erase).distance();
    for (int i = 1; i < kTried; ++i) {
      const double higher = kLowErase + i * kApart;
      const double nearer = threat.at(higher).distance();
      if (higher * higher + nearer * nearer >= erase * erase + distance * distance) continue;
      erase = higher;
      distance = nearer;
    }
    for (const LeakMeter::Foot& foot : threat.feet) {
      const double mean = erase + handicap(threat, foot);
      const double squares = mean * mean + distance * distance;
      constexpr double kOutOfReach = 400;
      if (squares > kOutOfReach) break;
      shift.add(foot.cell, mean, threat.at(erase).harm * portable::exp(-0.4 * squares));
    }
  }
}

void LeakForecast::aim_leakage(std::span<const float> erase, PairShift& shift) {
  for (PairShift::Pair& pair : pairs_) pair.hazards.clear();
  for (const Threat& threat : threats_) {
    double highest = kLowErase;
    for (const LeakMeter::Foot& foot : threat.feet) {
      if (!erase.empty()) highest = std::max(highest, erase[foot.cell] - handicap(threat, foot));
    }
    pairs_[threat.pair].hazards.push_back(threat.at(highest));
  }
  shift.aim(pairs_);
}

}  // namespace lrmsim
