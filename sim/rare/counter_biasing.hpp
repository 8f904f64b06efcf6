#pragma once

#include <limits>
#include <vector>

#include "sim/rare/proposal.hpp"
#include "sim/workloads/counter/counter_plan.hpp"

namespace lrmsim {

/// Which random numbers of a counter are biased, and by what. A training run refines it.
struct CounterBiasing {
  /// The arguments must outlive this. Throws InputError if the plan cannot be treated without bias.
  CounterBiasing(const CounterPlan& its_plan, const Counter& its_counter);

  /// Whether a read compares cells with each other.
  bool has_comparisons() const;
  bool leaks_alone() const { return !leaky_axes.empty(); }

  const CounterPlan& plan;
  const Counter& counter;
  FailureModes modes;
  std::vector<RareDraw> axes;  ///< The proposal's come first.
  Proposal proposal;
  std::vector<RareDraw> leaky_axes;  ///< Those of a LeakyBranch, if that biases in their place.
  float margin_v = std::numeric_limits<float>::infinity();
};

}  // namespace lrmsim
