#pragma once

#include <span>
#include <string>

#include "sim/fit/measurements.hpp"

namespace lrmsim::fit {

/// Marks the rows that meet any of the tests, such as `workload.age>28 d` or `note=bake`. Returns
/// the first of the data's keys that a test names, if any. Throws InputError if a test is unclear,
/// meets no row, or leaves none to fit.
std::optional<std::size_t> hold_out(std::span<const std::string> tests, Measurements& data);

/// What a held-out row would be guessed at without a model.
struct Rivals {
  std::optional<double> unchanged;  ///< The nearest fitted row of its series.
  std::optional<double> straight;   ///< Least squares through the series, on log-log axes.
};

/// A row's series are the fitted rows of its metric that agree with it in the most keys other than
/// `axis`. Without an axis, the first key in which it differs from them all serves.
Rivals rivals_for(const Measurements& data, const Row& row, std::optional<std::size_t> axis);

}  // namespace lrmsim::fit
