#include "sim/workloads/storage/storage_trial.hpp"

#include <algorithm>
#include <string>

namespace lrmsim {

StorageTrial::StorageTrial(const StoragePlan& plan, Stream stream)
    : StorageTrial(plan, stream, {plan.words_per_line, 0, 0, plan.words_per_line}) {}

StorageTrial::StorageTrial(const StoragePlan& plan, Stream stream, Placement placement)
    : plan_(&plan), stream_(stream), placement_(placement), states_(plan.cells()) {
  Draws uniform(stream.child("data"), Distribution::kUniform);
  plan.format->choose(uniform, states_);
}

Written StorageTrial::write(ImportanceSampler* sampler) {
  const std::size_t cells = plan_->cells();
  const std::size_t per_line = plan_->per_line();
  block_.emplace(plan_->device, cells, per_line, stream_.child("block"), sampler);
  Written all;
  pass_rounds_.clear();
  pass_rounds_.reserve(plan_->lines());
  for (std::size_t first = 0; first < cells; first += per_line) {
    Written line = plan_->format->write(*block_, first,
                                        states().subspan(first, std::min(per_line, cells - first)));
    all += line;
    pass_rounds_.push_back(std::move(line.pass_rounds));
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
void StorageTrial::for_lines(const Fill& fill, const LineBody& body) const {
  const std::size_t per_line = plan_->per_line();
  const std::size_t word = plan_->format->shape().cells;
  const std::size_t width = std::max(2 * kChunk / word * word, word);
  FloatArray buffer(width);
  for (std::size_t line = 0; line < plan_->lines(); ++line) {
    const std::size_t start = line * per_line;
    const std::size_t end = std::min(start + placement_.end * word, plan_->scored_cells());
    for (std::size_t first = start + placement_.first * word; first < end; first += width) {
      const std::span volts(buffer.data(), std::min(width, end - first));
      fill(first, volts);
      const std::size_t column = placement_.origin + (first - start) / word;
      body({line, (line * placement_.block_width + column) * word, column,
            states().subspan(first, volts.size()), volts});
    }
  }
}

void StorageTrial::inspect(const LineBody& body) const {
  for_lines([&](std::size_t first, std::span<float> volts) { block_->voltages(first, volts); },
            body);
}

void StorageTrial::inspect_apparent(const LineBody& body) const {
  for_lines(
      [&](std::size_t first, std::span<float> volts) { block_->apparent_voltages(first, volts); },
      body);
}

void StorageTrial::read(const LineBody& body) {
  for_lines([&](std::size_t first,
                std::span<float> volts) { block_->sense(Sensing::kRead, first, volts); },
            body);
}

void for_strips(const StoragePlan& plan, Stream stream,
                const std::function<void(StorageTrial&)>& body) {
  constexpr std::size_t kLeastBlockCells = std::size_t{1} << 17;
  constexpr std::size_t kStripCells = std::size_t{1} << 15;
  constexpr std::size_t kLeastWords = 64;
  const std::size_t word = plan.format->shape().cells;
  const std::size_t columns = plan.words_per_line;
  const std::size_t width =
      std::max(std::max(kStripCells / plan.lines(), kChunk) / word, kLeastWords);
  const Reach& reach = plan.device.reach;
  const std::size_t spare = (reach.columns + word - 1) / word;
  const bool local = reach.lines_are_alike() && !reach.own_line && 4 * spare <= width;
  if (!local || plan.cells() <= kLeastBlockCells || columns < 2 * width) {
    StorageTrial trial(plan, stream);
    return body(trial);
  }
  const std::size_t full_lines = plan.lines() - 1;
  const std::size_t last_line = plan.words - full_lines * columns;
  StoragePlan strip = plan;
  for (std::size_t first = 0, end = 0; end < columns; first = end) {
    const std::size_t from = first - std::min(first, spare);
    const std::size_t to = std::min(from + width, columns);
    end = to < columns ? to - spare : to;
    strip.words_per_line = to - from;
    strip.words = full_lines * (to - from) + std::clamp(last_line, from, to) - from;
    StorageTrial trial(strip, stream.child(std::to_string(first)),
                       {columns, from, first - from, end - from});
    body(trial);
  }
}

}  // namespace lrmsim
