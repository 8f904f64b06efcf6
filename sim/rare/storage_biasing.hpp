#pragma once

#include <vector>

#include "sim/rare/scheme_modes.hpp"
#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// Which random numbers of stored words are biased, and by what.
struct Biasing {
  WordModes modes;
  std::vector<RareDraw> axes{};
  /// A Proposal biases this many of them, before the write. A ComparisonTilt takes the others.
  std::size_t proposed = 0;
  /// A word's weight covers only its own axes. So where cells affect their neighbours, just every
  /// third threshold cell, or second word of ranks, of every other word line is biased and scored.
  bool staggered = false;
  bool coupled_ranks = false;
};

/// Throws InputError if the plan cannot be treated without bias.
Biasing biasing_for(const StoragePlan& plan);

}  // namespace lrmsim
