#pragma once

#include "sim/workloads/storage/frame_count.hpp"

namespace lrmsim {

/// The chances that the frames of one page fail, on each kind of word line.
struct PageFailures {
  /// Of all the reads. The upper ends allow for bursts larger than any that was seen.
  std::vector<FrameKind> failed;
  /// The same without that allowance.
  std::vector<FrameKind> as_seen;
  /// For each retry, that a page of several frames needs it.
  std::vector<std::vector<FrameKind>> retried;
  bool complete = true;  ///< Every kind of word line was sampled.
};

PageFailures page_failures(const StoragePlan& plan, const FrameCount& count, const Totals& totals,
                           std::size_t page);

/// A bound on the chance that a unit of ranks holds a cell that was erased so high as to press
/// those above it against the ceiling.
double chance_of_saturation(const StoragePlan& plan, std::size_t unit_cells);

}  // namespace lrmsim
