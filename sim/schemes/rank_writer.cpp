#include "sim/schemes/rank_writer.hpp"

#include <algorithm>

#include "models/foresight.hpp"

namespace lrmsim {

RankWriter::RankWriter(const DeviceSettings& device, const RankSpacing& spacing,
                       std::span<const Rivals> rivals, std::size_t word_cells)
    : part_cells_(rivals.size()),
      rivals_(repeat_rivals(rivals, std::max<std::size_t>(kChunk / part_cells_, 1) * part_cells_)),
      word_cells_(word_cells),
      spreads_(spacing.spreads),
      floor_v_(static_cast<float>(spacing.floor_v.value_or(Block::kInhibit))),
      least_gap_v_(static_cast<float>(spacing.least_gap_v(device))),
      widest_gap_v_(static_cast<float>(spacing.widest_gap_v.value_or(-Block::kInhibit))),
      top_v_(static_cast<float>(spacing.top_v)),
      overshoot_v_(static_cast<float>(device.mean_overshoot_v())),
      reach_v_(device.reach_v()) {
  for (const Rivals range : rivals)
    widest_ = std::max<std::size_t>(widest_, range.end - range.first);
}

/// A chain that is too short to fill the window hangs from its top.
float RankWriter::spread_lowest(float above) const {
  return above > 0 ? std::max(floor_v_, top_v_ - above * widest_gap_v_) : floor_v_;
}

/// The cell and those above it share the headroom that is left, so that their gaps come out even
/// once each has overshot.
float RankWriter::spread_target(float below, float above) const {
  const float even = (top_v_ + overshoot_v_ - below) / (1 + above) - overshoot_v_;
  return std::max(std::min(below + std::min(even, widest_gap_v_), top_v_), below + least_gap_v_);
}

void RankWriter::aim(const RankOrder& order, std::size_t state, const FloatArray& written,
                     const FloatArray& above, float* aims) const {
  const std::span<const std::uint32_t> cells = order.cells(state);
  if (state == 0) {
    for (const std::uint32_t cell : cells)
      *aims++ = spreads_ ? spread_lowest(above[cell]) : floor_v_;
    return;
  }
  order.highest_rivals(state, written.data(), aims);
  if (spreads_) {
    for (std::size_t i = 0; i < cells.size(); ++i)
      aims[i] = spread_target(aims[i], above[cells[i]]);
  } else {
    rescale({aims, cells.size()}, least_gap_v_, 1, aims, -Block::kInhibit);
  }
}

Written RankWriter::in_passes(Block& block, std::size_t first, std::span<const float> states,
                              std::span<float> targets) const {
  const std::vector<Rivals> rivals = repeat_rivals({rivals_.data(), part_cells_}, states.size());
  const RankOrder order(rivals.data(), widest_, states);
  const FloatArray above = spreads_ ? order.chains_above() : FloatArray();
  FloatArray written(states.size() + RankOrder::kPadding, Block::kInhibit);
  FloatArray pass(states.size(), Block::kInhibit);
  FloatArray aims(states.size());
  Written all{.pass_rounds = std::vector<float>(order.states())};
  for (std::size_t state = 0; state < order.states(); ++state) {
    if (state > 0) {
      block.sense(Sensing::kVerify, first, {written.data(), states.size()});
      for (std::size_t later = state; later < order.states(); ++later) {
        for (const std::uint32_t cell : order.cells(later)) written[cell] = Block::kInhibit;
      }
    }
    aim(order, state, written, above, aims.data());
    const std::span<const std::uint32_t> cells = order.cells(state);
    for (std::size_t i = 0; i < cells.size(); ++i) targets[cells[i]] = pass[cells[i]] = aims[i];
    if (state == 0 && highest(pass) == Block::kInhibit) continue;
    const Programmed done = block.program(first, pass);
    all.pulses += done.pulses;
    all.gain_v += done.gain_v;
    all.pass_rounds[state] = static_cast<float>(done.longest_train);
    for (const std::uint32_t cell : cells) pass[cell] = Block::kInhibit;
  }
  return all;
}

std::size_t RankWriter::foresee(const Block& block, std::size_t first,
                                std::span<const float> states, float* targets) const {
  const RankOrder order(rivals_.data(), widest_, states);
  const FloatArray above = spreads_ ? order.chains_above() : FloatArray();
  Block::Foresight foresight(block, first, states.size());
  FloatArray written(states.size() + RankOrder::kPadding, Block::kInhibit);
  FloatArray aims(states.size());
  for (std::size_t state = 0; state < order.states(); ++state) {
    aim(order, state, written, above, aims.data());
    const std::span<const std::uint32_t> cells = order.cells(state);
    const float* const volts = foresight.after(cells, aims.data());
    for (std::size_t i = 0; i < cells.size(); ++i) {
      targets[cells[i]] = aims[i];
      written[cells[i]] = volts[i];
    }
  }
  return order.states();
}

Written RankWriter::write(Block& block, std::size_t first, std::span<const float> states) const {
  FloatArray targets(states.size());
  Written written;
  if (block.foreseeable()) {
    const std::size_t width = rivals_.size();
    std::size_t passes = 0;
    for (std::size_t cell = 0; cell < states.size(); cell += width) {
      passes = std::max(passes, foresee(block, first + cell,
                                        states.subspan(cell, std::min(width, states.size() - cell)),
                                        &targets[cell]));
    }
    const Programmed done = block.program(first, targets);
    written = {
        .pulses = done.pulses, .gain_v = done.gain_v, .pass_rounds = std::vector<float>(passes)};
    const std::span<const float> pulses = block.last_pulses();
    for (std::size_t cell = 0; cell < states.size(); ++cell) {
      float& rounds = written.pass_rounds[static_cast<std::uint32_t>(states[cell])];
      if (pulses[cell] > rounds) [[unlikely]]
        rounds = pulses[cell];
    }
  } else {
    written = in_passes(block, first, states, targets);
    block.remove_offsets(first, targets);
  }
  written.highest_target_v = highest(targets);
  if (written.highest_target_v <= reach_v_) return written;
  for (std::size_t cell = 0; cell < targets.size(); cell += word_cells_) {
    written.words_at_ceiling += highest({&targets[cell], word_cells_}) > reach_v_ ? 1 : 0;
  }
  return written;
}

}  // namespace lrmsim
