#pragma once

#include "models/mechanisms/disturb.hpp"

namespace lrmsim {

/// Each read of the block is one dose for every cell in it.
class ReadDisturb : public Cloneable<ReadDisturb, Disturb> {
 public:
  static constexpr std::string_view kSummary =
      "each read raises the cells a little, low ones most.";

  ReadDisturb() : Cloneable(1e-6) {}

  Traits traits() const override {
    return {kEachCellAlone, {{kWear | kReads, kReads}}, has_rate()};
  }
  std::vector<RareDraw> rare_draws() const override { return biasable_factors(); }
  bool integrate(const History& history, Mixture& mixture) const override {
    integrate_doses(history.reads, history.wear, mixture);
    return true;
  }
  void was_read(const Cells& /*cells*/, double reads) override { dose_block(reads); }
  void bound_drift(const Cells& cells, Horizon horizon, std::size_t first,
                   std::span<float> bounds) const override {
    bound_rise(cells, horizon.more_reads, first, bounds);
  }
};

}  // namespace lrmsim
