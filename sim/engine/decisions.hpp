#pragma once

#include <cstddef>
#include <vector>

namespace lrmsim {

/// All that a read asks of a ring of cells: how each stands to these thresholds, and to the cells
/// within `reach` on either side.
struct Decisions {
  std::size_t cells = 0;
  std::size_t reach = 0;  ///< At most half the cells.
  std::vector<float> thresholds{};
};

}  // namespace lrmsim
