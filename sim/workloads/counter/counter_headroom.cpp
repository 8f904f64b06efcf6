#include "sim/workloads/counter/counter_headroom.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/workloads/counter/counter_trial.hpp"
#include "sim/workloads/headroom.hpp"

namespace lrmsim {
namespace {

/// The part of a run whose states are searched: all of it, unless that is too much work. A unit
/// of work is a few nanoseconds.
struct Extent {
  std::uint64_t starts = 1;
  std::uint64_t increments = 0;
  bool whole = true;
};

Extent extent_within(const CounterPlan& plan, const Counter::Traits& traits, double most_work) {
  constexpr double kStatesPerStart = 256;  // Jumping to a start costs about as much as these.
  const double states = most_work / (static_cast<double>(traits.cells) + traits.comparisons + 100);
  const std::uint64_t starts = plan.start ? 1 : plan.trials;
  Extent extent;
  extent.starts = std::min(starts, static_cast<std::uint64_t>(states / kStatesPerStart) + 1);
  extent.increments =
      std::min(plan.requests.increments, static_cast<std::uint64_t>(states) / extent.starts);
  extent.whole = extent.starts == starts && extent.increments == plan.requests.increments;
  return extent;
}

/// The counter at the state that did not fit, if the trial meets one.
std::unique_ptr<Counter> first_misfit(const CounterPlan& plan, const Counter& counter,
                                      Stream stream, double& asked_v) {
  std::optional<CounterTrial> trial;
  try {
    for (trial.emplace(plan, counter, stream); trial->step();) {
    }
    return nullptr;
  } catch (const DoesNotFit& misfit) {
    asked_v = misfit.asked_v;
    return trial ? trial->controller().counter().clone() : plan.starting(counter, stream);
  }
}

/// Shows `go_on` each state that is deeper than all before it, and stops once that returns false.
template <class GoOn>
bool search_deeper(const CounterPlan& plan, const Counter& counter, const Extent& extent,
                   Stream stream, const GoOn& go_on) {
  std::optional<std::size_t> deepest;
  for (std::uint64_t trial = 0; trial < extent.starts; ++trial) {
    const std::unique_ptr<Counter> walker = plan.starting(counter, {stream.key, trial});
    for (std::uint64_t done = 0; done <= extent.increments; ++done) {
      if (const std::size_t depth = walker->depth(); depth > deepest) {
        deepest = depth;
        if (!go_on(walker->clone())) return false;
      }
      skip_increment(*walker, plan.unit);
    }
  }
  return true;
}

double voltage_for(const CounterPlan& plan, Counter& state) {
  const std::vector<double> asked =
      voltages_asked(plan.device, [&](const DeviceSettings& device, Stream stream) {
        Flash flash(device, plan.timing, plan.power_loss, 1, state.traits().cells, stream);
        return state.write(flash);
      });
  // A long run has unluckier erases than these few: allow as much again as they spread.
  return asked.back() + (asked.back() - asked[asked.size() / 2]);
}

bool fits(const CounterPlan& plan, const Extent& extent, Stream failed_trial) {
  std::unique_ptr<Counter> counter;
  try {
    counter = plan.make_counter();
  } catch (const InputError&) {
    return false;  // Its cycle is too short for the start.
  }
  const auto state_fits = [&](const std::unique_ptr<Counter>& state) {
    return voltage_for(plan, *state) <= plan.device.reach_v();
  };
  double asked_v = 0;
  return search_deeper(plan, *counter, extent, failed_trial, state_fits) &&
         !first_misfit(plan, *counter, failed_trial, asked_v);
}

}  // namespace

std::optional<double> voltage_at_risk(const CounterPlan& plan, std::uint64_t seed) {
  constexpr double kMostWork = 2e6;
  const std::unique_ptr<Counter> counter = plan.make_counter();
  std::unique_ptr<Counter> deepest;
  search_deeper(plan, *counter, extent_within(plan, counter->traits(), kMostWork), {seed},
                [&](std::unique_ptr<Counter> state) {
                  deepest = std::move(state);
                  return true;
                });
  const double needed_v = voltage_for(plan, *deepest);
  return needed_v > plan.device.reach_v() ? std::optional(needed_v) : std::nullopt;
}

HeadroomAdvice advise_on_headroom(const CounterPlan& plan, Stream failed_trial) {
  constexpr double kMostWork = 2e8;
  const std::unique_ptr<Counter> counter = plan.make_counter();
  const Extent extent = extent_within(plan, counter->traits(), kMostWork);
  HeadroomAdvice advice;
  std::unique_ptr<Counter> deepest = first_misfit(plan, *counter, failed_trial, advice.needed_v);
  search_deeper(plan, *counter, extent, failed_trial, [&](std::unique_ptr<Counter> state) {
    if (!deepest || state->depth() > deepest->depth()) deepest = std::move(state);
    return true;
  });
  advice.needed_v = std::max(advice.needed_v, voltage_for(plan, *deepest));

  constexpr std::size_t kMostSuggestions = 2;
  std::vector<std::string> changes;
  for (const Scheme::Alternative& alternative : plan.scheme->alternatives()) {
    const auto covers = [&](const std::string& change) {
      return alternative.change.find(change) != std::string::npos;
    };
    if (changes.size() == kMostSuggestions || std::any_of(changes.begin(), changes.end(), covers))
      continue;
    // Both alphabets have the same patterns, so from a random start only luck tells them apart.
    if (!plan.start && alternative.change.starts_with("alphabet")) continue;
    CounterPlan other = plan;
    other.scheme = alternative.scheme;
    if (fits(other, extent, failed_trial)) changes.push_back(alternative.change);
  }
  const std::string finer = finer_pulses(plan.device, [&](const DeviceSettings& device) {
    CounterPlan other = plan;
    other.device = device;
    return fits(other, extent, failed_trial);
  });
  if (!finer.empty()) changes.push_back(finer);
  advice.text = changes.empty()
                    ? std::string(kNothingFits)
                    : fmt::format("; it fits with {}", fmt::join(changes, ", or with "));
  if (!extent.whole) {
    advice.text += fmt::format(" (judged by the first {} increments{}; the rest may need more)",
                               extent.increments,
                               plan.start ? "" : fmt::format(" of {} trials", extent.starts));
  }
  return advice;
}

}  // namespace lrmsim
