#pragma once

#include "sim/schemes/rank_writer.hpp"
#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// Storage in the order of cells.
class RankFormat : public WordFormat {
 public:
  Written write(Block& block, std::size_t first, std::span<const float> states) const override;
  /// It sees the voltages through the device's ladder.
  void score(std::span<const float> states, std::span<const float> sensed,
             std::vector<WordError>& errors) const final;
  void score_parts(std::span<const float> states, std::span<const float> sensed,
                   std::vector<WordError>& errors) const final;
  void coarsen(std::span<float> sensed) const final { ladder_.round_down(sensed); }
  std::size_t overprogrammed(std::span<const float> states,
                             std::span<const float> volts) const override;

 protected:
  /// `rivals` are those of each cell of one part. The derived class completes the shape.
  RankFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
             std::size_t states, std::span<const Rivals> rivals);

  Rivals rivals(std::size_t cell) const { return writer_.rivals(cell); }

  /// Like `score_parts`. Of two cells that tie, the left one counts as the lower.
  virtual void compare(std::span<const float> states, std::span<const float> volts,
                       std::vector<WordError>& errors) const = 0;

 private:
  void join_parts(std::span<const WordError> parts, std::vector<WordError>& words) const;

  RankWriter writer_;
  Ladder ladder_;
};

}  // namespace lrmsim
