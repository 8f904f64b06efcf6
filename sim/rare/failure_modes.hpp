#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace lrmsim {

/// The ways in which one word can go wrong. A mode is a comparison between two groups of cells, one
/// meant to be below the other, or a single group. Modes of one kind share a proposal. They only
/// guide the sampling: one that is missing costs precision, and brings no bias.
class FailureModes {
 public:
  using Group = std::span<const std::uint32_t>;

  struct Mode {
    std::size_t kind;
    std::array<std::size_t, 3> bounds;
    double share = 1;  ///< Of the biasing, relative to the others of its kind.
  };

  void clear() {
    modes_.clear();
    cells_.clear();
  }

  /// Cells count from the start of the word.
  void add(std::size_t kind, Group lower, Group upper = {}) {
    const std::size_t first = cells_.size();
    modes_.push_back({kind, {first, first + lower.size(), first + lower.size() + upper.size()}});
    cells_.insert(cells_.end(), lower.begin(), lower.end());
    cells_.insert(cells_.end(), upper.begin(), upper.end());
  }

  void add_pair(std::size_t kind, std::size_t lower, std::size_t upper) {
    add(kind, std::array{static_cast<std::uint32_t>(lower)},
        std::array{static_cast<std::uint32_t>(upper)});
  }

  void set_share(std::size_t mode, double share) { modes_[mode].share = share; }

  const std::vector<Mode>& all() const { return modes_; }

  /// Side 0 is the lower group.
  Group group(const Mode& mode, std::size_t side) const {
    return Group(cells_).subspan(mode.bounds[side], mode.bounds[side + 1] - mode.bounds[side]);
  }

 private:
  std::vector<Mode> modes_;
  std::vector<std::uint32_t> cells_;
};

}  // namespace lrmsim
