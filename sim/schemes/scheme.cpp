#include "sim/schemes/scheme.hpp"

#include <fmt/core.h>

#include <cmath>

#include "sim/schemes/counter.hpp"

namespace lrmsim {
namespace {

struct Kind {
  std::string name;
  std::shared_ptr<Scheme> (*make)();
};

const std::vector<Kind> kKinds{
    {"lrm", make_lrm_scheme},
    {"rm", make_rm_scheme},
    {"tally", make_tally_scheme},
    {"threshold", make_threshold_scheme},
};

}  // namespace

void LevelSpan::declare(Parameters& p) {
  p.number({"lowest_verify_v",
            "Moves the first level of verify_v here. The gaps keep their proportions."},
           lowest_v, kAnyVoltage, "none");
  p.number({"highest_verify_v", "The same for the last level."}, highest_v, kAnyVoltage, "none");
}

void LevelSpan::stretch(std::vector<double>& verify_v) const {
  if (!given() || verify_v.empty()) return;
  const double first = verify_v.front();
  const double last = verify_v.back();
  if (verify_v.size() == 1) {
    if (lowest_v && highest_v && lowest_v != highest_v) {
      throw InputError("only one level is programmed; remove this key or highest_verify_v");
    }
    verify_v[0] = lowest_v.value_or(highest_v.value_or(first));
    return;
  }
  const double low = lowest_v.value_or(first);
  const double high = highest_v.value_or(last);
  if (low >= high) {
    throw InputError(
        fmt::format("the levels would run from {:g} V to {:g} V; set lowest_verify_v below "
                    "highest_verify_v",
                    low, high));
  }
  for (double& volts : verify_v) volts = std::lerp(low, high, (volts - first) / (last - first));
}

std::shared_ptr<const WordFormat> Scheme::format(const DeviceSettings& /*device*/) const {
  throw InputError("this scheme only counts; for storage use threshold, lrm or rm");
}

std::unique_ptr<Counter> Scheme::counter(const DeviceSettings& /*device*/) const {
  throw InputError("this scheme only stores data; for a counter use lrm, rm or tally");
}

void Scheme::review_pulses(Parameters& p, const DeviceSettings& device,
                           std::span<const double> levels) {
  double closest = device.most_overshoot_v();
  for (std::size_t i = 1; i < levels.size(); ++i) {
    closest = std::min(closest, levels[i] - levels[i - 1]);
  }
  if (closest >= device.most_overshoot_v() * (1 - kVoltagePrecision)) return;
  if (device.most_overshoot_v() > device.step_v) {
    return p.warn(
        "device.program.coarse_until_v",
        fmt::format("a coarse pulse can end {:.3g} V past its target, and levels are {:.3g} V "
                    "apart, so cells overshoot into the next; raise it to {:g}",
                    device.most_overshoot_v(), closest, device.coarse_step_v.value_or(0)));
  }
  p.warn(
      "scheme.verify_v",
      fmt::format("levels {:.3g} V apart are closer than one pulse of {:g} V, so cells overshoot "
                  "into the next; lower device.program.step_v to about {:.2g}",
                  closest, device.step_v, closest / 4));
}

void Scheme::review_ladder(Parameters& p, const DeviceSettings& device) {
  if (!device.ladder.follows_thresholds()) return;
  p.warn("device.ladder",
         "read retry senses only near the chip's thresholds, so ranks that are written by margins "
         "or spread mostly tie; set device.ladder.model to even or none, or store `rm` with "
         "scheme.write: "
         "levels");
}

void Scheme::review_levels(Parameters& p, bool uses_verify, bool uses_read) {
  const std::string_view why = "the scheme does not use it; it is for scheme.kind: threshold";
  if (!uses_verify) p.idle("device.levels.verify_v", why);
  if (!uses_read) p.idle("device.levels.read_v", why);
  p.idle("device.levels.pages", why);
}

std::shared_ptr<const Scheme> declare_scheme(Parameters& p, Use use, const DeviceSettings& device) {
  std::shared_ptr<Scheme> scheme;
  p.section({"scheme", "How the cells hold information.", kRequired}, [&] {
    std::vector<std::string> names;
    names.reserve(kKinds.size());
    for (const Kind& kind : kKinds) names.push_back(kind.name);
    std::size_t chosen = 0;
    p.choice({"kind",
              "Local rank modulation, full rank modulation, the conventional counter, or "
              "conventional storage.",
              kRequired},
             chosen, names);
    for (const Kind& kind : kKinds) {
      p.when(kind.name == names[chosen], "scheme.kind: " + kind.name, [&] {
        scheme = kind.make();
        scheme->declare(p, use, device);
      });
    }
  });
  return scheme;
}

}  // namespace lrmsim
