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
  std::size_t overprogrammed(std::span<const float> states,
                             std::span<const float> volts) const override;
  std::vector<std::size_t> site_sides() const override { return {2, 1, 1, 2}; }
  void list_sites(std::span<const float> word, std::span<const float> next,
                  Sites& sites) const override;

 protected:
  /// The kinds of site. A contest can be lost to noise. A cell that is erased far too high can
  /// press those above it against the ceiling; a foot lifts them to where they leak more. And a
  /// contest is undermined if the lower cell's neighbour on the next word line rises far.
  enum Kind : std::size_t { kContest, kAnyCell, kFoot, kUndermined };

  /// `rivals` are those of each cell of one part. The derived class completes the shape.
  RankFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
             std::size_t states, std::span<const Rivals> rivals);

  Rivals rivals(std::size_t cell) const { return writer_.rivals(cell); }

  /// Like `score_parts`. Of two cells that tie, the left one counts as the lower.
  virtual void compare(std::span<const float> states, std::span<const float> volts,
                       std::vector<WordError>& errors) const = 0;

  /// The cells of the lowest state on which `cell` stands, by way of the cells between.
  virtual std::vector<std::uint32_t> feet(std::span<const float> word, std::size_t cell) const = 0;

 private:
  void join_parts(std::span<const WordError> parts, std::vector<WordError>& words) const;
  void list_undermined(std::span<const float> next, Sites& sites) const;

  RankWriter writer_;
  Ladder ladder_;
};

}  // namespace lrmsim
