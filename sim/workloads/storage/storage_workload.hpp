#pragma once

#include "sim/workloads/storage/storage_plan.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {

/// The estimator is given the plan once it is prepared: calibrated, or known not to fit.
std::shared_ptr<const Workload> make_workload(StoragePlan plan, Estimator<StoragePlan> estimator);

Estimator<StoragePlan> plain_estimator(const StoragePlan& plan);

/// The cost of plain sampling for each cell, without error correction, and that of a trial.
double cell_cost(const StoragePlan& plan);
double trial_cost_of(const StoragePlan& plan, double per_cell);

}  // namespace lrmsim
