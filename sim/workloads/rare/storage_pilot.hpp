#pragma once

#include <memory>

#include "sim/rare/proposal.hpp"
#include "sim/workloads/storage/storage_plan.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

// The trials of storage that come before the counted ones.

/// Runs a pilot, whose errors are not counted.
Proposal learn_proposal(const StoragePlan& plan, std::uint64_t seed);

/// The hits of trials that are steered by `proposal` under EdgePins.
Moments audit_edges(const StoragePlan& plan, const Proposal& proposal, std::uint64_t seed);

/// Refines calibrated thresholds where plain sampling saw too few errors to place them.
std::shared_ptr<const WordFormat> calibrate_in_the_tails(const StoragePlan& plan);

}  // namespace lrmsim
