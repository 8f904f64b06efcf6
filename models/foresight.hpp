#pragma once

#include <cstdint>
#include <span>

#include "models/block.hpp"

namespace lrmsim {

/// Tells what programming would do to some cells of a `foreseeable` block, and changes none. The
/// block must outlive it, and stay as it is.
class Block::Foresight {
 public:
  Foresight(const Block& block, std::size_t first, std::size_t count);

  /// The voltage of each cell first + cells[i] after one `program` to targets[i]. They are valid
  /// until the next call.
  const float* after(std::span<const std::uint32_t> cells, const float* targets);

 private:
  const Block& block_;
  std::size_t first_;
  FloatArray before_;  ///< By cell.
  FloatArray steps_;   ///< Space for `step_`.
  Factor step_;        ///< By cell.
  FloatArray volts_;
  FloatArray gain_;
  FloatArray scratch_;
};

}  // namespace lrmsim
