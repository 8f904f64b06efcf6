#include "sim/schemes/lrm_format.hpp"

#include <algorithm>

#include "core/code/block_levels.hpp"
#include "core/code/block_pattern.hpp"
#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

/// Of the first `cells` cells of a block; 0 for those that hold no information digit.
std::vector<std::size_t> block_reaches(const Lrm& lrm, std::size_t block_size, std::size_t cells) {
  std::vector<std::size_t> reaches(cells);
  for (std::size_t cell = information_digits(lrm, block_size); cell-- > 0;) {
    reaches[cell] = lrm.reach(cell);
  }
  return reaches;
}

std::vector<Rivals> block_rivals(const Lrm& lrm, std::size_t block_size) {
  std::vector<Rivals> rivals(block_size);
  for (auto cell = static_cast<std::uint32_t>(information_digits(lrm, block_size)); cell-- > 0;) {
    rivals[cell] = {cell, cell + static_cast<std::uint32_t>(lrm.reach(cell)) + 1};
    for (std::size_t other = cell + 1; other < rivals[cell].end; ++other) {
      rivals[other] = {cell, std::max(rivals[other].end, cell + 1)};
    }
  }
  return rivals;
}

}  // namespace

LrmFormat::LrmFormat(const DeviceSettings& device, const RankSpacing& spacing, const Lrm& lrm,
                     std::size_t blocks)
    : RankFormat(device, spacing, lrm.n(), lrm.n() / blocks - 2,
                 block_rivals(lrm, lrm.n() / blocks)),
      lrm_(lrm),
      block_size_(lrm.n() / blocks),
      reach_(block_reaches(lrm, block_size_, information_digits(lrm, block_size_))),
      digits_(block_reaches(lrm, block_size_, block_size_)) {
  shape_.parts = blocks;
  const auto copies = static_cast<double>(blocks);
  for (std::size_t cell = reach_.size(); cell-- > 0;) {
    const std::size_t reach = reach_[cell];
    shape_.information_bits += copies * portable::log2(static_cast<double>(reach + 1));
    shape_.label_bits += copies * label_bits(reach + 1);
    shape_.comparisons += copies * static_cast<double>(reach);
  }
}

void LrmFormat::choose(Draws& uniform, std::span<float> states) const {
  const std::size_t width = 8 * kBlocksAtOnce * block_size_;
  std::vector<std::int16_t> digits;
  for (std::size_t first = 0; first < states.size(); first += width) {
    const std::span<float> blocks = states.subspan(first, std::min(width, states.size() - first));
    digits.resize(blocks.size() / block_size_ * reach_.size());
    const std::span<const float> draws = uniform.take(digits.size());
    for (std::size_t i = 0; i < digits.size();) {
      for (const std::size_t reach : reach_) {
        digits[i] = static_cast<std::int16_t>(pick(draws[i], reach + 1));
        ++i;
      }
    }
    block_levels(lrm_, block_size_, digits, blocks);
  }
}

std::vector<float> LrmFormat::deepest() const {
  // The greatest digits make a falling staircase.
  std::vector<std::int16_t> digits(shape_.parts * reach_.size());
  for (std::size_t i = 0; i < digits.size(); ++i) {
    digits[i] = static_cast<std::int16_t>(reach_[i % reach_.size()]);
  }
  std::vector<float> states(shape_.cells);
  block_levels(lrm_, block_size_, digits, states);
  return states;
}

void LrmFormat::compare(std::span<const float> states, std::span<const float> sensed,
                        std::vector<WordError>& errors) const {
  digits_.compare(states, sensed, errors);
}

std::vector<std::uint32_t> LrmFormat::lowest_cells(std::span<const float> word,
                                                   std::size_t cell) const {
  const std::size_t first = cell / block_size_ * block_size_;
  std::vector<std::uint32_t> cells{static_cast<std::uint32_t>(cell)};
  while (word[cells[0]] > 0) {
    std::vector<std::uint32_t> below;
    for (const std::uint32_t upper : cells) {
      const Rivals near = rivals(upper - first);
      for (std::size_t i = first + near.first; i < first + near.end; ++i) {
        if (word[i] + 1 == word[upper] && std::ranges::count(below, i) == 0) {
          below.push_back(static_cast<std::uint32_t>(i));
        }
      }
    }
    cells = std::move(below);
  }
  return cells;
}

void LrmFormat::for_comparisons(std::span<const float> word, const Comparison& body) const {
  for (std::size_t first = 0; first < word.size(); first += block_size_) {
    for (std::size_t cell = first; cell < first + reach_.size(); ++cell) {
      for (std::size_t other = cell + reach_[cell - first]; other > cell; --other) {
        const bool rises = word[cell] < word[other];
        const auto lower = static_cast<std::uint32_t>(rises ? cell : other);
        const auto upper = static_cast<std::uint32_t>(rises ? other : cell);
        body({&lower, 1}, {&upper, 1});
      }
    }
  }
}

}  // namespace lrmsim
