#pragma once

#include <optional>

#include "sim/schemes/rank_digits.hpp"
#include "sim/schemes/rank_format.hpp"

namespace lrmsim {

/// A word is one permutation of cells, with as many cells in each rank. With one cell to a rank,
/// its bits are those of the inversion digits; with more, those of each cell's rank.
class RmFormat final : public RankFormat {
 public:
  /// If there are `levels`, that format writes the ranks, each as one of its states.
  RmFormat(const DeviceSettings& device, const RankSpacing& spacing, std::size_t cells,
           std::size_t per_rank, std::shared_ptr<const WordFormat> levels);

  Written write(Block& block, std::size_t first, std::span<const float> states) const override;
  void choose(Draws& uniform, std::span<float> states) const override;
  std::vector<float> deepest() const override { return rising_; }
  std::span<const float> verify_levels() const override {
    return levels_ ? levels_->verify_levels() : std::span<const float>();
  }
  void for_comparisons(std::span<const float> word, const Comparison& body) const override;
  std::vector<std::uint32_t> lowest_cells(std::span<const float> word,
                                          std::size_t cell) const override;

 private:
  void compare(std::span<const float> states, std::span<const float> sensed,
               std::vector<WordError>& errors) const override;
  WordError count_wrong(std::span<const float> word, std::span<const float> sensed) const;

  std::size_t per_rank_;
  std::shared_ptr<const WordFormat> levels_;
  std::vector<float> rising_;
  std::optional<RankDigits> digits_;  ///< Finds the wrong words sooner, if they are short.
};

}  // namespace lrmsim
