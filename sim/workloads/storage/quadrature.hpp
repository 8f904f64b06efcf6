#pragma once

#include "sim/workloads/storage/storage_plan.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {

/// As Workload::integrate, to about 2% for rates above 1e-10. It needs fixed levels, exact verify,
/// even pulses, an erase that is wide against a pulse, and mechanisms that all `integrate`. The
/// error rates of ranks also need a ladder, and cells that are independent.
std::optional<Figures> integrate_storage(const StoragePlan& plan, bool with_line_spread);

}  // namespace lrmsim
