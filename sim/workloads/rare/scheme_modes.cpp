#include "sim/workloads/rare/scheme_modes.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "core/input_error.hpp"
#include "sim/schemes/rank_counter.hpp"
#include "sim/schemes/tally_counter.hpp"

namespace lrmsim {
namespace {

/// The kinds of failure of ranks. Noise can turn a comparison. A cell that is erased far too high
/// can press those above it against the ceiling; a foot lifts them to where they leak more. And a
/// comparison is undermined if the lower cell's neighbour on the next word line rises far.
enum RankFailure : std::size_t { kComparison, kAnyCell, kFoot, kUndermined };

const RankCounter* as_ranks(const Counter& counter) {
  return dynamic_cast<const RankCounter*>(&counter);
}

[[noreturn]] void refuse_scheme() {
  throw InputError(
      "the rare-error estimator does not know how this scheme can fail; set estimator to plain");
}

}  // namespace

void require_failure_modes(const Counter& counter) {
  if (as_ranks(counter) == nullptr && dynamic_cast<const TallyCounter*>(&counter) == nullptr) {
    refuse_scheme();
  }
}

FailureModes failure_modes(const Counter& counter) {
  require_failure_modes(counter);
  FailureModes modes;
  if (const RankCounter* const ranks = as_ranks(counter)) {
    for (const RankCounter::Comparison& pair : ranks->comparisons()) {
      modes.add_pair(kComparison, pair.cell, pair.other);
      modes.add_pair(kComparison, pair.other, pair.cell);
    }
  } else {
    for (std::uint32_t cell = 0; cell < counter.traits().cells; ++cell) modes.add(0, {&cell, 1});
  }
  return modes;
}

void list_comparisons(const Counter& counter, FailureModes& modes) {
  const RankCounter* const ranks = as_ranks(counter);
  if (ranks == nullptr) return;
  for (const auto& [cell, other, above] : ranks->comparisons()) {
    modes.add_pair(kComparison, above ? other : cell, above ? cell : other);
  }
}

WordModes::WordModes(const WordFormat& format)
    : ranks_(dynamic_cast<const RankFormat*>(&format)), states_(format.shape().states) {
  if (ranks_ == nullptr && (format.shape().cells != 1 || format.shape().closed_loop)) {
    refuse_scheme();
  }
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
  modes.add(kFoot, ranks_->feet(word, top));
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
    modes.add(kUndermined, {&cell, 1}, ranks_->feet(next, cell));
    modes.set_share(modes.all().size() - 1, kShares[behind]);
  }
}

}  // namespace lrmsim
