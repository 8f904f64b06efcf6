#pragma once

#include "models/mechanisms/disturb.hpp"

namespace lrmsim {

/// A train of pulses lasts until its slowest cell verifies. Each pulse is one dose for every cell
/// on the word line that sits it out, and a share of a dose for the rest of the block.
class ProgramDisturb : public Cloneable<ProgramDisturb, Disturb> {
 public:
  static constexpr std::string_view kSummary =
      "each pulse raises the cells that it is not meant for a little, low ones most.";

  ProgramDisturb() : Cloneable(1e-4) {}

  void declare_across_lines(Parameters& parameters) override;
  Traits traits() const override {
    return {{.lines = Reach::Lines::kOtherwise, .own_line = true, .earlier_line = other_lines_ > 0},
            {{.feels = kWear}, {.needs = kWordLines, .key = "other_word_lines"}},
            has_rate()};
  }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return false; }
  void injected(const Cells& cells, const Injection& injection, Victims& victims) override;
  void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                   std::span<float> bounds) const override {
    no_bound(bounds);
  }

 private:
  double other_lines_ = 0.01;  ///< An assumption.
};

}  // namespace lrmsim
