#pragma once

#include "sim/workloads/counter/counter_plan.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {

std::shared_ptr<const Workload> make_workload(CounterPlan plan, Estimator<CounterPlan> estimator);

Estimator<CounterPlan> plain_estimator(const CounterPlan& plan);

/// That of plain sampling, if reads may skip cells or must sense them all.
double counter_cost(const CounterPlan& plan, bool skips_cells);

}  // namespace lrmsim
