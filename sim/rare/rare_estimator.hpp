#pragma once

#include "sim/workloads/counter/counter_plan.hpp"
#include "sim/workloads/storage/storage_plan.hpp"
#include "sim/workloads/workload.hpp"

/// `estimator: rare`: importance sampling around a plain experiment. This is all that the other
/// folders see of it. Both throw InputError if the plan cannot be estimated without bias.
namespace lrmsim {

Estimator<StoragePlan> rare_estimator(const StoragePlan& plan);
Estimator<CounterPlan> rare_estimator(const CounterPlan& plan);

}  // namespace lrmsim
