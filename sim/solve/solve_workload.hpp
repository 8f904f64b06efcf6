#pragma once

#include <memory>

#include "sim/solve/goal.hpp"

namespace lrmsim {

/// Finds the value of a key at which a metric of any other workload reaches a limit.
std::shared_ptr<const Workload> solve_workload(Goal goal, Variants variants);

}  // namespace lrmsim
