#pragma once

#include <algorithm>
#include <cstddef>

namespace lrmsim {

/// The cells from `first` up to `end`.
struct CellRange {
  std::size_t first = 0;
  std::size_t end = 0;

  bool empty() const { return first >= end; }
  std::size_t size() const { return end - first; }

  /// Grows until it holds the other too.
  void cover(CellRange other) {
    if (other.empty()) return;
    *this = empty() ? other : CellRange{std::min(first, other.first), std::max(end, other.end)};
  }
};

}  // namespace lrmsim
