#pragma once

#include <vector>

#include "sim/schemes/counter.hpp"

namespace lrmsim {

/// The counting cells come first, and fill one after another, a level for each increment. When all
/// are full, the next increment erases them and adds one to the base, which the other cells hold
/// in binary. A read needs exact levels only where the full cells end; any other cell need only be
/// on its side of the middle threshold.
class TallyCounter final : public Counter {
 public:
  /// With `one_at_a_time`, each threshold takes a sensing, as a ladder's rungs do.
  TallyCounter(std::size_t cells, std::size_t base_cells, std::span<const double> verify_v,
               std::span<const double> read_v, bool one_at_a_time);

  std::unique_ptr<Counter> clone() const override { return std::make_unique<TallyCounter>(*this); }
  const Position& position() const override { return position_; }
  void jump(const Position& position) override;
  void skip() override;
  bool push(Flash& flash) override;
  float write(Flash& flash) override;
  std::uint64_t room_used() const override { return tally_; }
  std::size_t depth() const override { return top_; }
  Reading interpret(std::span<const float> sensed) override;
  std::optional<Position> nearest() override;
  float margin(std::span<const float> sensed) const override;
  void list_sites(Sites& sites) const override;

 private:
  std::size_t capacity() const { return counting_ * top_; }
  std::size_t level(std::size_t cell) const { return static_cast<std::size_t>(word_[cell]); }
  bool is_high(std::size_t cell) const { return level(cell) > middle_; }
  std::optional<std::size_t> decode_tally() const;
  Position with_base(std::size_t tally) const;

  std::size_t counting_;  ///< Cells.
  std::size_t top_;       ///< The highest level.
  std::size_t middle_;    ///< The index of the middle threshold.
  std::vector<float> targets_{Block::kInhibit};
  std::vector<float> read_v_;

  Position position_;
  std::size_t tally_ = 0;
  std::vector<float> levels_;  ///< Those of the position.
  std::vector<float> word_;    ///< Those that were last read.
  std::vector<std::uint64_t> wrong_;
};

}  // namespace lrmsim
