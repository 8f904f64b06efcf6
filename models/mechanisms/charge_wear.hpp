#pragma once

#include "models/mechanism.hpp"

namespace lrmsim {

/// Wear follows the charge that crosses the oxide (Chen, Williamson and Wesel, arXiv 1403.4333). An
/// erase adds to each cell's wear the volts injected since the last one, over those of a standard
/// cycle.
class ChargeWear : public Cloneable<ChargeWear> {
 public:
  static constexpr std::string_view kSummary =
      "each erase wears a cell in proportion to the volts injected into it.";

  void declare(Parameters& parameters) override;
  Traits traits() const override { return {.reach = kEachCellAlone, .cycle_v = cycle_v_}; }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return true; }
  std::vector<RareDraw> rare_draws() const override { return {}; }
  void start(const Cells& cells, Stream stream) override;
  void injected(const Cells& cells, const Injection& injection, Victims& victims) override;
  void wear_out(Cells& cells) override;

 private:
  /// An assumption: the mean for random two-bit data, from 1.4 V to half a 0.3 V step above verify
  /// levels of 2.85, 3.55 and 4.25 V.
  double cycle_v_ = 1.725;

  /// In cycles. Doubles, since a float that holds a life's wear would round one pulse's share away.
  std::vector<double> wear_;
};

}  // namespace lrmsim
