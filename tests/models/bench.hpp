#pragma once

#include <string>
#include <vector>

#include "models/block.hpp"

namespace lrmsim::test {

/// Enough cells for a test of fit.
inline constexpr std::size_t kMany = 50'000;
/// A few steps of a float at the usual voltages.
inline constexpr double kRoundingV = 2e-6;
inline const std::string kWorn = "pe_cycles: 10000";

/// The keys of a configuration's `device` section, without the braces.
DeviceSettings device_from(const std::string& keys);

/// A block with its device, and whole-block operations for tests.
class Bench {
 public:
  /// One word line, unless `per_line` is given.
  Bench(const std::string& keys, std::size_t cells, std::size_t per_line = 0);
  Bench(const Bench&) = delete;
  Bench& operator=(const Bench&) = delete;

  /// Programs `count` cells of one word line to one target, or else every word line in turn.
  Programmed write(double target, std::size_t first, std::size_t count);
  Programmed write(double target);

  std::vector<double> volts() const;
  std::vector<double> read();

  const DeviceSettings device;
  Block block;
};

std::vector<double> minus(std::vector<double> a, const std::vector<double>& b);
double largest_size(const std::vector<double>& values);

}  // namespace lrmsim::test
