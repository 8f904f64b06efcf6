#include "sim/library/lrmsim/device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <string_view>

#include "core/input_error.hpp"
#include "core/math/float_array.hpp"
#include "core/text/scalars.hpp"
#include "models/block.hpp"
#include "sim/config/node.hpp"
#include "sim/config/parameter_reader.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kMostCells = std::size_t{1} << 24;

void check_range(std::string_view what, double value, Bounds bounds) {
  if (value >= bounds.min && value <= bounds.max) return;
  throw InputError(
      fmt::format("{} is {}; give a value from {} to {}", what, value, bounds.min, bounds.max));
}

/// Setting i becomes line i of a YAML text, counted from 1, so that errors point to it.
std::shared_ptr<const DeviceSettings> read_settings(const std::string& preset,
                                                    const std::vector<std::string>& settings) {
  std::string yaml;
  for (const std::string_view setting : settings) {
    const std::size_t mark = setting.find('=');
    if (mark == std::string_view::npos) {
      throw InputError(in_quotes(setting) + " has no '='; write KEY=VALUE, as in pe_cycles=1000");
    }
    const std::string_view value = trim(setting.substr(mark + 1));
    const bool is_yaml = value == "null" || (value.starts_with('[') && value.ends_with(']'));
    yaml += fmt::format("{}: {}\n", config::yaml_scalar(trim(setting.substr(0, mark))),
                        is_yaml ? std::string(value) : config::yaml_scalar(value));
  }
  auto device = std::make_shared<DeviceSettings>();
  if (!preset.empty()) yaml += "preset: " + config::yaml_scalar(preset);
  read_parameters(yaml, [&](Parameters& parameters) { device->declare(parameters); });
  return device;
}

}  // namespace

struct Device::Parts {
  /// Refuses conditions that some model, such as a table of measurements, does not cover.
  void check(bool tops_up) const {
    settings->check({block.cells().wear, block.cells().hours, highest_target_v, tops_up});
  }

  std::shared_ptr<const DeviceSettings> settings;
  Block block;
  double highest_target_v;
};

Device::Device(std::size_t cells, const std::string& preset,
               const std::vector<std::string>& settings, std::uint64_t seed) {
  check_range("the number of cells", static_cast<double>(cells), {1, kMostCells});
  const std::shared_ptr device = read_settings(preset, settings);
  parts_ = std::make_unique<Parts>(
      Parts{device, Block(*device, cells, cells, Stream{seed}), device->erase_mean_v});
}

Device::Device(const Device& other) : parts_(std::make_unique<Parts>(*other.parts_)) {}

Device& Device::operator=(const Device& other) {
  if (this != &other) parts_ = std::make_unique<Parts>(*other.parts_);
  return *this;
}

Device::~Device() {
  parts_.reset();
  drop_spare_memory();  // The thread is the host's, and has no next trial.
}

std::size_t Device::cells() const { return parts_->block.cells().size(); }

void Device::erase() {
  parts_->block.erase();
  parts_->highest_target_v = parts_->settings->erase_mean_v;
}

double Device::program(std::size_t first, const std::vector<double>& targets) {
  if (first > cells() || targets.size() > cells() - first) {
    throw InputError(fmt::format("{} targets from cell {} run past the last cell, {}",
                                 targets.size(), first, cells() - 1));
  }
  if (targets.empty()) return 0;
  for (const double target : targets) check_range("a target", target, kAnyVoltage);
  parts_->check(parts_->block.cells().hours > 0);
  parts_->highest_target_v =
      std::max(parts_->highest_target_v, *std::max_element(targets.begin(), targets.end()));
  return parts_->block.program(first, std::vector<float>(targets.begin(), targets.end())).pulses;
}

void Device::wait(std::chrono::duration<double> time) {
  check_range("the time in seconds", time.count(), {0, seconds(kLongestDuration)});
  parts_->block.wait(scaled(std::chrono::seconds(1), time.count()));
}

void Device::set_temperature(double celsius) {
  check_range("the temperature", celsius, kTemperatureBounds);
  parts_->block.set_temperature(celsius);
}

std::vector<double> Device::read() {
  parts_->check(false);
  std::vector<float> volts(cells());
  parts_->block.sense(Sensing::kRead, 0, volts);
  parts_->block.count_reads(1);
  return {volts.begin(), volts.end()};
}

std::vector<double> Device::voltages() const {
  parts_->check(false);
  std::vector<float> volts(cells());
  parts_->block.voltages(0, volts);
  return {volts.begin(), volts.end()};
}

}  // namespace lrmsim
