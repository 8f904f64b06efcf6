#pragma once

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// Where the bits of a page err independently, adds the rates of frames from the pages' rates among
/// the findings.
void add_frame_rates_of_independent_bits(const StoragePlan& plan, Findings& findings);

}  // namespace lrmsim
