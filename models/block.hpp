#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/owned.hpp"
#include "core/time.hpp"
#include "models/device_settings.hpp"
#include "models/kernels/injection.hpp"

namespace lrmsim {

/// The noise of a read, as the sum of a Laplace number and a normal one, alike for all cells.
struct NoiseModel {
  float laplace_v = 0;
  float sigma_v = 0;

  bool operator==(const NoiseModel&) const = default;
};

/// An erase block: cells on word lines, under all the mechanisms of a device. It starts erased.
/// A copy is independent, and goes on to draw the same random numbers.
class Block final : Victims {
 public:
  /// The target of a cell that is to get no pulse.
  static constexpr float kInhibit = -1e30F;

  /// `device` must outlive the block.
  Block(const DeviceSettings& device, std::size_t cells, std::size_t per_line, Stream stream,
        ImportanceSampler* sampler = nullptr);

  const DeviceSettings& device() const { return *device_; }
  const Cells& cells() const { return cells_; }
  void set_sampler(ImportanceSampler* sampler) { cells_.sampler = sampler; }

  void wait(Duration duration) {
    elapsed_ += duration;
    cells_.hours = earlier_hours_ + hours(elapsed_) * acceleration_;
  }
  void set_temperature(double celsius);

  /// An erase that is cut short takes each cell `fraction` of the way to its erased voltage.
  void erase(double fraction = 1);

  /// Pulses the cells from `first` on, which share a word line, until each verifies at its target
  /// or has had `most_pulses`, or the device's limit.
  Programmed program(std::size_t first, std::span<const float> targets,
                     double most_pulses = std::numeric_limits<double>::infinity());

  /// The pulses that the last `program` gave each of its cells.
  std::span<const float> last_pulses() const { return pulses_; }

  /// Programming a word line this many cells at a time is the same as programming it at once.
  std::size_t batch_width() const;

  /// Whether it is known where `program` will leave a cell and a verify will sense it, whatever is
  /// done to the rest of its word line.
  bool foreseeable() const;
  class Foresight;

  /// What a controller sees of the cells from `first` on.
  void sense(Sensing sensing, std::size_t first, std::span<float> volts);

  /// Applies the side effects of this many reads of the block.
  void count_reads(double reads);

  /// The true voltages, which only statistics may use.
  void voltages(std::size_t first, std::span<float> volts) const;

  /// What a sensing without noise would show: those and the offsets of the sense amplifiers.
  void apparent_voltages(std::size_t first, std::span<float> volts) const {
    voltages(first, volts);
    if (!offsets_.empty()) add_offsets(first, volts, 1);
  }
  /// Turns targets into the true voltages at which the cells from `first` on verify.
  void remove_offsets(std::size_t first, std::span<float> targets) const {
    if (!offsets_.empty()) add_offsets(first, targets, -1);
  }

  // These let a read pass over the cells that are far from any decision.
  /// Nothing if it has no such form, or if an importance sampler must see every draw.
  const NoiseModel* read_noise() const {
    return read_noise_ && cells_.sampler == nullptr ? &*read_noise_ : nullptr;
  }
  /// Turns apparent voltages into sensed ones.
  void add_noise(Sensing sensing, std::size_t first, std::span<float> volts);
  /// The furthest that each cell from `first` on can move by the horizon, unless it is touched.
  void bound_drift(Horizon horizon, std::size_t first, std::span<float> bounds) const;
  /// Holds all cells that have gained charge or been erased since the last call.
  CellRange take_touched() { return std::exchange(touched_, {}); }
  /// Since the erase.
  double reads() const { return reads_; }

  /// The volts injected into a cell so far, across erases.
  double charge_v(std::size_t cell) const {
    return cells_.charge[cell] + (earlier_charge_.empty() ? 0 : earlier_charge_[cell]);
  }

 private:
  /// They lie in the mechanisms, so a copy of the block must find its own.
  struct Noises {
    std::optional<std::vector<VerifyNoise*>> found;

    Noises() = default;
    Noises(const Noises& /*other*/) {}
    ~Noises() = default;
    Noises& operator=(const Noises& /*other*/) {
      found.reset();
      return *this;
    }
  };

  void raise(std::size_t first, std::span<float> gain) override;
  /// Just before the cells from `first` on get this gain.
  void announce(std::size_t first, std::span<const float> gain);
  /// What a pulse adds to each of `scratch.size()` cells. `scratch` is used if they differ.
  Factor steps(std::size_t first, std::span<float> scratch) const;
  bool uses(Hook hook) const { return users_[static_cast<std::size_t>(hook)] != 0; }
  /// Calls body(mechanism) for each that overrides the hook, in order.
  template <class Self, class Body>
  static void for_users(Self& self, Hook hook, const Body& body);
  void add_offsets(std::size_t first, std::span<float> volts, float sign) const;
  void draw_erased_voltages();
  void begin_cycle();
  std::span<VerifyNoise* const> verify_noises();

  const DeviceSettings* device_;
  PulseLimits limits_;
  float relative_spread_;  ///< Of a pulse.
  Cells cells_;
  std::vector<Owned<Mechanism>> mechanisms_;
  /// For each hook, a bit for each mechanism.
  std::array<std::uint32_t, static_cast<std::size_t>(Hook::kCount)> users_{};
  std::optional<NoiseModel> read_noise_;
  std::vector<float> offsets_;  ///< Of each column's sense amplifier; empty if they have none.
  CellRange touched_;
  double reads_ = 0;
  CellDraws erase_draws_;
  Draws step_draws_;

  // Time stays a whole number until the temperature changes, so that waiting in parts is exact.
  double acceleration_;
  double earlier_hours_ = 0;
  Duration elapsed_{};

  std::vector<double> earlier_charge_;  ///< A float would round a long life's small gains away.
  FloatArray true_targets_;
  FloatArray gain_;
  FloatArray pulses_;
  Noises noises_;
};

}  // namespace lrmsim
