#include "sim/schemes/rank_format.hpp"

#include <algorithm>
#include <numeric>

namespace lrmsim {

RankFormat::RankFormat(const DeviceSettings& device, RankSpacing spacing, std::size_t cells,
                       std::size_t states)
    : spacing_(spacing), ladder_(device.ladder), reach_v_(device.reach_v()) {
  const double lowest = std::max(device.erased_top_v(), spacing.floor_v.value_or(Block::kInhibit));
  shape_ = {
      .cells = cells,
      .states = states,
      .highest_v = lowest + static_cast<double>(states - 1) * (spacing.margin_v + device.step_v),
      .closed_loop = true,
      .sensings = ladder_.sensings()};
}

Written RankFormat::write(Block& block, std::size_t first, std::span<const float> states) const {
  Written written;
  std::vector<float> sensed(states.size());
  std::vector<float> targets(states.size());
  std::vector<float> word_targets(states.size() / shape_.cells, Block::kInhibit);
  const auto margin = static_cast<float>(spacing_.margin_v);
  const auto last = static_cast<int>(highest(states));
  for (int pass = spacing_.floor_v ? 0 : 1; pass <= last; ++pass) {
    const auto state = static_cast<float>(pass);
    std::fill(targets.begin(), targets.end(), Block::kInhibit);
    if (pass > 0) block.sense(Sensing::kVerify, first, sensed);
    for (std::size_t word = 0, cell = 0; cell < states.size(); ++word) {
      if (pass > 0) find_below(state, &states[cell], &sensed[cell], &targets[cell]);
      for (const std::size_t end = cell + shape_.cells; cell < end; ++cell) {
        // kInhibit is so large that adding the margin leaves it as it is.
        targets[cell] += margin;
        if (pass == 0 && states[cell] == 0) targets[cell] = static_cast<float>(*spacing_.floor_v);
        word_targets[word] = std::max(word_targets[word], targets[cell]);
      }
    }
    const Block::Programmed done = block.program(first, targets);
    written.pulses += done.pulses;
    written.gain_v += done.gain_v;
  }
  written.highest_target_v = highest(word_targets);
  for (const float target : word_targets) written.words_at_ceiling += target > reach_v_ ? 1 : 0;
  return written;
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

/// `sites` holds the contests. Adds those in which the lower side's neighbour leads the most.
void RankFormat::list_undermined(std::span<const float> next, Sites& sites) const {
  const auto state = [&](std::uint32_t cell) { return next[cell]; };
  float most = 1;
  std::vector<std::uint32_t> leaders;
  for (const Sites::Site& site : sites.all()) {
    const float least = state(std::ranges::min(sites.group(site, 1), {}, state));
    for (const std::uint32_t cell : sites.group(site, 0)) {
      if (state(cell) - least > most) leaders.clear();
      most = std::max(most, state(cell) - least);
      if (state(cell) - least == most) leaders.push_back(cell);
    }
  }
  for (const std::uint32_t cell : leaders) sites.add(kUndermined, {&cell, 1}, feet(next, cell));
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
