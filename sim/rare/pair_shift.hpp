#pragma once

#include <array>
#include <span>
#include <vector>

#include "core/random/draws.hpp"

namespace lrmsim {

/// Biases one normal number a cell, where each way of failing is foreseen as a half-plane in the
/// numbers of two cells. It picks a half-plane and moves that pair across its border. The weight is
/// nature's density over that of the whole mixture, so a poor forecast brings no bias.
class PairShift {
 public:
  /// A pair fails if the sum of slope times number exceeds `gap`.
  struct Hazard {
    std::array<std::size_t, 2> cells{};  ///< The lower, then the upper.
    std::array<double, 2> slopes{};
    double gap = 0;
    double severity = 0;  ///< The errors that would follow, to any scale.

    /// From nature's mean to the border, in standard deviations.
    double distance() const;
  };

  explicit PairShift(Stream stream);

  /// `pairs` are all that could fail, foreseen or not.
  void aim(std::span<const std::array<std::size_t, 2>> pairs, std::span<const Hazard> hazards);

  /// Changes `numbers`, which are nature's, and returns the pair that it picked.
  std::array<std::size_t, 2> bias(std::span<float> numbers);
  double weight(std::span<const float> numbers) const;

 private:
  struct Component {
    std::array<std::size_t, 2> cells;
    std::array<double, 2> direction;  ///< Of length 1.
    double distance;                  ///< Of the border, in standard deviations.
    double share;

    double along(std::span<const float> numbers) const {
      return direction[0] * numbers[cells[0]] + direction[1] * numbers[cells[1]];
    }
  };

  std::vector<Component> components_;
  Engine engine_;
  Draws normal_;
};

}  // namespace lrmsim
