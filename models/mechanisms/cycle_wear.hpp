#pragma once

#include "models/mechanism.hpp"

namespace lrmsim {

class CycleWear : public Cloneable<CycleWear> {
 public:
  static constexpr std::string_view kSummary = "each erase adds one cycle to every cell.";

  Traits traits() const override { return {kEachCellAlone}; }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return true; }
  std::vector<RareDraw> rare_draws() const override { return {}; }
  void wear_out(Cells& cells) override { cells.wear += 1; }
};

}  // namespace lrmsim
