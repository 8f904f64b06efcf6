#include "core/code/block_levels.hpp"

#include <algorithm>
#include <vector>

#include "core/code/block_pattern.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/code/block_levels.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

// An array has one row for each cell or pair, and in it one number for each block.
using Blocks = hn::CappedTag<std::int16_t, kBlocksAtOnce>;
using Reaches = std::span<const std::size_t>;

HWY_INLINE hn::Vec<Blocks> row(const std::int16_t* rows, std::size_t i) {
  return hn::LoadU(Blocks(), rows + kBlocksAtOnce * i);
}

HWY_INLINE void set_row(std::int16_t* rows, std::size_t i, hn::Vec<Blocks> values) {
  hn::StoreU(values, Blocks(), rows + kBlocksAtOnce * i);
}

/// Slides a window from right to left, in which a new cell's rank is its digit. `ranks` starts as
/// the digits. Row `width * cell + k` of `rises` becomes -1 if cell + 1 + k is the higher, else 0.
void order_pairs(Reaches reaches, std::size_t width, std::int16_t* ranks, std::int16_t* rises) {
  const Blocks d;
  std::size_t end = reaches.size() + reaches.back();
  for (std::size_t cell = reaches.size(); cell < end; ++cell) {
    set_row(ranks, cell, hn::Set(d, static_cast<std::int16_t>(cell - reaches.size())));
  }
  for (std::size_t cell = reaches.size(); cell-- > 0;) {
    while (end > cell + 1 + reaches[cell]) {
      const auto gone = row(ranks, --end);
      for (std::size_t other = cell + 1; other < end; ++other) {
        const auto rank = row(ranks, other);
        set_row(ranks, other, hn::Add(rank, hn::VecFromMask(d, hn::Gt(rank, gone))));
      }
    }
    const auto under = hn::Sub(row(ranks, cell), hn::Set(d, 1));
    for (std::size_t k = 0; k < reaches[cell]; ++k) {
      const auto rank = row(ranks, cell + 1 + k);
      const auto higher = hn::VecFromMask(d, hn::Gt(rank, under));
      set_row(rises, width * cell + k, higher);
      set_row(ranks, cell + 1 + k, hn::Sub(rank, higher));
    }
  }
}

/// Lifts cells over the lower ones on their left, then on their right. True if the second moved
/// any.
bool lift(Reaches reaches, std::size_t width, const std::int16_t* rises, std::int16_t* levels) {
  const Blocks d;
  const auto one = hn::Set(d, 1);
  for (std::size_t cell = 0; cell < reaches.size(); ++cell) {
    const auto over = hn::Add(row(levels, cell), one);
    for (std::size_t k = 0; k < reaches[cell]; ++k) {
      const auto least = hn::And(row(rises, width * cell + k), over);
      set_row(levels, cell + 1 + k, hn::Max(row(levels, cell + 1 + k), least));
    }
  }
  auto moved = hn::Zero(d);
  for (std::size_t cell = reaches.size(); cell-- > 0;) {
    const auto before = row(levels, cell);
    auto level = before;
    for (std::size_t k = reaches[cell]; k-- > 0;) {
      const auto over = hn::Add(row(levels, cell + 1 + k), one);
      level = hn::Max(level, hn::AndNot(row(rises, width * cell + k), over));
    }
    set_row(levels, cell, level);
    moved = hn::Or(moved, hn::Xor(level, before));
  }
  return !hn::AllTrue(d, hn::Eq(moved, hn::Zero(d)));
}

}  // namespace

void level_rows(Reaches reaches, std::size_t width, std::int16_t* digits, std::int16_t* rises,
                std::int16_t* levels) {
  for (std::size_t lane = 0; lane < kBlocksAtOnce; lane += hn::Lanes(Blocks())) {
    order_pairs(reaches, width, digits + lane, rises + lane);
    while (lift(reaches, width, rises + lane, levels + lane)) {
    }
  }
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(level_rows);

void block_levels(const Lrm& lrm, std::size_t m, std::span<const std::int16_t> digits,
                  std::span<float> levels) {
  std::vector<std::size_t> reaches(information_digits(lrm, m));
  for (std::size_t cell = 0; cell < reaches.size(); ++cell) reaches[cell] = lrm.reach(cell);
  const std::size_t width = lrm.t() - 1;
  std::vector<std::int16_t> ranks(kBlocksAtOnce * m);
  std::vector<std::int16_t> rises(kBlocksAtOnce * width * reaches.size());
  std::vector<std::int16_t> rows(kBlocksAtOnce * m);
  const std::int16_t* digit = digits.data();
  float* level = levels.data();
  for (std::size_t left = levels.size() / m; left > 0;) {
    const std::size_t blocks = std::min(left, kBlocksAtOnce);
    left -= blocks;
    std::ranges::fill(ranks, 0);
    std::ranges::fill(rows, 0);
    for (std::size_t block = 0; block < blocks; ++block) {
      for (std::size_t j = 0; j < reaches.size(); ++j) ranks[kBlocksAtOnce * j + block] = *digit++;
    }
    HWY_DYNAMIC_DISPATCH(level_rows)(reaches, width, ranks.data(), rises.data(), rows.data());
    for (std::size_t block = 0; block < blocks; ++block) {
      for (std::size_t cell = 0; cell < m; ++cell) *level++ = rows[kBlocksAtOnce * cell + block];
    }
  }
}

}  // namespace lrmsim
#endif
