#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "core/random/draws.hpp"

namespace lrmsim {

class Block;

/// A random number that can push a cell into a rare error: the cell's own, or a neighbour's.
struct RareDraw {
  std::string_view name;
  Distribution distribution = Distribution::kNormal;
  bool per_read = false;  ///< Otherwise it is drawn at each erase.
  int line_offset = 0;
  int cell_offset = 0;
  bool linear = true;  ///< The voltage is about linear in it, and it scales no other draw.
};

inline constexpr RareDraw kEraseDraw{.name = "erase", .linear = false};

/// All that the models know of importance sampling. A block that has one shows it each cell's
/// random numbers before a mechanism uses them, and it may replace them.
class ImportanceSampler {
 public:
  /// A bounded quantity can be put at an edge of its range. Under a name that starts with this,
  /// `adjust` gets a 0 for each cell, and writes -1 for the least value or 1 for the greatest.
  static constexpr std::string_view kEdgeOf = "edge of ";
  /// How far a cell's last pulse takes it past its verify level: from nothing to one step.
  static constexpr std::string_view kOvershootEdge = "edge of overshoot";

  virtual ~ImportanceSampler() = default;
  virtual void adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) = 0;

  /// Sets to 0 or 1 those of a block's uniform numbers that are wanted at an edge.
  void pin_uniforms(std::string_view name, std::span<float> uniforms);
  /// Changes the gains of the pulsed cells that are wanted at an edge of their level.
  void pin_overshoots(const Block& block, std::size_t first, const float* targets,
                      const float* pulses, std::span<float> gain);
};

}  // namespace lrmsim
