#include "sim/rare/edge_pins.hpp"

#include <algorithm>

namespace lrmsim {

void EdgePins::redraw(std::span<const std::size_t> certain) {
  certain_.assign(certain.begin(), certain.end());
  pins_.clear();
}

void EdgePins::adjust(std::string_view name, std::size_t first_cell, std::span<float> edges) {
  const double chance = name == kOvershootEdge ? chance_ : 1;
  if (!name.starts_with(kEdgeOf) || chance == 0) return;
  // They are kept, since a block that is written again must come out the same.
  std::vector<float>& pins = pins_[std::string(name)];
  while (pins.size() < first_cell + edges.size()) {
    const bool certain = std::ranges::find(certain_, pins.size()) != certain_.end();
    const double mark = engine_.uniform() / (certain ? 1 : chance);
    const float edge = mark < 0.5 ? -1 : 1;
    pins.push_back(mark < 1 ? edge : 0);
  }
  std::copy_n(&pins[first_cell], edges.size(), edges.begin());
}

}  // namespace lrmsim
