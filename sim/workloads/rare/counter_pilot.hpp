#pragma once

#include "sim/workloads/rare/counter_steering.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

// The trials of a counter that come before the counted ones.

/// Fits the proposal to the errors that it finds, or measures the margin for a LeakyBranch.
void run_pilot(CounterSteering& steering, std::uint64_t seed);

/// The hits of branches under EdgePins.
Totals audit_edges(const CounterSteering& steering, std::uint64_t seed);

}  // namespace lrmsim
