#pragma once

#include "sim/rare/proposal.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/totals.hpp"

/// Importance sampling of storage. The trials are the plain ones, on steered random numbers.
namespace lrmsim {

/// Runs a pilot, whose errors are not counted.
Proposal learn_proposal(const StoragePlan& plan, std::uint64_t seed);

/// The hits of trials that are steered by `proposal` under EdgePins.
Moments audit_edges(const StoragePlan& plan, const Proposal& proposal, std::uint64_t seed);

/// Refines calibrated thresholds where plain sampling saw too few errors to place them.
std::shared_ptr<const WordFormat> calibrate_in_the_tails(const StoragePlan& plan);

/// Adds the moments and the hits of the rates, which are those of the plan's format.
void run_steered(const StoragePlan& plan, std::span<const ErrorRate> rates,
                 const Proposal& proposal, Stream stream, Totals& totals);

}  // namespace lrmsim
