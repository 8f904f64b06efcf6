#include "models/device_settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"
#include "models/presets.hpp"

namespace lrmsim {

namespace {

void declare_defaults(Parameters& p) {
  p.when(!p.has("file"), "no device.file", [&] {
    std::vector<std::string> names;
    for (const Preset& preset : presets()) names.emplace_back(preset.name);
    std::size_t chosen = 0;
    p.choice({"preset",
              "The defaults of the other device keys: a published model, a measured chip, or "
              "`ideal` cells without leakage, noise or coupling."},
             chosen, names);
    p.defaults(presets()[chosen].name, presets()[chosen].yaml);
  });
  p.defaults_file({"file", "A device.yaml that `lrmsim fit` wrote, in place of a preset."});
}

void declare_coarse_pulses(Parameters& p, DeviceSettings& device) {
  p.number({"coarse_step_v",
            "What one pulse adds while a cell is far from its target. Its spread is the same "
            "share of it as step_sigma_v is of step_v."},
           device.coarse_step_v, {1e-6, 100}, "none");
  p.number({"coarse_until_v", "Once a cell verifies this near its target, pulses add step_v."},
           device.coarse_until_v, {0, 1000}, "none");
  p.check("coarse_step_v", [&] {
    if (device.coarse_step_v && !device.coarse_until_v) {
      throw InputError(fmt::format(
          "say how near its target a cell turns to fine pulses, as with coarse_until_v: {:g}",
          *device.coarse_step_v));
    }
  });
}

}  // namespace

void DeviceSettings::declare(Parameters& p, bool several_lines) {
  declare_defaults(p);
  p.number({"pe_cycles", "Wear at the start of a trial, in program/erase cycles."}, pe_cycles,
           {0, 1e7});
  p.number({"temperature_c", "The cells' temperature."}, temperature_c, kTemperatureBounds);
  p.section({"arrhenius", "How temperature speeds up leakage."}, [&] {
    p.number({"activation_ev", "Activation energy."}, activation_ev, {0, 2});
    p.number({"reference_c", "The temperature at which the retention model holds as stated."},
             reference_c, {-40, 200});
  });
  p.section({"erase", "The voltages that an erase leaves."}, [&] {
    p.number({"mean_v", "Mean voltage of an erased cell."}, erase_mean_v, kAnyVoltage);
    p.number({"sigma_v", "Its standard deviation."}, erase_sigma_v, {0, 100});
  });
  p.section({"program", "Injection by pulse and verify."}, [&] {
    p.number({"step_v", "What one pulse adds."}, step_v, {1e-6, 100});
    p.number({"step_sigma_v", "Its standard deviation from pulse to pulse."}, step_sigma_v,
             {0, 100});
    declare_coarse_pulses(p, *this);
    p.number({"max_v", "The ceiling: no pulse takes a cell higher."}, max_v, kAnyVoltage);
    p.choice({"verify", "Whether the readings that guide programming carry read noise."}, verify,
             {"exact", "noisy"});
    p.check("max_v", [&] {
      if (max_v > erase_mean_v) return;
      throw InputError(
          fmt::format("the ceiling of {} V leaves no window; set it above "
                      "device.erase.mean_v, {} V",
                      max_v, erase_mean_v));
    });
    p.check("step_v", [&] {
      const double finest = 1e-6 * std::max(std::abs(max_v), std::abs(erase_mean_v));
      if (step_v >= finest * (1 - 1e-9)) return;
      throw InputError(
          fmt::format("voltages are held to a millionth of their range; raise the "
                      "step to {:g} V, or lower max_v",
                      finest));
    });
  });
  declare_models(p, several_lines);
  levels.declare(p);
  ladder.declare(p, *this);
  measured.declare(p);
}

void DeviceSettings::add(std::string section, std::shared_ptr<const Mechanism> mechanism) {
  Mechanism::Traits traits = mechanism->traits();
  offset_sigma_v += traits.offset_sigma_v;
  if (traits.active || traits.offset_sigma_v > 0) reach += traits.reach;
  if (!traits.active) return;
  models.push_back({std::move(section), std::move(mechanism), std::move(traits)});
}

double DeviceSettings::acceleration(double celsius) const {
  constexpr double kBoltzmannEvPerK = 8.617333262e-5;  // Follows from the SI's definitions.
  constexpr double kZeroCelsiusK = 273.15;
  return portable::exp(activation_ev / kBoltzmannEvPerK *
                       (1 / (reference_c + kZeroCelsiusK) - 1 / (celsius + kZeroCelsiusK)));
}

double DeviceSettings::pulse_limit() const {
  constexpr double kLowestSigmas = 8;
  constexpr double kExactInAFloat = 0x1p24;
  const double window = max_v - erase_mean_v + kLowestSigmas * erase_sigma_v;
  return std::min(2 * std::ceil(window / step_v), kExactInAFloat);
}

double DeviceSettings::most_overshoot_v() const {
  if (!has_coarse_pulses()) return step_v;
  return std::max(step_v, coarse_step_v.value_or(0) - coarse_until_v.value_or(0));
}

double DeviceSettings::mean_overshoot_v() const {
  if (!has_coarse_pulses()) return step_v / 2;
  // The last coarse pulse ends evenly within its own size of where the fine ones begin.
  const double coarse = coarse_step_v.value_or(0);
  const double past = std::max(coarse - coarse_until_v.value_or(0), 0.0);
  return std::lerp(step_v, past, past / coarse) / 2;
}

double DeviceSettings::erased_top_v() const {
  return erase_mean_v +
         4 * std::sqrt(erase_sigma_v * erase_sigma_v + offset_sigma_v * offset_sigma_v);
}

float DeviceSettings::reach_v() const {
  return static_cast<float>(max_v + kVoltagePrecision * std::abs(max_v));
}

void DeviceSettings::check(Exposure exposure) const {
  exposure.lowest_v = erase_mean_v;
  for (const Model& model : models) model.prototype->check(exposure);
}

bool DeviceSettings::wears() const {
  return std::ranges::any_of(
      models, [](const Model& model) { return model.prototype->overrides(Hook::kWearOut); });
}

void DeviceSettings::describe(
    Effects& effects, const std::vector<std::pair<std::string, double>>& temperatures) const {
  for (const Model& model : models) {
    for (const Response& response : model.traits.responses) {
      const std::string_view dot = response.key.empty() ? "" : ".";
      effects.respond(fmt::format("device.{}{}{}", model.section, dot, response.key), response);
    }
  }
  effects.apply("device.program.verify", kNoisySensing);
  effects.apply("device.wear", kWear);
  // Heat acts only by making time count for more.
  effects.apply("device.arrhenius", kTime);
  effects.need("device.arrhenius", kTime);
  bool heated = false;
  for (const auto& [path, celsius] : temperatures) {
    effects.apply(path, kTime);
    effects.need(path, activation_ev == 0 ? kTime | kHeat : kTime);
    heated |= celsius != reference_c;
  }
  if (activation_ev == 0) {
    effects.lack(kHeat, "device.arrhenius.activation_ev is 0; raise that");
    effects.need("device.arrhenius.reference_c", kHeat);
  } else if (!heated) {
    effects.lack(kHeat, "the cells stay at the reference temperature; set device.temperature_c");
    effects.need("device.arrhenius.activation_ev", kHeat);
  }
}

}  // namespace lrmsim
