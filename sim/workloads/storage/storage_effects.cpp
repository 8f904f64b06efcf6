#include "sim/workloads/storage/storage_effects.hpp"

#include <fmt/core.h>

namespace lrmsim {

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

}  // namespace lrmsim
