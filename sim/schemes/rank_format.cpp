#include "sim/schemes/rank_format.hpp"

#include <algorithm>
#include <array>
#include <numeric>

namespace lrmsim {

RankFormat::RankFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
                       std::size_t states, std::span<const Rivals> rivals)
    : writer_(device, spacing, rivals, cells), ladder_(device.ladder) {
  shape_ = {.cells = cells,
            .states = states,
            .highest_v = spacing.highest_v(device, states),
            .closed_loop = true,
            .sensings = ladder_.sensings()};
}

Written RankFormat::write(Block& block, std::size_t first, std::span<const float> states) const {
  return writer_.write(block, first, states);
}

void RankFormat::join_parts(std::span<const WordError> parts, std::vector<WordError>& words) const {
  const std::size_t earlier = words.size();
  for (const WordError& part : parts) {
    const std::size_t word = part.word / shape_.parts;
    if (words.size() == earlier || words.back().word != word) words.push_back({word, 0, 0});
    words.back().bits += part.bits;
    words.back().cells += part.cells;
  }
}

void RankFormat::score_parts(std::span<const float> states, std::span<const float> sensed,
                             std::vector<WordError>& errors) const {
  std::vector<float> rungs;
  compare(states, ladder_.read(sensed, rungs), errors);
}

void RankFormat::score(std::span<const float> states, std::span<const float> sensed,
                       std::vector<WordError>& errors) const {
  std::vector<WordError> parts;
  score_parts(states, sensed, parts);
  join_parts(parts, errors);
}

std::size_t RankFormat::overprogrammed(std::span<const float> states,
                                       std::span<const float> volts) const {
  std::vector<WordError> parts;
  std::vector<WordError> words;
  compare(states, volts, parts);
  join_parts(parts, words);
  return words.size();
}

/// `sites` holds the contests. Adds those in which the lower side's neighbour leads the most, and
/// with less of a share those in which it leads by nearly as much.
void RankFormat::list_undermined(std::span<const float> next, Sites& sites) const {
  constexpr std::array kShares{1.0, 0.2, 0.04};
  const auto state = [&](std::uint32_t cell) { return next[cell]; };
  float most = 1;
  std::vector<std::pair<std::uint32_t, float>> leads;
  for (const Sites::Site& site : sites.all()) {
    const float least = state(std::ranges::min(sites.group(site, 1), {}, state));
    for (const std::uint32_t cell : sites.group(site, 0)) {
      if (state(cell) > least) leads.emplace_back(cell, state(cell) - least);
      most = std::max(most, state(cell) - least);
    }
  }
  for (const auto& [cell, lead] : leads) {
    const auto behind = static_cast<std::size_t>(most - lead);
    if (behind >= kShares.size()) continue;
    sites.add(kUndermined, {&cell, 1}, feet(next, cell));
    sites.set_share(sites.all().size() - 1, kShares[behind]);
  }
}

void RankFormat::list_sites(std::span<const float> word, std::span<const float> next,
                            Sites& sites) const {
  list_contests(word, sites);
  if (!next.empty()) list_undermined(next, sites);
  std::vector<std::uint32_t> cells(word.size());
  std::iota(cells.begin(), cells.end(), 0);
  sites.add(kAnyCell, cells);
  const auto top = static_cast<std::size_t>(std::ranges::max_element(word) - word.begin());
  sites.add(kFoot, feet(word, top));
}

}  // namespace lrmsim
