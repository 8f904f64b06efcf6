#pragma once

#include <span>
#include <vector>

#include "core/random/generate.hpp"

namespace lrmsim {

/// Biases one normal number a cell, by picking a cell and raising its number's mean.
class CellShift {
 public:
  explicit CellShift(Stream stream) : engine_(stream) {}

  /// Takes each cell's foreseen share of the errors, to any scale, and the mean to raise one to.
  void aim(std::vector<double> shares, double mean);
  /// Chooses the cell, or none, for the calls of `bias` that follow.
  void pick();
  /// Changes `numbers`, which are nature's, and returns their weight.
  double bias(std::span<float> numbers) const;

 private:
  std::vector<double> shares_;
  double mean_ = 0;
  std::size_t picked_ = 0;
  Engine engine_;
};

}  // namespace lrmsim
