#include "models/mechanisms/stuck_cells.hpp"

#include <algorithm>

namespace lrmsim {

void StuckCells::declare(Parameters& p) {
  p.number({"fraction", "The chance that a cell is stuck."}, fraction_, {0, 1});
  p.number({"voltage_v", "Where it is stuck; `erased` is where its first erase left it."},
           voltage_v_, kAnyVoltage, "erased");
}

void StuckCells::start(const Cells& cells, Stream stream) {
  // One number a cell, so that a higher fraction keeps the stuck cells of a lower one. A draw has
  // 24 bits; where they do not settle the comparison, more are drawn.
  constexpr double kResolution = 0x1p-24;
  Draws coarse(stream, Distribution::kUniform);
  Engine fine(stream.child("fine"));
  for (std::size_t cell = 0; cell < cells.size(); ++cell) {
    const double gap = fraction_ - coarse.take(1)[0];
    if (gap >= kResolution || (gap > 0 && fine.uniform() * kResolution < gap)) {
      stuck_.push_back({cell, static_cast<float>(voltage_v_.value_or(cells.volts[cell]))});
    }
  }
}

std::span<const StuckCells::Stuck> StuckCells::among(std::size_t first, std::size_t count) const {
  const auto from = [&](std::size_t cell) {
    return std::partition_point(stuck_.begin(), stuck_.end(),
                                [&](const Stuck& stuck) { return stuck.cell < cell; });
  };
  return {from(first), from(first + count)};
}

void StuckCells::scale_steps(std::size_t first, std::span<float> steps) const {
  for (const Stuck& stuck : among(first, steps.size())) steps[stuck.cell - first] = 0;
}

void StuckCells::drift(const Cells& /*cells*/, std::size_t first, std::span<float> volts) const {
  for (const Stuck& stuck : among(first, volts.size())) volts[stuck.cell - first] = stuck.volts;
}

}  // namespace lrmsim
