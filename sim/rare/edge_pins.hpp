#pragma once

#include <map>
#include <string>
#include <vector>

#include "models/importance_sampler.hpp"

namespace lrmsim {

/// Puts the bounded quantities of cells, overshoots and coupling ratios, at either end of their
/// ranges. Nothing biases those, so a way of failing that needs one within a sliver of its end can
/// escape a training run and a run alike. Pinned trials meet it at once, and show what one such
/// error weighs. They are not nature's, so their errors are never counted.
class EdgePins final : public ImportanceSampler {
 public:
  /// `chance` is that of a cell's overshoot being pinned. Coupling ratios always are.
  EdgePins(double chance, Stream stream) : chance_(chance), engine_(stream) {}

  /// Draws the pins afresh. The overshoots of `certain` are pinned, unless the chance is 0.
  void redraw(std::span<const std::size_t> certain);

  void adjust(std::string_view name, std::size_t first_cell, std::span<float> edges) override;

 private:
  double chance_;
  Engine engine_;
  std::vector<std::size_t> certain_;
  std::map<std::string, std::vector<float>> pins_;
};

}  // namespace lrmsim
