#include "sim/workloads/counter/requests.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/device_settings.hpp"

namespace lrmsim {

void RequestSettings::declare(Parameters& p) {
  constexpr std::uint64_t kMost = 1'000'000'000'000;
  p.whole({"increments", "Increments in a trial; in a lifetime, the most."}, increments, 1, kMost);
  p.duration({"interval", "The time from one increment or burst to the next."}, interval, {});
  p.choice({"arrivals", "With `poisson`, `interval` is a mean."}, arrivals,
           {"periodic", "poisson"});
  p.whole({"burst_size", "Increments that arrive together."}, burst_size, 1, kMost);
  p.when(burst_size > 1, "workload.burst_size above 1", [&] {
    p.duration({"burst_gap", "The time between the increments of a burst."}, burst_gap, {});
  });
  p.section({"bake", "Spells without power, after which the controller must boot."}, [&] {
    p.whole({"every", "A bake follows each time this many increments are done."}, bake_every, 1,
            kMost, "never");
    p.when(bake_every.has_value(), "workload.bake.every", [&] {
      p.duration({"duration", "How long a bake lasts.", kRequired}, bake.duration, {});
      p.number({"temperature_c", "Its temperature; `device` is device.temperature_c."},
               bake.temperature_c, kTemperatureBounds, "device");
      p.check("every", [&] {
        if (*bake_every <= increments) return;
        throw InputError(
            fmt::format("no bake would come; give at most workload.increments, {}", increments));
      });
    });
  });
}

bool RequestSettings::has(Request::Kind kind) const {
  return trace && std::ranges::find(*trace, kind, &Request::kind) != trace->end();
}

double RequestSettings::span_s() const {
  if (trace) return seconds(trace->back().time);
  return seconds(interval) * static_cast<double>(increments) / static_cast<double>(burst_size);
}

bool Requests::advance_in_trace() {
  if (--current_.count > 0) return true;
  if (made_ == settings_->trace->size()) return false;
  current_ = (*settings_->trace)[made_++];
  return true;
}

bool Requests::advance() {
  const RequestSettings& s = *settings_;
  if (s.trace) return advance_in_trace();
  Duration time = current_.time;
  if (s.bake_every) {
    if (current_.kind == Request::Kind::kIncrement && made_ % *s.bake_every == 0) {
      current_ = s.bake;
      current_.time = time;
      return true;
    }
    // Nothing arrives during a bake: all that follows is put off by its length.
    if (current_.kind == Request::Kind::kBake) {
      time += current_.duration;
      burst_start_ += current_.duration;
    }
  }
  if (made_ == s.increments) return false;
  ++made_;
  if (left_in_burst_ > 0) {
    time += s.burst_gap;
  } else {
    const bool periodic = s.arrivals == RequestSettings::Arrivals::kPeriodic;
    burst_start_ += periodic ? s.interval : scaled(s.interval, engine_.exponential());
    time = std::max(time, burst_start_);
    left_in_burst_ = s.burst_size;
  }
  --left_in_burst_;
  current_.kind = Request::Kind::kIncrement;
  current_.time = time;
  return true;
}

}  // namespace lrmsim
