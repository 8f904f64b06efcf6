#include "sim/schemes/rm_format.hpp"

#include <algorithm>
#include <numeric>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

/// Of two cells that tie, the left one counts as the lower.
std::vector<std::uint32_t> lowest_first(std::span<const float> values) {
  std::vector<std::uint32_t> cells(values.size());
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(), [&](std::uint32_t a, std::uint32_t b) {
    return values[a] != values[b] ? values[a] < values[b] : a < b;
  });
  return cells;
}

std::size_t lower_to_the_right(std::span<const float> values, std::size_t cell) {
  std::size_t count = 0;
  for (const float value : values.subspan(cell + 1)) count += value < values[cell] ? 1 : 0;
  return count;
}

}  // namespace

RmFormat::RmFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
                   std::size_t per_rank, std::shared_ptr<const WordFormat> levels)
    : RankFormat(device, spacing, cells, cells / per_rank,
                 std::vector<Rivals>(cells, {0, static_cast<std::uint32_t>(cells)})),
      per_rank_(per_rank),
      levels_(std::move(levels)) {
  shape_.has_levels = levels_ != nullptr || (per_rank > 1 && shape_.states <= kMostLevels);
  if (levels_) shape_.highest_v = levels_->shape().highest_v;
  for (std::size_t cell = 0; cell < cells; ++cell) {
    const std::size_t rank = cell / per_rank;
    rising_.push_back(static_cast<float>(rank));
    // The multinomial coefficient, factor by factor.
    shape_.information_bits +=
        portable::log2(static_cast<double>(cell + 1) / static_cast<double>(cell % per_rank + 1));
    shape_.label_bits += label_bits(per_rank == 1 ? cell + 1 : shape_.states);
    shape_.comparisons += static_cast<double>(cell);
  }
  constexpr std::size_t kMostForDigits = 16;
  if (per_rank > 1 || cells > kMostForDigits) return;
  std::vector<std::size_t> reaches(cells);
  std::iota(reaches.rbegin(), reaches.rend(), 0);
  digits_.emplace(reaches);
}

Written RmFormat::write(Block& block, std::size_t first, std::span<const float> states) const {
  return levels_ ? levels_->write(block, first, states) : RankFormat::write(block, first, states);
}

void RmFormat::choose(Draws& uniform, std::span<float> states) const {
  for (std::size_t first = 0; first < states.size(); first += shape_.cells) {
    const std::span<const float> draws = uniform.take(shape_.cells);
    for (std::size_t cell = 0; cell < shape_.cells; ++cell) {
      states[first + cell] = rising_[cell];
      std::swap(states[first + cell], states[first + pick(draws[cell], cell + 1)]);
    }
  }
}

void RmFormat::compare(std::span<const float> states, std::span<const float> sensed,
                       std::vector<WordError>& errors) const {
  const auto count = [&](std::size_t word) {
    const std::size_t first = word * shape_.cells;
    WordError error =
        count_wrong(states.subspan(first, shape_.cells), sensed.subspan(first, shape_.cells));
    error.word = word;
    return error;
  };
  if (digits_) {
    const std::size_t earlier = errors.size();
    digits_->compare(states, sensed, errors);
    for (WordError& error : std::span(errors).subspan(earlier)) error = count(error.word);
    return;
  }
  std::vector<float> least(shape_.states);
  std::vector<float> most(shape_.states);
  for (std::size_t word = 0, first = 0; first < states.size(); ++word, first += shape_.cells) {
    std::fill(least.begin(), least.end(), -Block::kInhibit);
    std::fill(most.begin(), most.end(), Block::kInhibit);
    for (std::size_t cell = first; cell < first + shape_.cells; ++cell) {
      const auto rank = static_cast<std::size_t>(states[cell]);
      least[rank] = std::min(least[rank], sensed[cell]);
      most[rank] = std::max(most[rank], sensed[cell]);
    }
    if (std::equal(most.begin(), most.end() - 1, least.begin() + 1, std::less())) continue;
    const WordError error = count(word);
    if (error.bits > 0) errors.push_back(error);
  }
}

WordError RmFormat::count_wrong(std::span<const float> word, std::span<const float> sensed) const {
  WordError error{0, 0, 0};
  std::size_t place = 0;
  for (const std::uint32_t cell : lowest_first(sensed)) {
    const std::size_t rank = place++ / per_rank_;
    const auto written = static_cast<std::size_t>(word[cell]);
    error.cells += rank != written ? 1 : 0;
    error.bits += per_rank_ > 1 ? gray_distance(rank, written)
                                : gray_distance(lower_to_the_right(word, cell),
                                                lower_to_the_right(sensed, cell));
  }
  return error;
}

std::vector<std::uint32_t> RmFormat::lowest_cells(std::span<const float> word,
                                                  std::size_t /*cell*/) const {
  std::vector<std::uint32_t> cells;
  for (std::uint32_t cell = 0; cell < word.size(); ++cell) {
    if (word[cell] == 0) cells.push_back(cell);
  }
  return cells;
}

void RmFormat::for_comparisons(std::span<const float> word, const Comparison& body) const {
  const std::vector<std::uint32_t> cells = lowest_first(word);
  for (std::size_t first = per_rank_; first < cells.size(); first += per_rank_) {
    body({&cells[first - per_rank_], per_rank_}, {&cells[first], per_rank_});
  }
}

}  // namespace lrmsim
