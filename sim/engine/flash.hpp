#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "models/block.hpp"
#include "sim/engine/power_supply.hpp"
#include "sim/engine/read_screen.hpp"

namespace lrmsim {

/// How long operations take. The defaults are assumptions.
struct Timing {
  Duration pulse = std::chrono::microseconds(20);
  Duration sense = std::chrono::microseconds(25);
  Duration erase = std::chrono::milliseconds(2);

  /// Declares the section `timing`.
  void declare(Parameters& parameters, bool erases = true);
};

/// Unwinds a controller from the operation that the power failed in.
struct PowerCut {};

/// An operation that has ended, in full or by a power cut.
struct Operation {
  enum class Kind { kSense, kProgram, kErase };

  Kind kind;
  Duration start;
  std::size_t block;
  std::size_t first = 0;
  std::span<const float> volts{};  ///< As sensed, or the targets.
  double pulses = 0;
};

/// All that a controller can reach: erase blocks of one word line each, a clock and a power supply.
/// An operation is an event that holds the caller until its end. If the power fails first, the
/// operation is left part done and PowerCut is thrown. Idle time is one jump of the clock.
class Flash {
 public:
  class Observer {
   public:
    virtual void ended(const Flash& flash, const Operation& operation) = 0;
    /// Otherwise the volts of a read may be stand-ins.
    virtual bool needs_volts() const { return false; }

   protected:
    ~Observer() = default;
  };

  struct Costs {
    double pulses = 0;
    double charge_v = 0;
    double erases = 0;
    double pulse_rounds = 0;     ///< Cells that are programmed together share a round.
    double target_sensings = 0;  ///< Those of `sense_around`.
  };

  /// Makes an erased block of one word line.
  using MakeBlock = std::function<Block(const DeviceSettings&, std::size_t cells, Stream)>;
  static Block plain_block(const DeviceSettings& device, std::size_t cells, Stream stream) {
    return {device, cells, cells, stream};
  }

  /// The settings must outlive the flash. The power supply starts disarmed.
  Flash(const DeviceSettings& device, const Timing& timing, const PowerLoss& loss,
        std::size_t blocks, std::size_t cells, Stream stream,
        const MakeBlock& make_block = plain_block);

  const DeviceSettings& device() const { return *device_; }
  Duration now() const { return now_; }

  /// Operations go to the selected block.
  void select(std::size_t block) { selected_ = block; }
  std::size_t selected() const { return selected_; }

  /// Each of the `read_levels` takes the time of a sensing and disturbs like one. They share its
  /// noise.
  void sense(Sensing sensing, std::size_t first, std::span<float> volts,
             std::size_t read_levels = 1);
  /// Promises that nothing more is asked of what `read` gives.
  void limit_reads_to(Decisions decisions);
  /// A read sensing from the first cell on. After `limit_reads_to`, it is as ReadScreen::look.
  CellRange read(std::span<float> volts, CellRange outdated, std::size_t read_levels);
  /// One verify sensing of cells from `first` on, around a ring of the block's first `ring` cells.
  void sense_around(std::size_t first, std::span<float> volts, std::size_t ring);
  /// The ceiling that a cell needs in order to verify at `target`.
  float needed_v(std::size_t cell, float target) const {
    blocks_[selected_].remove_offsets(cell, {&target, 1});
    return target;
  }
  /// Returns false if some cell never verified.
  bool program(std::size_t first, std::span<const float> targets);
  void erase();

  /// Throws PowerCut if the power fails on the way.
  void idle_until(Duration time);
  void set_temperature(double celsius);

  /// Whether operations belong to an update, and so run the busy clock.
  void set_updating(bool updating) { updating_ = updating; }
  void arm_power() { power_.arm(power_.on_wall_clock() ? now_ : busy_); }
  void disarm_power() { power_.disarm(); }

  /// Sets the clock and the costs to zero. The cells keep their age.
  void restart();

  // For statistics only.
  const Costs& costs() const { return costs_; }
  const std::vector<Block>& blocks() const { return blocks_; }
  void set_observer(Observer* observer) { observer_ = observer; }
  /// For an experiment on the cells. A controller never calls it.
  std::span<Block> edit_blocks() { return blocks_; }

 private:
  Duration until_failure() const;
  void pass(Duration duration);
  void hold(Duration duration, const Operation& operation);

  const DeviceSettings* device_;
  const Timing* timing_;
  double pulse_limit_;
  PowerSupply power_;
  std::vector<Block> blocks_;
  std::size_t selected_ = 0;
  Stream stream_;
  std::optional<ReadScreen> screen_;
  std::size_t screened_ = 0;  ///< The block that it last looked at.
  Duration now_{};
  Duration busy_{};
  bool updating_ = false;
  Costs costs_;
  Observer* observer_ = nullptr;
};

}  // namespace lrmsim
