#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/math/float_array.hpp"

namespace lrmsim {

/// The cells that a cell is compared with lie in [first, end).
struct Rivals {
  std::uint32_t first = 0;
  std::uint32_t end = 0;
  bool operator==(const Rivals&) const = default;
};

/// The rivals of each cell of a run of parts, from those of one part.
std::vector<Rivals> repeat_rivals(std::span<const Rivals> part, std::size_t cells);

/// Some whole parts of words, LRM blocks or permutations, with their cells listed by state. Work on
/// one state then takes time for its own cells alone.
class RankOrder {
 public:
  /// An array that `highest_rivals` reads needs this many elements past its last cell.
  static constexpr std::size_t kPadding = 16;

  /// `rivals` has an entry for each cell, and must outlive the order. None spans over `widest`
  /// cells.
  RankOrder(const Rivals* rivals, std::size_t widest, std::span<const float> states);

  std::size_t states() const { return starts_.size() - 1; }
  std::span<const std::uint32_t> cells(std::size_t state) const {
    return std::span(cells_).subspan(starts_[state], starts_[state + 1] - starts_[state]);
  }

  /// Sets out[i] to the highest of `values` among the rivals of cells(state)[i], or to
  /// Block::kInhibit if it has none.
  void highest_rivals(std::size_t state, const float* values, float* out) const;

  /// For each cell, how many cells the longest chain that stands on it has.
  FloatArray chains_above() const;

 private:
  const Rivals* rivals_;
  std::size_t widest_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t, ArrayAllocator<std::uint32_t>> cells_;
};

}  // namespace lrmsim
