#pragma once

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/frame_count.hpp"

namespace lrmsim {

/// Adds `frame_error_rate`, `uber`, that of each page, and with retries `reads_per_page`.
void add_frame_rates(const StoragePlan& plan, const FrameCount& count, const Totals& totals,
                     Findings& findings);

/// Throws InputError unless the frames' rates follow from the pages' error rates alone.
void require_independent_bits(const StoragePlan& plan);

/// For such a plan, adds the same from the pages' rates among the findings.
void add_frame_rates_of_independent_bits(const StoragePlan& plan, Findings& findings);

}  // namespace lrmsim
