#pragma once

#include "models/mechanism.hpp"

namespace lrmsim {

/// What a pulse adds is scaled by two lognormal factors with median 1, the cell's and its word
/// line's, both fixed for life. The model and the defaults are assumptions.
class SpeedVariation : public Cloneable<SpeedVariation> {
 public:
  static constexpr std::string_view kSummary =
      "some cells and some word lines gain more from each pulse than others, for life.";

  void declare(Parameters& parameters) override;
  Traits traits() const override {
    return {.reach = {line_sigma_ > 0 ? Reach::Lines::kInWriting : Reach::Lines::kAlike},
            .active = cell_sigma_ > 0 || line_sigma_ > 0};
  }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return false; }
  void start(const Cells& cells, Stream stream) override;
  void scale_steps(std::size_t first, std::span<float> steps) const override;

 private:
  double cell_sigma_ = 0.1;
  double line_sigma_ = 0.05;

  std::vector<float> speed_;
};

}  // namespace lrmsim
