#include "models/mechanisms/coupling.hpp"

#include <algorithm>

#include "models/block.hpp"
#include "models/kernels/coupling_kernel.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kNextRatio = "next";

CellTable draw_gammas(const Cells& cells, std::string_view name, Stream stream) {
  CellTable gammas("gamma", Distribution::kPairedUniform);
  gammas.start(stream.child(name));
  gammas.redraw(cells);
  if (cells.sampler != nullptr) {
    if (name == kNextRatio) {  // By the cell that it moves.
      cells.sampler->adjust(name, 0, gammas.all().subspan(cells.per_line));
    }
    cells.sampler->pin_uniforms(name, gammas.all());
  }
  return gammas;
}

}  // namespace

void Coupling::declare(Parameters& p) {
  p.number({"same_word_line", "Mean share from each neighbour on the cell's own word line."},
           same_line_, {0, 0.4});
}

void Coupling::declare_across_lines(Parameters& p) {
  p.number({"next_word_line", "Mean share from the cell in the same place on the next word line."},
           next_line_, {0, 0.5});
  p.number({"diagonal", "Mean share from each of that cell's two neighbours."}, diagonal_,
           {0, 0.5});
}

std::vector<RareDraw> Coupling::rare_draws() const {
  // A neighbour that was erased unusually low is programmed unusually far.
  std::vector<RareDraw> draws;
  const auto erase_at = [&](int line, int cell) {
    draws.push_back(
        {kEraseDraw.name, kEraseDraw.distribution, false, line, cell, kEraseDraw.linear});
  };
  if (next_line_ > 0) {
    erase_at(1, 0);
    draws.push_back({kNextRatio, Distribution::kUniform});
  }
  for (const int side : {-1, 1}) {
    // A diagonal this much weaker holds under 2% of the variance, and needs no biasing.
    if (diagonal_ > next_line_ / 10) erase_at(1, side);
    if (same_line_ > 0) erase_at(0, side);
  }
  return draws;
}

void Coupling::start(const Cells& cells, Stream stream) {
  const auto table = [&](double mean, std::string_view name) {
    gammas_.push_back({static_cast<float>(mean), draw_gammas(cells, name, stream)});
    return gammas_.size() - 1;
  };
  if (same_line_ > 0) {
    const std::size_t shared = table(same_line_, "same");
    directions_ = {{false, -1, shared}, {false, 1, shared}};
  }
  if (cells.size() <= cells.per_line) return;
  if (next_line_ > 0) directions_.push_back({true, 0, table(next_line_, kNextRatio)});
  if (diagonal_ > 0) {
    directions_.push_back({true, -1, table(diagonal_, "left")});
    directions_.push_back({true, 1, table(diagonal_, "right")});
  }
}

void Coupling::injected(const Cells& cells, const Injection& injection, Victims& victims) {
  if (same_line_ > 0) disturb_line(cells, injection, false, victims);
  if (injection.first >= cells.per_line) disturb_line(cells, injection, true, victims);
}

void Coupling::disturb_line(const Cells& cells, const Injection& injection, bool previous_line,
                            Victims& victims) {
  // Columns count from the start of a word line. Its ends have no neighbours beyond them.
  using Column = std::ptrdiff_t;
  const auto index = [](Column column) { return static_cast<std::size_t>(column); };
  const std::size_t line = injection.first / cells.per_line * cells.per_line;
  const std::size_t victim_line = previous_line ? line - cells.per_line : line;
  const auto width = static_cast<Column>(std::min(cells.per_line, cells.size() - victim_line));
  const auto begin = static_cast<Column>(injection.first - line);
  const Column end = begin + std::ssize(injection.gain);
  const Column lowest = std::max<Column>(begin - 1, 0);
  shift_.assign(index(std::min(end + 1, width) - lowest), 0);
  for (const Direction& direction : directions_) {
    if (direction.previous_line != previous_line) continue;
    const Column offset = direction.cell_offset;
    const Column from = std::max(begin, -offset);
    const Column to = std::min(end, width - offset);
    if (from >= to) continue;
    const std::size_t pair = line + index(previous_line ? from : std::min(from, from + offset));
    const auto& [mean, uniform] = gammas_[direction.table];
    add_coupled({&shift_[index(from + offset - lowest)], index(to - from)}, mean,
                uniform.at(pair, index(to - from)), &injection.gain[index(from - begin)]);
  }
  victims.raise(victim_line + index(lowest), shift_);
}

bool Coupling::integrate(const History& history, Mixture& mixture) const {
  if (same_line_ > 0) return false;  // The cell's own verifies see some of that.
  if (mixture.stage == Mixture::Stage::kAgeing || history.inner_share == 0) return true;
  constexpr double kGammaVariance = 0.0033;  // Relative; a gamma is nearly even over +-10%.
  const auto states = static_cast<double>(history.gains.size());
  double mean = 0;
  double square = 0;
  for (const auto& [gain, variance] : history.gains) {
    mean += gain / states;
    square += (gain * gain + variance) / states;
  }
  mixture.split([&](Part part, std::vector<Part>& into) {
    if (history.inner_share < 1) {
      into.push_back(part.portion(1 - history.inner_share, 0, 0));
    }
    // The two diagonal neighbours are weak, and taken together as normal.
    part.mean_v += 2 * diagonal_ * mean;
    part.variance += 2 * diagonal_ * diagonal_ * (square - mean * mean);
    for (const auto& [gain, variance] : history.gains) {
      into.push_back(
          part.portion(history.inner_share / states, next_line_ * gain,
                       next_line_ * next_line_ * (variance + kGammaVariance * gain * gain)));
    }
  });
  return true;
}

}  // namespace lrmsim
