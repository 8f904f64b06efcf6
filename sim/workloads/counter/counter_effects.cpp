#include "sim/workloads/counter/counter_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace lrmsim {
namespace {

/// Generous estimates of a trial's length on its two clocks, in seconds.
struct TrialLength {
  double busy_s;
  double wall_s;
};

/// As if every increment erased, and every push took all the pulses that it may.
TrialLength trial_length(const CounterPlan& plan, const Counter::Traits& traits) {
  const RequestSettings& requests = plan.requests;
  const auto increments = static_cast<double>(requests.increments);
  const double pushes = plan.unit == Unit::kAnchor ? static_cast<double>(traits.cells) : 1;
  const double read_s = seconds(plan.timing.sense) *
                        static_cast<double>(plan.controller.votes * traits.sensings + 2) *
                        static_cast<double>(plan.controller.rereads + 1);
  const double update_s = seconds(plan.timing.erase) + read_s +
                          (pushes + 1) * plan.device.pulse_limit() * seconds(plan.timing.pulse);

  double idle_s = requests.span_s() + seconds(requests.burst_gap) * increments;
  if (requests.arrivals == RequestSettings::Arrivals::kPoisson) {
    // A sum of n exponentials passes n + 6 sqrt(n) + 20 less than once in a billion times.
    idle_s += seconds(requests.interval) * (6 * std::sqrt(increments) + 20);
  }
  if (requests.bake_every) {
    idle_s +=
        seconds(requests.bake.duration) * increments / static_cast<double>(*requests.bake_every);
  }
  const double scrubs =
      plan.controller.scrub_every ? idle_s / seconds(*plan.controller.scrub_every) : 0;
  const double busy_s = (increments + scrubs) * update_s;
  return {busy_s,
          idle_s + busy_s + increments * static_cast<double>(plan.reads_per_increment) * read_s};
}

/// Returns whether the timer goes off.
bool check_timer(Parameters& p, std::string_view path, const std::optional<Duration>& period,
                 double trial_s) {
  if (!period || seconds(*period) <= trial_s) return period.has_value();
  p.idle(path, "a trial ends sooner; shorten it, or raise workload.increments");
  return false;
}

void check_power_loss(Parameters& p, const CounterPlan& plan, TrialLength length) {
  constexpr double kNegligibleCuts = 0.01;  // In all the trials together.
  const PowerLoss& loss = plan.power_loss;
  const bool on_wall = loss.clock == PowerLoss::Clock::kWall;
  const double trial_s = on_wall ? length.wall_s : length.busy_s;
  const std::string why =
      on_wall ? "the trials end before a cut comes; shorten it, or raise workload.increments"
              : fmt::format(
                    "its clock runs only during updates, under {:.2g} s a trial, so no cut comes; "
                    "set workload.power_loss.clock: wall, or shorten it",
                    trial_s);
  if (loss.every &&
      trial_s * static_cast<double>(plan.trials) < kNegligibleCuts * seconds(*loss.every)) {
    p.idle("workload.power_loss.every", why);
  }
  if (!loss.times.empty() && seconds(loss.times.front()) > trial_s) {
    p.idle("workload.power_loss.at", why);
  }
}

std::vector<std::pair<std::string, double>> temperatures_met(const CounterPlan& plan) {
  std::vector<std::pair<std::string, double>> met{
      {"device.temperature_c", plan.device.temperature_c}};
  if (const auto& celsius = plan.requests.bake.temperature_c) {
    met.emplace_back("workload.bake.temperature_c", *celsius);
  }
  if (!plan.requests.trace) return met;
  const auto heats = std::ranges::find_if(*plan.requests.trace, [&](const Request& request) {
    return request.temperature_c.value_or(plan.device.reference_c) != plan.device.reference_c;
  });
  // The trace has other effects, so this names no key.
  if (heats != plan.requests.trace->end()) {
    met.emplace_back("workload.trace.temperature_c", heats->temperature_c.value_or(0));
  }
  return met;
}

void warn_of_unmeasured(Parameters& p, const CounterPlan& plan) {
  const DeviceSettings& device = plan.device;
  device.measured.warn_of_wear(p, "device.pe_cycles", device.pe_cycles);
  if (plan.lifetime)
    device.measured.warn_of_wear(p, "workload.endurance_cycles", plan.endurance_cycles);
  for (const auto& [path, celsius] : temperatures_met(plan))
    device.measured.warn_of_heat(p, path, celsius);
  if (!plan.requests.bake_every) return;
  const Request& bake = plan.requests.bake;
  device.measured.warn_of_age(
      p, "workload.bake.duration",
      hours(bake.duration) *
          device.acceleration(bake.temperature_c.value_or(device.temperature_c)));
}

}  // namespace

void CounterPlan::review(Parameters& p) const {
  const TrialLength length = trial_length(*this, traits);
  const bool scrubs =
      check_timer(p, "controller.scrub_every", controller.scrub_every, length.wall_s);
  const bool timed_reads = check_timer(p, "workload.read_every", read_every, length.wall_s);
  check_power_loss(p, *this, length);
  if (!traits.has_steps) {
    p.idle("workload.unit", "every count of this scheme is an anchor; remove it");
  }

  Effects effects;
  const std::string never_read = "the counter is never read; set workload.reads_per_increment";
  if (reads_per_increment == 0 && !timed_reads && !requests.has(Request::Kind::kRead)) {
    if (!lifetime) p.idle("stop", never_read);
    if (!controller.memoryless() && !power_loss.happens() && !requests.has_bakes()) {
      effects.lack(kReads, never_read);
      if (device.verify == DeviceSettings::Verify::kExact) effects.lack(kNoisySensing, never_read);
    }
  }
  for (const char* const key : {"rereads", "repair", "scrub_margin_v"}) {
    effects.need(std::string("controller.") + key, kReads);
  }
  // A new copy is read back.
  if (!controller.two_blocks()) effects.need("controller.votes", kReads);
  effects.apply("device.pe_cycles", kWear);
  if (lifetime) effects.respond("workload.endurance_cycles", {.feels = kWear});
  if (!lifetime && !scrubs) effects.apply("workload.bake.duration", kTime);
  if (device.pe_cycles == 0 && !device.wears()) {
    effects.lack(kWear, "the cells never wear; set device.pe_cycles");
  }
  device.describe(effects, temperatures_met(*this));
  effects.report(p);
  warn_of_unmeasured(p, *this);
}

}  // namespace lrmsim
