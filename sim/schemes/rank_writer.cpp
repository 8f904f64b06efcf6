#include "sim/schemes/rank_writer.hpp"

#include <algorithm>
#include <utility>

namespace lrmsim {

RankWriter::RankWriter(const DeviceSettings& device, const RankSpacing& spacing,
                       std::vector<RankRule::Rivals> rivals, std::size_t word_cells)
    : rule_{.rivals = std::move(rivals),
            .floor_v = static_cast<float>(spacing.floor_v.value_or(Block::kInhibit)),
            .least_gap_v = static_cast<float>(spacing.least_gap_v(device)),
            .spreads = spacing.spreads,
            .top_v = static_cast<float>(spacing.top_v),
            .widest_gap_v = static_cast<float>(spacing.widest_gap_v.value_or(-Block::kInhibit)),
            .overshoot_v = static_cast<float>(device.step_v / 2)},
      word_cells_(word_cells),
      reach_v_(device.reach_v()) {}

Written RankWriter::write(Block& block, std::size_t first, std::span<const float> states) const {
  FloatArray targets(states.size());
  const Block::Programmed done = block.foreseeable() ? at_once(block, first, states, targets)
                                                     : in_passes(block, first, states, targets);
  Written written{done.pulses, done.gain_v, highest(targets)};
  if (written.highest_target_v <= reach_v_) return written;
  for (std::size_t cell = 0; cell < targets.size(); cell += word_cells_) {
    written.words_at_ceiling += highest({&targets[cell], word_cells_}) > reach_v_ ? 1 : 0;
  }
  return written;
}

Block::Programmed RankWriter::in_passes(Block& block, std::size_t first,
                                        std::span<const float> states,
                                        std::span<float> targets) const {
  const std::size_t width = strip_cells();
  std::vector<RankStrip> strips((states.size() + width - 1) / width, RankStrip(rule_));
  for (std::size_t i = 0, cell = 0; i < strips.size(); ++i, cell += width) {
    strips[i].load(states.subspan(cell, std::min(width, states.size() - cell)));
  }
  std::ranges::fill(targets, Block::kInhibit);
  FloatArray sensed(states.size(), 0);
  FloatArray pass(states.size());
  Block::Programmed all;
  const auto last = static_cast<int>(highest(states));
  for (int state = 0; state <= last; ++state) {
    if (state > 0) block.sense(Sensing::kVerify, first, sensed);
    for (std::size_t i = 0, cell = 0; i < strips.size(); ++i, cell += width) {
      strips[i].aim(state, &sensed[cell], &pass[cell]);
    }
    if (state == 0 && highest(pass) == Block::kInhibit) continue;
    for (std::size_t i = 0; i < pass.size(); ++i) targets[i] = std::max(targets[i], pass[i]);
    const Block::Programmed done = block.program(first, pass);
    all.pulses += done.pulses;
    all.gain_v += done.gain_v;
  }
  return all;
}

Block::Programmed RankWriter::at_once(Block& block, std::size_t first,
                                      std::span<const float> states,
                                      std::span<float> targets) const {
  const std::size_t width = strip_cells();
  FloatArray volts(states.size());
  FloatArray steps(states.size());
  block.sense(Sensing::kVerify, first, volts);
  block.steps(first, steps);
  RankStrip strip(rule_);
  for (std::size_t cell = 0; cell < states.size(); cell += width) {
    strip.load(states.subspan(cell, std::min(width, states.size() - cell)));
    strip.foresee(&volts[cell], &steps[cell], block.limits(), &targets[cell]);
  }
  return block.program(first, targets);
}

}  // namespace lrmsim
