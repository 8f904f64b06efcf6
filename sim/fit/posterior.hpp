#pragma once

#include <array>
#include <functional>

#include "sim/fit/predictor.hpp"

namespace lrmsim::fit {

/// What the fitted rows say of the free keys' coordinates, taken as normal.
struct Posterior {
  Vector x;
  Matrix covariance;
  /// By Quantity: how far rows scatter about the model beyond their own intervals.
  std::array<double, 3> scatter{};
  double degrees = 0;  ///< Of freedom, left to estimate that from.
  bool converged = false;

  /// Half of the 95% interval of something with this variance.
  double reach(double variance) const;
};

/// The values of a predictor's rows, and their derivatives by each coordinate.
struct Linearised {
  Vector values;
  Matrix slopes;

  Vector gradient(std::size_t row) const;
};

/// Throws InputError if the model has no figure for some row at `x`.
Linearised linearise(const Predictor& predictor, const Vector& x);

/// A value's standard deviation on its scale, from its 95% interval.
double sigma_on_scale(Quantity quantity, const Estimate& estimate);

/// Fits the predictor's rows by least squares, with each coordinate's prior as one more residual.
/// It takes two rounds, and up to `most_rounds` if it has not converged by then. `on_step` gets a
/// guess at the share of the work that is done.
Posterior find_posterior(const Predictor& predictor, const Measurements& data,
                         std::size_t coordinates, std::size_t most_rounds,
                         const std::function<void(double)>& on_step);

}  // namespace lrmsim::fit
