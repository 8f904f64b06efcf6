#pragma once

#include "models/mechanisms/read_noise.hpp"

namespace lrmsim {

class SenseNoise : public Cloneable<SenseNoise, ReadNoise> {
 public:
  static constexpr std::string_view kSummary =
      "the sense amplifier adds normal noise, fresh for each cell and sensing, and an offset of "
      "its own.";

  SenseNoise() : Cloneable("sense", Distribution::kNormal) {}

  void declare(Parameters& parameters) override;
  Traits traits() const override;
  bool integrate(const History& history, Mixture& mixture) const override;
  void erased(const Cells& cells) override;

 private:
  double noise_v_ = 0;
  double offset_sigma_v_ = 0;
};

}  // namespace lrmsim
