#pragma once

#include <memory>
#include <optional>
#include <span>

#include "core/code/position.hpp"
#include "sim/engine/flash.hpp"

namespace lrmsim {

/// What the cells of a counter were sensed to say.
struct Reading {
  bool as_expected = false;  ///< They hold the counter's own position, and `other` is not set.
  std::optional<Position> other{};
  std::size_t wrong_digits = 0;

  bool is_codeword() const { return as_expected || other; }
};

/// A scheme's rules for counting, and the position that they have reached. The counter's cells are
/// the first of the flash's selected block.
class Counter {
 public:
  struct Traits {
    std::size_t cells = 0;
    mpz_class anchors;           ///< The count wraps around here.
    bool has_steps = false;      ///< There are positions between the anchors.
    bool detects_errors = true;  ///< One sensing can give a word that is no codeword.
    double comparisons = 0;      ///< In one sensing.
    std::size_t sensings =
        1;                   ///< What one look at the cells costs: one, or one for each read level.
    double comparators = 0;  ///< One for each pair that is compared exactly, or else each cell.
  };

  virtual ~Counter() = default;
  virtual std::unique_ptr<Counter> clone() const = 0;

  const Traits& traits() const { return traits_; }
  virtual const Position& position() const = 0;

  // These leave the cells alone.
  virtual void jump(const Position& position) = 0;
  virtual void skip() = 0;

  /// Moves one position on. Returns false if the cells have no headroom to follow.
  virtual bool push(Flash& flash) = 0;

  /// Writes the position into erased cells, as low as it goes. Returns the highest voltage that it
  /// asked for, and gives up as soon as that is out of reach.
  virtual float write(Flash& flash) = 0;

  /// How many increments since an erase the position stands for, even when freshly written.
  virtual std::uint64_t capacity_used() const { return 0; }

  /// The pushes from one position to another, negative if that is earlier, where the code can tell
  /// without walking. If `cyclic`, by the shorter way round.
  virtual std::optional<mpz_class> distance(const Position& /*from*/, const Position& /*to*/,
                                            bool /*cyclic*/) const {
    return std::nullopt;
  }

  /// Rises with the voltage that `write` needs.
  virtual std::size_t depth() const = 0;

  /// `sensed` holds an odd number of sensings of all the cells; each comparison goes by majority.
  /// The position only saves work: the result is what decoding the cells alone would give.
  /// Outside `changed`, the cells are as in the last call.
  virtual Reading interpret(std::span<const float> sensed, CellRange changed) = 0;

  /// All that `interpret` asks of the voltages, if it can be put so.
  virtual std::optional<Decisions> decisions() const = 0;

  /// Two cells that a read compares.
  struct Comparison {
    std::size_t cell = 0;
    std::size_t other = 0;
    bool above = false;  ///< At this position, `cell` should be the higher.
  };
  /// None if a read compares each cell with thresholds.
  virtual std::vector<Comparison> comparisons() const = 0;

  // These two look again at the last word interpreted, which was no codeword.
  /// The nearest codeword, if there is just one.
  virtual std::optional<Position> nearest() = 0;
  /// The position whose push, cut short, leaves this word.
  virtual std::optional<Position> torn() const { return std::nullopt; }

  /// By how many volts the closest comparison of one sensing was decided.
  virtual float margin(std::span<const float> sensed) const = 0;

 protected:
  Traits traits_;
};

}  // namespace lrmsim
