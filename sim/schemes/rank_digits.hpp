#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// Digits that count, for each cell of a part, the lower cells within its reach to the right.
class RankDigits {
 public:
  /// One reach for each cell of a part. None passes the part's end.
  explicit RankDigits(std::span<const std::size_t> reaches);

  /// Appends the parts in which `volts` give other digits than `states`, with the wrong digits as
  /// their `cells`.
  void compare(std::span<const float> states, std::span<const float> volts,
               std::vector<WordError>& errors) const;

 private:
  std::size_t part_cells_;
  std::size_t widest_;
  std::vector<float> reaches_;  ///< Repeated for as many parts as are compared at a time.
};

}  // namespace lrmsim
