#include "sim/schemes/rank_format.hpp"

namespace lrmsim {

RankFormat::RankFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
                       std::size_t states, std::span<const Rivals> rivals)
    : writer_(device, spacing, rivals, cells), ladder_(device.ladder) {
  shape_ = {.cells = cells,
            .states = states,
            .highest_v = spacing.highest_v(device, states),
            .closed_loop = true,
            .sensings = ladder_.sensings(),
            .compares_pairs = ladder_.exact()};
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
  std::vector<float> read_levels;
  compare(states, ladder_.read(sensed, read_levels), errors);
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

}  // namespace lrmsim
