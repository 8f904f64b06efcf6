#pragma once

#include <span>
#include <vector>

#include "core/random/generate.hpp"

namespace lrmsim {

/// Steers one normal number a cell, by picking a cell and moving its number's mean.
class CellShift {
 public:
  CellShift(std::size_t cells, Stream stream) : cells_(cells), engine_(stream) {}

  void clear() { cells_.assign(cells_.size(), {}); }
  /// Errors are foreseen where the cell's number is about `mean`. `share` is to any scale.
  void add(std::size_t cell, double mean, double share);

  /// Changes `numbers`, which are nature's, and returns their weight.
  double steer(std::span<float> numbers);

 private:
  struct Cell {
    double share = 0;
    double moment = 0;  ///< The share times the mean.
  };

  std::vector<Cell> cells_;
  Engine engine_;
};

}  // namespace lrmsim
