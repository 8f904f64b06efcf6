#include "sim/rare/storage_biasing.hpp"

#include <algorithm>

#include "sim/rare/biased_draws.hpp"

namespace lrmsim {

Biasing biasing_for(const StoragePlan& plan) {
  Biasing biasing{WordModes(*plan.format)};
  const bool closed_loop = plan.format->shape().closed_loop;
  for (const RareDraw& draw : biasable_draws(plan.device)) {
    const bool sideways = draw.cell_offset != 0;
    if (closed_loop && sideways && draw.line_offset == 0) {
      throw InputError(
          "under a rank scheme, coupling within a word line ties each word to all the others; set "
          "device.coupling.same_word_line to 0, or use plain");
    }
    if (draw.line_offset != 0 && plan.lines() == 1) continue;
    if (is_bounded(draw) && (!closed_loop || plan.lines() == 1)) continue;
    biasing.staggered |= sideways || draw.line_offset != 0;
    // Within a word of several cells, a sideways axis would be another cell's axis over again.
    if (sideways && closed_loop) continue;
    if (draw.name != kEraseDraw.name || plan.device.erase_sigma_v > 0) {
      biasing.axes.push_back(draw);
    }
  }
  biasing.coupled_ranks = closed_loop && biasing.staggered;
  const auto after_write =
      std::stable_partition(biasing.axes.begin(), biasing.axes.end(),
                            [&](const RareDraw& draw) { return !closed_loop || !draw.linear; });
  biasing.proposed = static_cast<std::size_t>(after_write - biasing.axes.begin());
  return biasing;
}

}  // namespace lrmsim
