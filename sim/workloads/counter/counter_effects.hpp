#pragma once

#include "sim/workloads/counter/counter_plan.hpp"

namespace lrmsim {

/// Tells `parameters` which settings of a complete plan have no effect, or lie outside what was
/// measured.
void review_settings(Parameters& parameters, const CounterPlan& plan,
                     const Counter::Traits& traits);

}  // namespace lrmsim
