#pragma once

#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// Tells `parameters` which settings of a complete plan have no effect, or lie outside what was
/// measured.
void review_settings(Parameters& parameters, const StoragePlan& plan);

}  // namespace lrmsim
