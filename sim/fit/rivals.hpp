#pragma once

#include "sim/fit/measurements.hpp"

namespace lrmsim::fit {

/// What a held-out row would be guessed at without a model.
struct Rivals {
  std::optional<double> unchanged;  ///< The nearest fitted row of its series.
  std::optional<double> straight;   ///< Least squares through the series, on log-log axes.
};

/// A row's series are the fitted rows of its metric that agree with it in the most keys other than
/// `axis`. Without an axis, the first key in which it differs from them all serves.
Rivals rivals_for(const Measurements& data, const Row& row, std::optional<std::size_t> axis);

}  // namespace lrmsim::fit
