#pragma once

#include <string>

#include "sim/config/study.hpp"
#include "sim/study/batching.hpp"

namespace lrmsim {

/// What --dry-run prints: the points, which of them do not fit, and estimates of time, memory and
/// output.
std::string describe_plan(const Study& study, Shard shard, std::size_t threads);

}  // namespace lrmsim
