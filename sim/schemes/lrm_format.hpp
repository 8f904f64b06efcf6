#pragma once

#include "core/code/lrm.hpp"
#include "sim/schemes/rank_digits.hpp"
#include "sim/schemes/rank_format.hpp"

namespace lrmsim {

/// A word is one LRM group, with data in the information digits of all its blocks. Only the
/// comparisons that those digits count are written and read.
class LrmFormat final : public RankFormat {
 public:
  LrmFormat(const DeviceSettings& device, const RankSpacing& spacing, const Lrm& lrm,
            std::size_t blocks);

  void choose(Draws& uniform, std::span<float> states) const override;
  std::vector<float> deepest() const override;
  void for_comparisons(std::span<const float> word, const Comparison& body) const override;
  std::vector<std::uint32_t> lowest_cells(std::span<const float> word,
                                          std::size_t cell) const override;

 private:
  void compare(std::span<const float> states, std::span<const float> sensed,
               std::vector<WordError>& errors) const override;

  Lrm lrm_;
  std::size_t block_size_;
  std::vector<std::size_t> reach_;  ///< Of each information digit.
  RankDigits digits_;
};

}  // namespace lrmsim
