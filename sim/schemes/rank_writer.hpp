#pragma once

#include "sim/schemes/rank_order.hpp"
#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// Writes ranks state by state from the lowest: it senses the word line, then programs each cell of
/// the next state a gap above the highest that it must exceed.
class RankWriter {
 public:
  /// `rivals` are those of each cell of a part, and a word of `word_cells` has one or more parts.
  RankWriter(const DeviceSettings& device, const RankSpacing& spacing,
             std::span<const Rivals> rivals, std::size_t word_cells);

  Written write(Block& block, std::size_t first, std::span<const float> states) const;

  Rivals rivals(std::size_t cell) const { return rivals_[cell]; }

 private:
  /// Sets aims[i] to the target of order.cells(state)[i]. `written` holds the voltages of the cells
  /// of lower states, and Block::kInhibit for the rest. Only spreading needs `above`.
  void aim(const RankOrder& order, std::size_t state, const FloatArray& written,
           const FloatArray& above, float* aims) const;
  float spread_lowest(float above) const;
  float spread_target(float below, float above) const;

  /// Programs the cells, and leaves each one's target in `targets`.
  Written in_passes(Block& block, std::size_t first, std::span<const float> states,
                    std::span<float> targets) const;
  /// The targets that those passes would give on a `foreseeable` block, where one train of pulses
  /// then does the same. Returns the number of passes.
  std::size_t foresee(const Block& block, std::size_t first, std::span<const float> states,
                      float* targets) const;

  std::size_t part_cells_;
  std::vector<Rivals> rivals_;  ///< Of as many parts as are foreseen at a time.
  std::size_t widest_ = 0;      ///< The most cells that one cell's rivals span.
  std::size_t word_cells_;
  bool spreads_;
  float floor_v_;
  float least_gap_v_;
  float widest_gap_v_;
  float top_v_;
  float overshoot_v_;  ///< By how much a cell is expected to pass its target.
  float reach_v_;
};

}  // namespace lrmsim
