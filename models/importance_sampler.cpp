#include "models/importance_sampler.hpp"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "models/block.hpp"

namespace lrmsim {

void ImportanceSampler::pin_uniforms(std::string_view name, std::span<float> uniforms) {
  std::vector<float> edges(uniforms.size());
  adjust(std::string(kEdgeOf).append(name), 0, edges);
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (edges[i] != 0) uniforms[i] = (1 + edges[i]) / 2;
  }
}

void ImportanceSampler::pin_overshoots(const Block& block, std::size_t first, const float* targets,
                                       const float* pulses, std::span<float> gain) {
  const auto max_v = static_cast<float>(block.device().max_v);
  const auto step_v = static_cast<float>(block.device().step_v);
  for_chunks(gain.size(), [&](std::size_t offset, std::size_t count) {
    std::array<float, kChunk> edges;
    std::fill_n(edges.begin(), count, 0);
    adjust(kOvershootEdge, first + offset, {edges.data(), count});
    for (std::size_t i = offset; i < offset + count; ++i) {
      if (edges[i - offset] == 0 || pulses[i] == 0) continue;
      float volts = 0;
      block.voltages(first + i, {&volts, 1});
      const float overshoot = edges[i - offset] > 0 ? step_v : 0;
      gain[i] = std::min(verify_level(targets[i], max_v) + overshoot, max_v) - volts;
    }
  });
}

}  // namespace lrmsim
