#pragma once

#include "models/mechanism.hpp"

namespace lrmsim {

/// A cell gains gamma * dV when a neighbour on its own or the next word line is programmed by dV.
/// Each pair's gamma is Normal(mu, 0.4 mu), cut at 0.1 mu either side, and fixed for life. The
/// model and the defaults are Pan, Dong and Zhang's (FAST 2011).
class Coupling : public Cloneable<Coupling> {
 public:
  static constexpr std::string_view kSummary =
      "a cell gains a fixed share of what its neighbours are programmed by.";

  void declare(Parameters& parameters) override;
  void declare_across_lines(Parameters& parameters) override;
  Traits traits() const override {
    return {
        {.columns = same_line_ > 0 || diagonal_ > 0 ? 1U : 0U,
         .own_line = same_line_ > 0,
         .earlier_line = next_line_ > 0 || diagonal_ > 0},
        {{.needs = kWordLines, .key = "next_word_line"}, {.needs = kWordLines, .key = "diagonal"}}};
  }
  std::vector<RareDraw> rare_draws() const override;
  bool integrate(const History& history, Mixture& mixture) const override;
  void start(const Cells& cells, Stream stream) override;
  void injected(const Cells& cells, const Injection& injection, Victims& victims) override;

 private:
  /// The pairs in which the victim lies at this offset from the programmed cell.
  struct Direction {
    bool previous_line;
    int cell_offset;
    std::size_t table;  ///< Its gammas; both directions within a word line share theirs.
  };

  struct Gammas {
    float mean;
    CellTable uniform;
  };

  void disturb_line(const Cells& cells, const Injection& injection, bool previous_line,
                    Victims& victims);

  double next_line_ = 0.08;
  double diagonal_ = 0.0048;
  double same_line_ = 0;

  std::vector<Direction> directions_;
  /// By the programmed cell; within a word line, by the left cell of the pair.
  std::vector<Gammas> gammas_;
  std::vector<float> shift_;
};

}  // namespace lrmsim
