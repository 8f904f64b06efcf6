#pragma once

#include <vector>

#include "sim/schemes/counter.hpp"
#include "sim/schemes/tally_levels.hpp"

namespace lrmsim {

/// The counting cells come first, and fill one after another, a level for each increment. When all
/// are full, the next increment erases them and adds one to the base, which the other cells hold
/// in binary. A read needs exact levels only where the full cells end; any other cell need only be
/// on its side of the middle threshold.
///
/// Reference cells are counting cells that start full. Cells that were filled at the erase have
/// aged far longer than those now being filled, so a read takes the latest full cells as its
/// references.
class TallyCounter final : public Counter {
 public:
  /// On a device with a ladder, each threshold takes a sensing, and the references one for each
  /// read level.
  TallyCounter(std::size_t cells, std::size_t base_cells, std::size_t reference_cells,
               TallyLevels levels, const Ladder& ladder);

  std::unique_ptr<Counter> clone() const override { return std::make_unique<TallyCounter>(*this); }
  const Position& position() const override { return position_; }
  void jump(const Position& position) override;
  void skip() override;
  bool push(Flash& flash) override;
  float write(Flash& flash) override;
  std::uint64_t capacity_used() const override { return tally_; }
  std::size_t depth() const override { return top_; }
  Reading interpret(std::span<const float> sensed, CellRange changed) override;
  std::vector<Comparison> comparisons() const override { return {}; }
  std::optional<Decisions> decisions() const override;
  std::optional<Position> nearest() override;
  float margin(std::span<const float> sensed) const override;

 private:
  std::size_t capacity() const { return (counting_ - references_) * top_; }
  std::size_t level(std::size_t cell) const { return static_cast<std::size_t>(word_[cell]); }
  bool is_high(std::size_t cell) const { return level(cell) > middle_; }
  void take_medians(std::span<const float> sensed, CellRange cells);
  void find_wrong(CellRange cells);
  void follow_references(std::span<const float> volts);
  std::optional<std::size_t> decode_tally() const;
  Position with_base(std::size_t tally) const;

  std::size_t counting_;  ///< Cells, with the references.
  std::size_t references_;
  std::size_t top_;     ///< The highest level.
  std::size_t middle_;  ///< The index of the middle threshold.
  std::vector<float> targets_{Block::kInhibit};
  std::vector<float> read_v_;
  TallyLevels placed_;
  Ladder ladder_;
  std::vector<float> sorted_;       ///< Scratch for the votes.
  std::vector<float> read_levels_;  ///< Scratch for the ladder.

  Position position_;
  std::size_t tally_ = 0;
  std::vector<float> levels_;         ///< Those of the position.
  std::vector<float> word_;           ///< Those that were last read.
  std::vector<std::uint64_t> wrong_;  ///< A bit for each cell in which those two differed.
  std::size_t wrong_count_ = 0;
  CellRange moved_;  ///< Holds the cells whose levels have changed since.
};

}  // namespace lrmsim
