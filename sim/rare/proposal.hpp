#pragma once

#include <optional>
#include <vector>

#include "sim/rare/axis_density.hpp"
#include "sim/rare/biased_draws.hpp"
#include "sim/rare/failure_modes.hpp"

namespace lrmsim {

/// How importance sampling draws a word's numbers. It picks a component, one of the word's failure
/// modes of that component's kind, and a cell on each side of the failure mode. Those cells'
/// numbers come from the component's densities, and all others from nature's.
///
/// A word's weight is nature's density over that of the whole mixture (the balance heuristic of
/// Veach and Guibas). One component biases nothing, so weights are bounded and the estimate is
/// unbiased whatever the others have learnt.
class Proposal {
 public:
  struct Component {
    std::size_t kind = 0;
    double share = 0;  ///< Relative to the others whose kind the word has.
    bool learns = false;
    bool per_read = true;  ///< It biases nothing that lasts from one read to the next.
    /// By side, then axis. Where there is none, the number stays nature's.
    std::vector<std::optional<AxisDensity>> densities;
  };

  struct Choice {
    std::size_t component = 0;
    std::array<std::size_t, 2> cells{};  ///< In the block, by side.
  };

  /// Every kind starts with wide components, each twice: one stays wide, and one is to learn.
  Proposal(std::vector<RareDraw> axes, std::span<const std::size_t> sides_by_kind);

  const std::vector<RareDraw>& axes() const { return axes_; }
  const std::vector<Component>& components() const { return components_; }
  std::vector<Component>& components() { return components_; }

  // `origin` is the word's first cell in the block.
  Choice choose(const FailureModes& modes, std::size_t origin, Engine& engine) const;
  /// Another failure mode and cells for the same component.
  void choose_again(Choice& choice, const FailureModes& modes, std::size_t origin,
                    Engine& engine) const;

  /// Replaces the chosen cells' numbers of each read, or those of each erase.
  void bias(const Choice& choice, bool per_read, Engine& engine, BiasedDraws& draws) const;

  double weight(const FailureModes& modes, std::size_t origin, std::size_t cells,
                BiasedDraws& draws) const;

 private:
  void add_components(std::size_t kind, std::size_t sides);

  std::vector<RareDraw> axes_;
  std::vector<Component> components_;
};

/// Nature's share of the samples, at the least.
inline constexpr double kNaturalShare = 0.05;

}  // namespace lrmsim
