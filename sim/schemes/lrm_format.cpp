#include "sim/schemes/lrm_format.hpp"

#include <algorithm>

#include "core/code/block_pattern.hpp"
#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

std::vector<RankRule::Rivals> block_rivals(const Lrm& lrm, std::size_t block_size) {
  std::vector<RankRule::Rivals> rivals(block_size);
  for (std::size_t cell = information_digits(lrm, block_size); cell-- > 0;) {
    rivals[cell] = {cell, cell + lrm.reach(cell) + 1};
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
      reach_(information_digits(lrm, block_size_)) {
  shape_.parts = blocks;
  const auto copies = static_cast<double>(blocks);
  for (std::size_t cell = reach_.size(); cell-- > 0;) {
    const std::size_t reach = reach_[cell] = lrm.reach(cell);
    shape_.information_bits += copies * portable::log2(static_cast<double>(reach + 1));
    shape_.label_bits += copies * label_bits(reach + 1);
    shape_.comparisons += copies * static_cast<double>(reach);
  }
}

void LrmFormat::lay_out(std::span<const std::uint32_t> digits, std::span<std::uint32_t> pushes,
                        float* states) const {
  block_push_order(lrm_, block_size_, digits, pushes);
  std::fill_n(states, block_size_, -1.0F);
  for (const std::uint32_t cell : pushes) {
    float below = -1;
    for (std::size_t i = rivals(cell).first; i < rivals(cell).end; ++i) {
      below = std::max(below, states[i]);
    }
    states[cell] = below + 1;
  }
  states[block_size_ - 2] = states[block_size_ - 1] = 0;
}

void LrmFormat::choose(Draws& uniform, std::span<float> states) const {
  std::vector<std::uint32_t> digits(reach_.size());
  std::vector<std::uint32_t> pushes(block_size_ - 2);
  for (std::size_t first = 0; first < states.size(); first += block_size_) {
    const std::span<const float> draws = uniform.take(digits.size());
    for (std::size_t j = 0; j < digits.size(); ++j) {
      digits[j] = static_cast<std::uint32_t>(pick(draws[j], reach_[j] + 1));
    }
    lay_out(digits, pushes, &states[first]);
  }
}

std::vector<float> LrmFormat::deepest() const {
  // The greatest digits make a falling staircase.
  const std::vector<std::uint32_t> digits(reach_.begin(), reach_.end());
  std::vector<std::uint32_t> pushes(block_size_ - 2);
  std::vector<float> states(shape_.cells);
  for (std::size_t first = 0; first < states.size(); first += block_size_) {
    lay_out(digits, pushes, &states[first]);
  }
  return states;
}

void LrmFormat::compare(std::span<const float> states, std::span<const float> sensed,
                        std::vector<WordError>& errors) const {
  for (std::size_t block = 0, first = 0; first < states.size(); ++block, first += block_size_) {
    WordError error{block, 0, 0};
    for (std::size_t cell = first; cell < first + reach_.size(); ++cell) {
      std::size_t written = 0;
      std::size_t read = 0;
      for (std::size_t other = cell + reach_[cell - first]; other > cell; --other) {
        written += states[cell] > states[other] ? 1 : 0;
        read += sensed[cell] > sensed[other] ? 1 : 0;
      }
      if (written == read) continue;
      error.bits += gray_distance(written, read);
      ++error.cells;
    }
    if (error.bits > 0) errors.push_back(error);
  }
}

std::vector<std::uint32_t> LrmFormat::feet(std::span<const float> word, std::size_t cell) const {
  const std::size_t first = cell / block_size_ * block_size_;
  std::vector<std::uint32_t> cells{static_cast<std::uint32_t>(cell)};
  while (word[cells[0]] > 0) {
    std::vector<std::uint32_t> below;
    for (const std::uint32_t upper : cells) {
      const RankRule::Rivals near = rivals(upper - first);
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

void LrmFormat::list_contests(std::span<const float> word, Sites& sites) const {
  for (std::size_t first = 0; first < word.size(); first += block_size_) {
    for (std::size_t cell = first; cell < first + reach_.size(); ++cell) {
      for (std::size_t other = cell + reach_[cell - first]; other > cell; --other) {
        const bool rises = word[cell] < word[other];
        sites.add_pair(kContest, rises ? cell : other, rises ? other : cell);
      }
    }
  }
}

}  // namespace lrmsim
