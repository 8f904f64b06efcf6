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
  std::vector<Response> responses() const override {
    return {{.feels = kWear}, {.needs = kWordLines, .key = "other_word_lines"}};
  }
  LineEffect line_effect() const override { return LineEffect::kOther; }
  bool links_pulse_train() const override { return true; }
  void injected(const Cells& cells, const Injection& injection, Victims& victims) override;

 private:
  double other_lines_ = 0.01;  ///< An assumption.
};

}  // namespace lrmsim
