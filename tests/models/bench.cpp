#include "tests/models/bench.hpp"

#include <algorithm>
#include <cmath>

#include "sim/config/parameter_reader.hpp"

namespace lrmsim::test {

DeviceSettings device_from(const std::string& keys) {
  DeviceSettings device;
  read_parameters("{" + keys + "}", [&](Parameters& parameters) { device.declare(parameters); });
  return device;
}

Bench::Bench(const std::string& keys, std::size_t cells, std::size_t per_line)
    : device(device_from(keys)), block(device, cells, per_line > 0 ? per_line : cells, {1, 0}) {}

Programmed Bench::write(double target, std::size_t first, std::size_t count) {
  return block.program(first, std::vector(count, static_cast<float>(target)));
}

Programmed Bench::write(double target) {
  const Cells& cells = block.cells();
  Programmed total;
  for (std::size_t first = 0; first < cells.size(); first += cells.per_line) {
    const auto line = write(target, first, std::min(cells.per_line, cells.size() - first));
    total.pulses += line.pulses;
    total.gain_v += line.gain_v;
  }
  return total;
}

std::vector<double> Bench::volts() const {
  std::vector<float> volts(block.cells().size());
  block.voltages(0, volts);
  return {volts.begin(), volts.end()};
}

std::vector<double> Bench::read() {
  std::vector<float> volts(block.cells().size());
  block.sense(Sensing::kRead, 0, volts);
  block.count_reads(1);
  return {volts.begin(), volts.end()};
}

std::vector<double> minus(std::vector<double> a, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] -= b.at(i);
  return a;
}

double largest_size(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    if (std::isnan(value)) return HUGE_VAL;
    largest = std::max(largest, std::abs(value));
  }
  return largest;
}

}  // namespace lrmsim::test
