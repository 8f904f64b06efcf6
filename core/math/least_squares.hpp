#pragma once

#include <functional>
#include <span>
#include <vector>

namespace lrmsim {

using Vector = std::vector<double>;
/// By columns.
using Matrix = std::vector<Vector>;

/// A sum of squared residuals, of which there are at least as many as unknowns.
struct SquaresProblem {
  /// Empty where `x` is not allowed.
  std::function<Vector(const Vector& x)> residuals;
  std::function<Matrix(const Vector& x)> jacobian;
  double tolerance = 1e-6;  ///< It ends when a step gains less than this share of the sum.
  int most_evaluations = 100;
};

struct SquaresMinimum {
  Vector x;
  bool converged = false;  ///< Otherwise the evaluations ran out, and `x` is the best so far.
};

/// By Levenberg and Marquardt's method, as MINPACK has it. The unknowns must be of like scale; the
/// first step is at most 1 long. `start` must be allowed.
[[nodiscard]] SquaresMinimum minimise_squares(const SquaresProblem& problem, const Vector& start);

/// The inverse of J'J, for a Jacobian of full rank.
Matrix covariance_of(const Matrix& jacobian);

/// g' C g
double variance_along(const Matrix& covariance, std::span<const double> gradient);

}  // namespace lrmsim
