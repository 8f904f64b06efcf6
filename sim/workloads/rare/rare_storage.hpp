#pragma once

#include "sim/rare/proposal.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/totals.hpp"

/// Importance sampling of storage. The trials are the plain ones, on biased random numbers.
namespace lrmsim {

/// Adds the moments and the hits of the rates, which are those of the plan's format.
void run_biased(const StoragePlan& plan, std::span<const ErrorRate> rates, const Proposal& proposal,
                Stream stream, Totals& totals);

}  // namespace lrmsim
