#pragma once

#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// Calls Parameters::idle for the settings that have no effect on a complete plan.
void find_idle_settings(Parameters& parameters, const StoragePlan& plan);

}  // namespace lrmsim
