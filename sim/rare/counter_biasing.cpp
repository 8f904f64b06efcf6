#include "sim/rare/counter_biasing.hpp"

#include <algorithm>
#include <functional>

#include "sim/rare/scheme_modes.hpp"

namespace lrmsim {
namespace {

std::vector<RareDraw> counter_axes(const CounterPlan& plan) {
  const ControllerSettings& c = plan.controller;
  if (plan.lifetime || plan.power_loss.happens() || plan.requests.has_bakes() || c.memoryless() ||
      c.two_blocks() || c.scrubs() || c.rereads > 0 || c.votes > 1) {
    throw InputError(
        "the rare-error estimator needs each read to be one sensing that changes nothing; use "
        "plain "
        "for lifetimes, power loss, bakes, and any controller key but repair");
  }
  if (plan.reads_per_increment == 0 && !plan.read_every && !plan.requests.trace) {
    throw InputError(
        "the rare-error estimator biases reads, and this counter has none; set "
        "workload.reads_per_increment or workload.read_every, or use plain");
  }
  std::vector<RareDraw> axes;
  for (const RareDraw& draw : biasable_draws(plan.device)) {
    const bool idle = draw.name == kEraseDraw.name && plan.device.erase_sigma_v == 0;
    if (draw.line_offset == 0 && draw.cell_offset == 0 && !is_bounded(draw) && !idle)
      axes.push_back(draw);
  }
  std::stable_partition(axes.begin(), axes.end(), std::not_fn(&RareDraw::per_read));
  return axes;
}

bool are_comparisons(const FailureModes& modes) { return !modes.group(modes.all()[0], 1).empty(); }

/// Comparisons are written in a closed loop, so the erase matters only through what they leak.
std::vector<RareDraw> axes_for(const CounterPlan& plan, const FailureModes& modes) {
  std::vector<RareDraw> axes = counter_axes(plan);
  if (are_comparisons(modes)) {
    std::erase_if(axes, [](const RareDraw& draw) { return draw.name == kEraseDraw.name; });
  }
  return axes;
}

/// Where reads are comparisons, their own noise is left to a ComparisonTilt.
Proposal proposal_for(std::vector<RareDraw> axes, const FailureModes& modes) {
  if (are_comparisons(modes)) std::erase_if(axes, std::mem_fn(&RareDraw::per_read));
  return {std::move(axes), std::array{std::size_t{are_comparisons(modes) ? 2U : 1U}}};
}

/// Empty unless reads are comparisons, and nothing but one number for leakage can turn them.
std::vector<RareDraw> leaky_axes_for(const CounterPlan& plan, const FailureModes& modes) {
  const std::vector<RareDraw> axes = axes_for(plan, modes);
  const bool leaks = std::ranges::any_of(plan.device.models, [](const auto& model) {
    return model.traits.feels(kTime) && !model.prototype->rare_draws().empty();
  });
  if (!are_comparisons(modes) || !leaks || axes.size() != 1 || !axes[0].linear) return {};
  return counter_axes(plan);
}

}  // namespace

CounterBiasing::CounterBiasing(const CounterPlan& its_plan, const Counter& its_counter)
    : plan(its_plan),
      counter(its_counter),
      modes(failure_modes(counter)),
      axes(axes_for(plan, modes)),
      proposal(proposal_for(axes, modes)),
      leaky_axes(leaky_axes_for(plan, modes)) {}

bool CounterBiasing::has_comparisons() const { return are_comparisons(modes); }

}  // namespace lrmsim
