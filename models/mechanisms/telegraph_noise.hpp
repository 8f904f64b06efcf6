#pragma once

#include "models/mechanisms/read_noise.hpp"

namespace lrmsim {

class TelegraphNoise : public Cloneable<TelegraphNoise, ReadNoise> {
 public:
  static constexpr std::string_view kSummary =
      "random telegraph noise grows with the root of wear, fresh for each cell and sensing.";

  TelegraphNoise() : Cloneable("telegraph", Distribution::kLaplace) {}

  void declare(Parameters& parameters) override;
  Traits traits() const override {
    return {kEachCellAlone, {{kWear | kNoisySensing, kWear | kNoisySensing}}, scale_v_ > 0};
  }
  bool integrate(const History& history, Mixture& mixture) const override;
  void erased(const Cells& cells) override;

 private:
  double scale_v_ = 4e-4;  ///< Pan, Dong and Zhang's K_lambda.
};

}  // namespace lrmsim
