#include "sim/rare/leak_meter.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace lrmsim {

LeakMeter::LeakMeter(const FailureModes& modes, std::size_t cells, bool trace_lowest_cells)
    : modes_(&modes), pairs_of_(cells), charge_(cells, -1), volts_(cells), volts_read_(cells) {
  for (std::uint32_t cell = 0; trace_lowest_cells && cell < cells; ++cell)
    lowest_cells_.push_back({{cell, 0}});
  pairs_.reserve(modes.all().size());
  for (const FailureModes::Mode& mode : modes.all()) {
    for (std::size_t side = 0; side < 2; ++side) {
      pairs_of_[modes.group(mode, side)[0]].push_back(pairs_.size());
    }
    pairs_.push_back({modes.group(mode, 0)[0], modes.group(mode, 1)[0]});
  }
}

void LeakMeter::happened(const CounterTrial& trial, CounterTrial::Event event,
                         const Verdict& /*verdict*/) {
  const Block& block = trial.controller().flash().blocks()[0];
  const float* const charge = block.cells().charge.data();
  raised_.clear();
  for (std::size_t cell = 0; cell < charge_.size(); ++cell) {
    if (std::exchange(charge_[cell], charge[cell]) != charge[cell]) raised_.push_back(cell);
  }
  if (!raised_.empty()) block.voltages(0, volts_);
  if (!lowest_cells_.empty()) {
    std::ranges::sort(raised_, {}, [&](std::size_t cell) { return std::pair(volts_[cell], cell); });
    for (const std::size_t cell : raised_) stand(cell);
  }
  for (const std::size_t cell : raised_) {
    for (const std::size_t index : pairs_of_[cell]) {
      Pair& pair = pairs_[index];
      close(pair);
      const float lower = volts_[pair.lower];
      const float upper = volts_[pair.upper];
      if (lower >= upper) continue;
      pair.open = {trial.log().increments, reads_, upper - lower, lower, upper};
      if (!lowest_cells_.empty()) pair.open->lowest_cells = lowest_cells_[pair.lower];
    }
  }
  if (event != CounterTrial::Event::kRead) return;
  block.voltages(0, volts_read_);
  ++reads_;
}

/// A cell that was just raised takes on the lowest cells of those below it.
void LeakMeter::stand(std::size_t cell) {
  constexpr std::size_t kMostLowestCells = 12;
  LowestCells& lowest_cells = lowest_cells_[cell];
  for (const std::size_t index : pairs_of_[cell]) {
    const std::size_t lower = pairs_[index].lower;
    if (volts_[lower] >= volts_[cell]) continue;
    for (const LowestCell& lowest : lowest_cells_[lower]) {
      auto known = std::ranges::find(lowest_cells, lowest.cell, &LowestCell::cell);
      if (known == lowest_cells.end()) known = lowest_cells.insert(known, lowest);
      known->levels = std::max(known->levels, lowest.levels + 1);
    }
  }
  std::ranges::sort(lowest_cells, {}, [](const LowestCell& lowest) {
    return std::pair(-lowest.levels, lowest.cell);
  });
  lowest_cells.resize(std::min(lowest_cells.size(), kMostLowestCells));
}

void LeakMeter::close(Pair& pair) const {
  if (pair.open && pair.open->reads < reads_) {
    Rest& rest = pair.rests.emplace_back(std::move(*pair.open));
    rest.reads = reads_ - rest.reads;
    rest.lower_loss_v -= volts_read_[pair.lower];
    rest.upper_loss_v -= volts_read_[pair.upper];
  }
  pair.open.reset();
}

void LeakMeter::finish() {
  for (Pair& pair : pairs_) close(pair);
}

float LeakMeter::least_gap_v() const {
  float least = std::numeric_limits<float>::infinity();
  for (const Pair& pair : pairs_) {
    for (const Rest& rest : pair.rests) least = std::min(least, rest.gap_v);
  }
  return least;
}

FailureModes LeakMeter::weighted() const {
  std::vector<float> leaks(pairs_.size());
  for (std::size_t i = 0; i < pairs_.size(); ++i) {
    for (const Rest& rest : pairs_[i].rests) {
      leaks[i] = std::max(
          leaks[i], rest.lower_loss_v * rest.lower_loss_v + rest.upper_loss_v * rest.upper_loss_v);
    }
  }
  const double most = std::ranges::max(leaks);
  if (most == 0) return *modes_;
  // These shape the sampling only. A rare error's chance rises very steeply with the leakage.
  const double least = 0.2 / static_cast<double>(pairs_.size());
  FailureModes modes = *modes_;
  for (std::size_t i = 0; i < pairs_.size(); ++i) {
    const double ratio = leaks[i] / most;
    modes.set_share(i, least + ratio * ratio * ratio * ratio);
  }
  return modes;
}

}  // namespace lrmsim
