#pragma once

#include <algorithm>
#include <cstddef>

namespace lrmsim {

/// Which cells a mechanism, or a whole device, ties together. Intervals, the rates of frames and
/// every short cut rest on it.
struct Reach {
  /// How word lines differ from one another.
  enum class Lines {
    kAlike,
    kInAgeing,   ///< By one number from `line_factors`, which acts after they are written.
    kInWriting,  ///< By one such number, which acts while they are written.
    kOtherwise,
  };

  Lines lines = Lines::kAlike;
  /// The error of a cell is tied to those of the cells near it on its word line, through what is
  /// written up to this many columns away.
  std::size_t columns = 0;
  bool own_line = false;      ///< The pulses for a cell move others of its word line.
  bool earlier_line = false;  ///< They move cells of the word line before.
  bool whole_column = false;  ///< The cells of a column err together, on all word lines.
  double outliers = 0;        ///< The share of the cells that may lie anywhere.

  bool lines_are_alike() const { return lines == Lines::kAlike; }
  /// Whether every cell errs by one distribution, whatever the others do.
  bool cells_are_independent() const {
    return lines_are_alike() && columns == 0 && !own_line && !earlier_line && !whole_column;
  }

  Reach& operator+=(const Reach& other) {
    if (!other.lines_are_alike()) lines = lines_are_alike() ? other.lines : Lines::kOtherwise;
    columns = std::max(columns, other.columns);
    own_line |= other.own_line;
    earlier_line |= other.earlier_line;
    whole_column |= other.whole_column;
    outliers += other.outliers;
    return *this;
  }
};

/// The reach of a mechanism that acts on each cell by itself.
inline constexpr Reach kEachCellAlone{};

}  // namespace lrmsim
