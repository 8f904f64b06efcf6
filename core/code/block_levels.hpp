#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/code/lrm.hpp"

namespace lrmsim {

/// The blocks that `block_levels` works on at a time, a vector lane each.
inline constexpr std::size_t kBlocksAtOnce = 16;

/// Gives each cell of some blocks the lowest whole level, from 0, that keeps the comparisons of its
/// block's information digits as `block_push_order` leaves them. Both spans run block after block.
/// A block has m cells, fewer than 2^15.
void block_levels(const Lrm& lrm, std::size_t m, std::span<const std::int16_t> digits,
                  std::span<float> levels);

}  // namespace lrmsim
