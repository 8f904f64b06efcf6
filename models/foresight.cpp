#include "models/foresight.hpp"

namespace lrmsim {

Block::Foresight::Foresight(const Block& block, std::size_t first, std::size_t count)
    : block_(block),
      first_(first),
      before_(count),
      steps_(count),
      volts_(count),
      gain_(count),
      scratch_(count) {
  block.voltages(first, before_);
  step_ = block.steps(first, steps_);
}

const float* Block::Foresight::after(std::span<const std::uint32_t> cells, const float* targets) {
  const std::span volts(volts_.data(), cells.size());
  const std::span gain(gain_.data(), cells.size());
  const std::span scratch(scratch_.data(), cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i) volts[i] = gain[i] = before_[cells[i]];
  Factor step = step_;
  if (step.each != nullptr) {
    for (std::size_t i = 0; i < cells.size(); ++i) scratch[i] = step_[cells[i]];
    step.each = scratch.data();
  }
  inject_exactly(targets, step, block_.limits_, gain, scratch.data());
  add_scaled(volts, {1}, gain.data());
  for (const auto& mechanism : block_.mechanisms_) {
    if (!mechanism->foresee(first_, cells, gain.data(), scratch.data())) continue;
    limit_gain(volts.data(), block_.limits_.max_v, scratch);
    add_scaled(volts, {1}, scratch.data());
  }
  return volts.data();
}

}  // namespace lrmsim
