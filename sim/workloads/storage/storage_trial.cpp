#include "sim/workloads/storage/storage_trial.hpp"

#include <algorithm>

namespace lrmsim {

StorageTrial::StorageTrial(const StoragePlan& plan, Stream stream)
    : plan_(&plan), stream_(stream), states_(plan.cells()) {
  Draws uniform(stream.child("data"), Distribution::kUniform);
  plan.format->choose(uniform, states_);
}

Written StorageTrial::write(Tilt* tilt) {
  const std::size_t cells = plan_->cells();
  const std::size_t per_line = plan_->per_line();
  block_.emplace(plan_->device, cells, per_line, stream_.child("block"), tilt);
  Written all;
  for (std::size_t first = 0; first < cells; first += per_line) {
    const Written line = plan_->format->write(
        *block_, first, states().subspan(first, std::min(per_line, cells - first)));
    all.pulses += line.pulses;
    all.gain_v += line.gain_v;
    all.highest_target_v = std::max(all.highest_target_v, line.highest_target_v);
    all.words_at_ceiling += line.words_at_ceiling;
  }
  return all;
}

void StorageTrial::age() {
  for (const Phase& phase : plan_->phases) {
    block_->set_temperature(phase.temperature_c.value_or(plan_->device.temperature_c));
    block_->wait(phase.duration);
    if (phase.reads > 0) block_->count_reads(static_cast<double>(phase.reads));
  }
}

template <class Fill>
void StorageTrial::for_lines(const Fill& fill, const LineBody& body, bool whole_lines) const {
  const std::size_t per_line = plan_->per_line();
  const std::size_t word = plan_->format->shape().cells;
  const std::size_t width = whole_lines ? per_line : std::max(2 * kChunk / word * word, word);
  FloatArray buffer(width);
  for (std::size_t line = 0; line < plan_->lines(); ++line) {
    const std::size_t end = std::min((line + 1) * per_line, plan_->scored_cells());
    for (std::size_t first = line * per_line; first < end; first += width) {
      const std::span volts(buffer.data(), std::min(width, end - first));
      fill(first, volts);
      body({line, first, (first - line * per_line) / word, states().subspan(first, volts.size()),
            volts});
    }
  }
}

void StorageTrial::inspect(const LineBody& body, bool whole_lines) const {
  for_lines([&](std::size_t first, std::span<float> volts) { block_->voltages(first, volts); },
            body, whole_lines);
}

void StorageTrial::read(const LineBody& body, bool whole_lines) {
  for_lines([&](std::size_t first,
                std::span<float> volts) { block_->sense(Sensing::kRead, first, volts); },
            body, whole_lines);
}

}  // namespace lrmsim
