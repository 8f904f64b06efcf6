#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace lrmsim {
inline namespace v1 {

/// One word line of simulated flash cells, which starts erased. Voltages are in volts. The same
/// settings, seed and calls give the same numbers.
///
/// Bad arguments throw std::invalid_argument, whose message gives the cure. A copy is independent,
/// and goes on to draw the same random numbers.
class Device {
 public:
  /// Each setting is KEY=VALUE, with a key of a configuration's `device` section. A list
  /// is in brackets.
  ///
  ///   Device device(64, "mlc-pan2011", {"pe_cycles=1000", "program.step_v=0.05"});
  ///   Device fitted(64, "", {"file=chip/device.yaml"});
  Device(std::size_t cells, const std::string& preset,
         const std::vector<std::string>& settings = {}, std::uint64_t seed = 1);
  Device(const Device& other);
  Device& operator=(const Device& other);
  ~Device();

  std::size_t cells() const;

  /// Erases every cell, which adds wear.
  void erase();

  /// Pulses the cells from `first` on until each verifies at its target, and returns the pulses,
  /// summed over the cells. No cell goes down, and none passes the ceiling `program.max_v`.
  double program(std::size_t first, const std::vector<double>& targets);

  /// Lets the cells age. Nothing else takes time.
  void wait(std::chrono::duration<double> time);
  void set_temperature(double celsius);

  /// What a controller senses: the voltages with read noise. The read may disturb the cells.
  std::vector<double> read();

  /// The true voltages.
  std::vector<double> voltages() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace v1
}  // namespace lrmsim
