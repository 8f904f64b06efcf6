#pragma once

#include <optional>
#include <vector>

#include "core/owned.hpp"
#include "models/parameters/parameters.hpp"
#include "sim/schemes/block_flags.hpp"
#include "sim/schemes/counter.hpp"

namespace lrmsim {

/// The policies of a counter's controller.
struct ControllerSettings {
  enum class Mode { kTracking, kMemoryless };
  enum class Layout { kOneBlock, kTwoBlocks };

  Mode mode = Mode::kTracking;
  Layout layout = Layout::kOneBlock;
  std::optional<double> flag_v;
  std::uint64_t rereads = 0;
  std::uint64_t votes = 1;
  bool repair = false;
  std::optional<Duration> scrub_every;
  std::optional<double> scrub_margin_v;

  void declare(Parameters& parameters);

  bool memoryless() const { return mode == Mode::kMemoryless; }
  bool two_blocks() const { return layout == Layout::kTwoBlocks; }
  bool scrubs() const { return scrub_every || scrub_margin_v; }
};

/// What one increment is.
enum class Unit { kPush, kAnchor };

/// A state does not fit under the ceiling even in freshly erased cells.
struct DoesNotFit {
  double asked_v;
};

/// Moves a counter one increment on, leaving the cells alone.
void skip_increment(Counter& counter, Unit unit);

/// A counter's firmware. It acts only on what it senses. Whatever touches the cells may throw
/// PowerCut, after which only `boot` and `restore` make sense; and whatever writes may throw
/// DoesNotFit. A copy is independent.
class Controller {
 public:
  /// What it was last doing to the cells.
  enum class Stage { kResting, kPush, kErase, kRewrite };

  struct Costs {
    double sensings = 0;  ///< Of the whole counter, or of a block's flags.
    double repair_searches = 0;
  };

  /// `settings` must outlive it. The flash must have the blocks and cells that `cells_needed` says.
  Controller(const ControllerSettings& settings, Unit unit, std::unique_ptr<Counter> counter,
             Flash flash);
  static std::size_t cells_needed(const ControllerSettings& settings, const Counter& counter);

  const Counter& counter() const { return *counter_; }
  Flash& flash() { return flash_; }
  const Flash& flash() const { return flash_; }
  Stage stage() const { return stage_; }
  const Costs& costs() const { return costs_; }

  /// Writes the counter's position into the new, erased flash.
  void format();

  /// Adds one to the count. Returns false if the cells had no headroom, so that `rewrite` must
  /// follow.
  bool increment();

  /// Erases, and writes the position afresh.
  void rewrite();

  /// Reads under the policies, and changes nothing.
  Reading read() { return read(settings_->memoryless(), false); }

  /// Reads, and goes on from what it read if that is a codeword.
  Reading recall();

  /// The same after the power was off. It finishes a push that was cut short.
  Reading boot();

  /// Takes a position from outside, and rewrites.
  void restore(const Position& position);

  bool saw_thin_margin() const { return thin_; }

 private:
  Reading read(bool find_copy, bool booting);
  Reading read_once(Sensing sensing);
  void adopt(const Reading& reading);
  void write();
  void erase_and_write();

  const ControllerSettings* settings_;
  Unit unit_;
  Owned<Counter> counter_;
  Flash flash_;
  BlockFlags flags_;
  BlockFlags::Copy copy_;   ///< The one in use.
  BlockFlags::Copy found_;  ///< The one that was last read.
  bool torn_ = false;       ///< The last read found a push cut short.
  bool thin_ = false;
  Stage stage_ = Stage::kResting;
  Costs costs_;
  std::vector<float> sensed_;
  CellRange changed_;  ///< The cells that the last read changed in `sensed_`.
};

}  // namespace lrmsim
