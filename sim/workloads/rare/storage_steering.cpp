#include "sim/workloads/rare/storage_steering.hpp"

#include <algorithm>

#include "sim/rare/biased_draws.hpp"

namespace lrmsim {

Steering steering_for(const StoragePlan& plan) {
  Steering steering{WordModes(*plan.format)};
  const bool closed_loop = plan.format->shape().closed_loop;
  for (const RareDraw& draw : steerable_draws(plan.device)) {
    const bool sideways = draw.cell_offset != 0;
    if (closed_loop && sideways && draw.line_offset == 0) {
      throw InputError(
          "under a rank scheme, coupling within a word line ties each word to all the others; set "
          "device.coupling.same_word_line to 0, or use plain");
    }
    if (draw.line_offset != 0 && plan.lines() == 1) continue;
    if (is_bounded(draw) && (!closed_loop || plan.lines() == 1)) continue;
    steering.staggered |= sideways || draw.line_offset != 0;
    // Within a word of several cells, a sideways axis would be another cell's axis over again.
    if (sideways && closed_loop) continue;
    if (draw.name != kEraseDraw.name || plan.device.erase_sigma_v > 0) {
      steering.axes.push_back(draw);
    }
  }
  steering.coupled_ranks = closed_loop && steering.staggered;
  const auto after_write =
      std::stable_partition(steering.axes.begin(), steering.axes.end(),
                            [&](const RareDraw& draw) { return !closed_loop || !draw.linear; });
  steering.proposed = static_cast<std::size_t>(after_write - steering.axes.begin());
  return steering;
}

}  // namespace lrmsim
