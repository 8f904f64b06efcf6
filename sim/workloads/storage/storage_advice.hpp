#pragma once

#include <optional>
#include <string>

#include "core/stats/moments.hpp"
#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

/// The voltage that the scheme needs, if it does not fit. It fits if its deepest word mostly does;
/// where that only sometimes fails, it is an error.
std::optional<double> voltage_missing(const StoragePlan& plan);

/// What would fit instead, as the end of a sentence.
std::string advice_on_fit(const StoragePlan& plan);

/// Empty unless the words without a next word line are many, or move the error rate. The moments
/// are the wrong bits of all words and of the others; the latter may be empty.
std::string note_on_last_line(const StoragePlan& plan, const Moments& all, const Moments& inner);

}  // namespace lrmsim
