#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/math/float_array.hpp"
#include "models/injection.hpp"

namespace lrmsim {

/// How the cells of one part of a word, an LRM block or a permutation, get their targets.
struct RankRule {
  /// The cells that a cell is compared with lie in [first, end).
  struct Rivals {
    std::size_t first = 0;
    std::size_t end = 0;
    bool operator==(const Rivals&) const = default;
  };

  std::vector<Rivals> rivals;  ///< Of each cell.
  float floor_v = 0;           ///< The least target of the lowest state; it may be Block::kInhibit.
  float least_gap_v = 0;       ///< Unless the rule `spreads`, every gap.
  bool spreads = false;
  float top_v = 0;
  float widest_gap_v = 0;
  float overshoot_v = 0;  ///< By how much a cell is expected to pass its target.
};

/// A few neighbouring parts that are being written. They lie side by side, a vector lane each, so
/// that one instruction serves the same cell of them all. Arguments are in the word line's order.
class RankStrip {
 public:
  static constexpr std::size_t kParts = 16;

  /// `rule` must outlive the strip.
  explicit RankStrip(const RankRule& rule);

  /// Takes the data of up to kParts parts.
  void load(std::span<const float> states);

  /// The targets of the cells in `state`, from the `sensed` voltages of those below. All other
  /// cells are inhibited.
  void aim(int state, const float* sensed, float* targets);

  /// The targets that all cells would get from aiming and programming state after state, if they
  /// start at `volts` and follow inject_exactly.
  void foresee(const float* volts, const float* steps, PulseLimits limits, float* targets);

  /// Element kParts * c + p of each array belongs to cell c of part p.
  struct Columns {
    const RankRule* rule = nullptr;
    std::size_t parts = 0;
    int last_state = 0;
    FloatArray states{};
    FloatArray above{};    ///< The cells in the longest chain that stands on the cell.
    FloatArray shares{};   ///< 1 / (1 + above)
    FloatArray written{};  ///< The voltage once the cell is written, and Block::kInhibit before.
    FloatArray volts{};
    FloatArray steps{};
    FloatArray targets{};
  };

 private:
  void to_columns(const float* line, FloatArray& columns) const;
  void give_targets(float* targets) const;

  Columns columns_;
};

}  // namespace lrmsim
