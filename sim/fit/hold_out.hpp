#pragma once

#include <span>
#include <string>

#include "sim/fit/measurements.hpp"

namespace lrmsim::fit {

/// Marks the rows that meet any of the tests, such as `workload.age>28 d` or `note=bake`. Returns
/// the first of the data's keys that a test names, if any. Throws InputError if a test is unclear,
/// meets no row, or leaves none to fit.
std::optional<std::size_t> hold_out(std::span<const std::string> tests, Measurements& data);

}  // namespace lrmsim::fit
