#pragma once

#include <cstdint>
#include <memory>

#include "sim/solve/pilot.hpp"

namespace lrmsim {

/// Runs each trial at all the pilot's values, with the same random numbers, and keeps their totals
/// apart by name. To the scheduler, the journal and the shards it is a point like any other.
std::unique_ptr<Experiment> solve_experiment(Goal goal, Variants variants, Pilot pilot,
                                             std::uint64_t seed);

}  // namespace lrmsim
