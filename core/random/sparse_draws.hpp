#pragma once

#include <cstdint>

#include "core/random/generate.hpp"

namespace lrmsim {

/// A row of independent normal or Laplace numbers, of which only those above a cut matter. It draws
/// how far off the next of those is, so the others can be skipped at no cost and no tail is lost.
class SparseDraws {
 public:
  SparseDraws(Stream stream, Distribution distribution);

  /// About one number in 2,000 lies above this.
  float cut() const { return laplace_ ? 7.0F : 3.3F; }

  /// How many of the next numbers lie under the cut.
  std::uint64_t quiet() {
    if (!placed_) place_next();
    return quiet_;
  }
  /// For at most `quiet()` numbers.
  void skip(std::uint64_t count) { quiet_ -= count; }
  /// The next number, on whichever side it is.
  float take();

 private:
  void place_next();
  double above_cut();
  double under_cut();

  Engine engine_;
  bool laplace_;
  bool placed_ = false;
  std::uint64_t quiet_ = 0;
};

}  // namespace lrmsim
