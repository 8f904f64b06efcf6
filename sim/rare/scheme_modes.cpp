#include "sim/rare/scheme_modes.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

namespace lrmsim {
namespace {

/// The kinds of failure of ranks. Noise can turn a comparison. A cell that is erased far too high
/// can press those above it against the ceiling; a lowest cell lifts them to where they leak more.
/// And a comparison is undermined if the lower cell's neighbour on the next word line rises far.
enum RankFailure : std::size_t { kComparison, kAnyCell, kLowestCell, kUndermined };

}  // namespace

FailureModes failure_modes(const Counter& counter) {
  FailureModes modes;
  for (const Counter::Comparison& pair : counter.comparisons()) {
    modes.add_pair(kComparison, pair.cell, pair.other);
    modes.add_pair(kComparison, pair.other, pair.cell);
  }
  if (!modes.all().empty()) return modes;
  for (std::uint32_t cell = 0; cell < counter.traits().cells; ++cell) modes.add(0, {&cell, 1});
  return modes;
}

void list_comparisons(const Counter& counter, FailureModes& modes) {
  for (const auto& [cell, other, above] : counter.comparisons())
    modes.add_pair(kComparison, above ? other : cell, above ? cell : other);
}

WordModes::WordModes(const WordFormat& format)
    : ranks_(format.shape().cells > 1 || format.shape().closed_loop ? &format : nullptr),
      states_(format.shape().states) {
  FailureModes modes;
  list_comparisons(format.deepest(), modes);  // It throws if the format does not tell them.
}

std::vector<std::size_t> WordModes::sides() const {
  return ranks_ != nullptr ? std::vector<std::size_t>{2, 1, 1, 2}
                           : std::vector<std::size_t>(states_, 1);
}

void WordModes::list(std::span<const float> word, std::span<const float> next,
                     FailureModes& modes) const {
  if (ranks_ == nullptr) {
    modes.add(static_cast<std::size_t>(word[0]), std::array{std::uint32_t{0}});
    return;
  }
  list_comparisons(word, modes);
  if (!next.empty()) list_undermined(next, modes);
  std::vector<std::uint32_t> cells(word.size());
  std::iota(cells.begin(), cells.end(), 0);
  modes.add(kAnyCell, cells);
  const auto top = static_cast<std::size_t>(std::ranges::max_element(word) - word.begin());
  modes.add(kLowestCell, ranks_->lowest_cells(word, top));
}

void WordModes::list_comparisons(std::span<const float> word, FailureModes& modes) const {
  if (ranks_ == nullptr) return;
  ranks_->for_comparisons(word, [&](FailureModes::Group lower, FailureModes::Group upper) {
    modes.add(kComparison, lower, upper);
  });
}

/// `modes` holds the comparisons. Adds those in which the lower side's neighbour leads the most,
/// and with less of a share those in which it leads by nearly as much.
void WordModes::list_undermined(std::span<const float> next, FailureModes& modes) const {
  constexpr std::array kShares{1.0, 0.2, 0.04};
  const auto state = [&](std::uint32_t cell) { return next[cell]; };
  float most = 1;
  std::vector<std::pair<std::uint32_t, float>> leads;
  for (const FailureModes::Mode& mode : modes.all()) {
    const float least = state(std::ranges::min(modes.group(mode, 1), {}, state));
    for (const std::uint32_t cell : modes.group(mode, 0)) {
      if (state(cell) > least) leads.emplace_back(cell, state(cell) - least);
      most = std::max(most, state(cell) - least);
    }
  }
  for (const auto& [cell, lead] : leads) {
    const auto behind = static_cast<std::size_t>(most - lead);
    if (behind >= kShares.size()) continue;
    modes.add(kUndermined, {&cell, 1}, ranks_->lowest_cells(next, cell));
    modes.set_share(modes.all().size() - 1, kShares[behind]);
  }
}

}  // namespace lrmsim
