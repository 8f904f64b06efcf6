#pragma once

#include "models/mechanism.hpp"
#include "models/mechanisms/wear_growth.hpp"

namespace lrmsim {

/// A programmed cell ends up off the voltage at which it verified, by a normal error that no reread
/// cures. It stands for all that widens a fresh state on a real chip: the string's other cells,
/// interference, and charge lost in the first moments. A cell draws one number at each erase.
class ProgramNoise : public Cloneable<ProgramNoise> {
 public:
  static constexpr std::string_view kSummary =
      "a programmed cell settles off the voltage at which it verified.";

  void declare(Parameters& parameters) override;
  Traits traits() const override {
    return {kEachCellAlone, {{growth_.grows() ? kWear : 0U}}, sigma_v_ > 0};
  }
  std::vector<RareDraw> rare_draws() const override { return {{normals_.name()}}; }
  bool integrate(const History& history, Mixture& mixture) const override;
  void start(const Cells& cells, Stream stream) override;
  void erased(const Cells& cells) override;
  void injected(const Cells& cells, const Injection& injection, Victims& victims) override;
  bool foresee(std::size_t first, std::span<const std::uint32_t> cells, const float* gain,
               float* moves) const override;

 private:
  float spread(std::size_t cell, float gain) const;

  double sigma_v_ = 0.05;  ///< An assumption.
  WearGrowth growth_{std::nullopt};

  CellTable normals_{"settling", Distribution::kNormal};
  FloatArray errors_;
};

}  // namespace lrmsim
