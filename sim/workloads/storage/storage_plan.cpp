#include "sim/workloads/storage/storage_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/workloads/headroom.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {
namespace {

void declare_reads(Parameters& p, Phase& phase) {
  p.whole({"reads", "Reads of the block in that time. They matter to read disturb alone."},
          phase.reads, 0, 1'000'000'000'000);
}

/// How much the cycles before the trial wore the cells, had they all been writes of this scheme.
double wear_per_cycle(const StoragePlan& plan) {
  std::optional<double> mean_gain_v;
  double cycles = 1;
  for (const DeviceSettings::Model& model : plan.device.models) {
    if (!model.traits.cycle_v) continue;
    if (!mean_gain_v) {
      const StoragePlan sample = plan.resized(65536);
      StorageTrial trial(sample, Stream().child("wear"));
      mean_gain_v = trial.write().gain_v / static_cast<double>(sample.cells());
    }
    cycles *= *mean_gain_v / *model.traits.cycle_v;
  }
  return cycles;
}

/// Tells which settings have no effect, or lie outside what was measured.
void review_settings(Parameters& p, const StoragePlan& plan) {
  const DeviceSettings& device = plan.device;
  Effects effects;
  effects.apply("device.pe_cycles", kWear);
  effects.need("device.wear", kWear);
  effects.apply("workload.age", kTime);
  effects.apply("workload.reads", kReads);
  std::vector<std::pair<std::string, double>> temperatures;
  bool uses_device_temperature = false;
  for (std::size_t i = 0; i < plan.phases.size(); ++i) {
    const Phase& phase = plan.phases[i];
    const std::string path = fmt::format("workload.phases.{}.", i);
    effects.apply(path + "duration", kTime);
    effects.apply(path + "reads", kReads);
    if (phase.temperature_c)
      temperatures.emplace_back(path + "temperature_c", *phase.temperature_c);
    uses_device_temperature |= !phase.temperature_c;
  }
  if (uses_device_temperature) {
    temperatures.emplace_back("device.temperature_c", device.temperature_c);
  } else {
    p.idle("device.temperature_c", "every phase has a temperature of its own; remove it");
  }
  if (device.pe_cycles == 0) effects.lack(kWear, "the cells are unworn; set device.pe_cycles");
  if (plan.aged_hours() == 0) effects.lack(kTime, "no time passes; set workload.age");
  if (plan.reads() == 0) effects.lack(kReads, "the block is read only once; set workload.reads");
  if (plan.lines() == 1) {
    effects.lack(kWordLines,
                 "the block has one word line; raise workload.word_lines or workload.cells");
  }
  device.describe(effects, temperatures);
  effects.report(p);

  const bool phased = p.has("workload.phases");
  device.measured.warn_of_wear(p, "device.pe_cycles", device.pe_cycles);
  device.measured.warn_of_age(p, phased ? "workload.phases" : "workload.age", plan.aged_hours());
  device.measured.warn_of_reads(p, phased ? "workload" : "workload.reads", plan.reads());
  for (const auto& [path, celsius] : temperatures) device.measured.warn_of_heat(p, path, celsius);
}

}  // namespace

void StoragePlan::declare_sections(Parameters& p) {
  p.section({"ecc", "The error-correcting code of stored data."}, [&] { ecc.declare(p); });
}

void StoragePlan::declare(Parameters& p) {
  p.whole({"cells", "Cells in a trial. Those that do not fill a word are left out."}, cells_asked,
          1, 1'000'000'000);
  p.whole({"word_lines", "The most word lines that the words are spread over."}, most_lines, 1,
          1'000'000);
  p.choice({"last_word_line",
            "No later word line couples to the last one. `left_out` writes it, but scores only the "
            "words that have a neighbour after them."},
           leave_out_last_line, {"scored", "left_out"});
  p.when(!p.has("phases"), "no workload.phases", [&] {
    Phase& phase = phases.emplace_back();
    p.duration({"age", "The time from writing to reading."}, phase.duration, {});
    declare_reads(p, phase);
  });
  p.list({"phases", "Ageing in phases, one after another, in place of `age`."}, [&] {
    Phase& phase = phases.emplace_back();
    p.duration({"duration", "How long the phase lasts.", kRequired}, phase.duration, {});
    p.number({"temperature_c", "Its temperature; `device` is device.temperature_c."},
             phase.temperature_c, kTemperatureBounds, "device");
    declare_reads(p, phase);
  });
  p.numbers({"soft_offsets_v", "Soft reads: each threshold is also sensed at these offsets."},
            soft_offsets_v, {-100, 100}, "none");
  p.whole({"raw_voltage_trials", "Writes the sensed voltages of this many trials to voltages.csv."},
          raw_trials, 0, 1'000'000);
}

void StoragePlan::complete(Parameters& p, const DeviceSettings& settings,
                           const std::shared_ptr<const Scheme>& scheme) {
  device = settings;
  p.check("scheme.kind", [&] { format = scheme->format(device); });
  p.check("workload.cells", [&] {
    words = cells_asked / format->shape().cells;
    if (words == 0) {
      throw InputError(fmt::format("too few for one word; give {} or more", format->shape().cells));
    }
    words_per_line = (words + most_lines - 1) / most_lines;
  });
  p.check("workload.last_word_line", [&] {
    if (scored_words() > 0) return;
    throw InputError(
        "the block has only one word line; raise workload.word_lines or workload.cells");
  });
  p.check("workload.soft_offsets_v", [&] {
    constexpr std::size_t kMostOffsets = 64;
    if (!soft_offsets_v.empty() && format->shape().pages.empty()) {
      throw InputError(
          "ranks have no thresholds to sense around; remove it, or use scheme.kind: threshold");
    }
    if (soft_offsets_v.size() > kMostOffsets)
      throw InputError(fmt::format("too many; give {} at most", kMostOffsets));
  });
  ecc.check(p, *format);
  p.check("device.retention", [&] {
    device.pe_cycles *= wear_per_cycle(*this);
    device.check(
        {device.pe_cycles, aged_hours(), std::min(format->shape().highest_v, device.max_v)});
  });
  review_settings(p, *this);
}

std::optional<double> StoragePlan::voltage_missing(const DeviceSettings& on) const {
  const std::vector<float> word = format->deepest();
  const std::vector<double> asked =
      voltages_asked(on, [&](const DeviceSettings& wider, Stream stream) {
        Block block(wider, word.size(), word.size(), stream);
        return format->write(block, 0, word).highest_target_v;
      });
  if (asked[asked.size() / 2] <= on.reach_v()) return std::nullopt;
  return asked.back();
}

double StoragePlan::aged_hours() const {
  double aged = 0;
  for (const Phase& phase : phases) {
    aged += hours(phase.duration) *
            device.acceleration(phase.temperature_c.value_or(device.temperature_c));
  }
  return aged;
}

double StoragePlan::reads() const {
  double all = 0;
  for (const Phase& phase : phases) all += static_cast<double>(phase.reads);
  return all;
}

StoragePlan StoragePlan::resized(std::size_t cells) const {
  StoragePlan plan = *this;
  plan.words_per_line = std::max<std::size_t>(cells / lines() / format->shape().cells, 1);
  plan.words = plan.words_per_line * lines();
  return plan;
}

}  // namespace lrmsim
