#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "sim/tune/tuning.hpp"

namespace lrmsim {

/// Runs any other workload at the best setting of some keys that a search finds.
std::shared_ptr<const Workload> tune_workload(Tuning tuning);

/// Each key with its chosen value, as a configuration gives it. Empty if nothing was tuned.
std::vector<std::pair<std::string, std::string>> tuned_values(const Experiment* experiment);

}  // namespace lrmsim
