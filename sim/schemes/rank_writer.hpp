#pragma once

#include "sim/schemes/rank_spacing.hpp"
#include "sim/schemes/rank_strip.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// Writes ranks state by state from the lowest: it senses the word line, then programs each cell of
/// the next state a gap above the highest that it must exceed.
class RankWriter {
 public:
  /// `rivals` are those of each cell of a part, and a word of `word_cells` has one or more parts.
  RankWriter(const DeviceSettings& device, const RankSpacing& spacing,
             std::vector<RankRule::Rivals> rivals, std::size_t word_cells);

  Written write(Block& block, std::size_t first, std::span<const float> states) const;

  RankRule::Rivals rivals(std::size_t cell) const { return rule_.rivals[cell]; }

 private:
  // Both leave each cell's target in `targets`.
  Block::Programmed in_passes(Block& block, std::size_t first, std::span<const float> states,
                              std::span<float> targets) const;
  /// The same outcome from one train of pulses, for a block that is `foreseeable`.
  Block::Programmed at_once(Block& block, std::size_t first, std::span<const float> states,
                            std::span<float> targets) const;

  std::size_t strip_cells() const { return RankStrip::kParts * rule_.rivals.size(); }

  RankRule rule_;
  std::size_t word_cells_;
  float reach_v_;
};

}  // namespace lrmsim
