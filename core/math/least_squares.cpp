#include "core/math/least_squares.hpp"

#include <cminpack.h>

#include <algorithm>
#include <exception>
#include <numeric>

namespace lrmsim {
namespace {

/// MINPACK moves the unknowns from 0, which makes its first step as long as it is told.
struct Search {
  const SquaresProblem& problem;
  const Vector& start;
  std::exception_ptr failure;  ///< An exception cannot pass through C.

  Vector at(const double* moves) const {
    Vector x = start;
    for (std::size_t i = 0; i < x.size(); ++i) x[i] += moves[i];
    return x;
  }
};

int evaluate(void* context, int rows, int /*columns*/, const double* moves, double* residuals,
             double* jacobian, int stride, int wanted) {
  constexpr double kForbidden = 1e8;
  Search& search = *static_cast<Search*>(context);
  try {
    if (wanted == 1) {
      Vector values = search.problem.residuals(search.at(moves));
      values.resize(static_cast<std::size_t>(rows), kForbidden);
      std::ranges::copy(values, residuals);
    } else if (wanted == 2) {
      for (const Vector& column : search.problem.jacobian(search.at(moves))) {
        std::ranges::copy(column, jacobian);
        jacobian += stride;
      }
    }
    return 0;
  } catch (...) {
    search.failure = std::current_exception();
    return -1;
  }
}

}  // namespace

SquaresMinimum minimise_squares(const SquaresProblem& problem, const Vector& start) {
  constexpr int kScaleAsGiven = 2;
  const std::size_t m = problem.residuals(start).size();
  const std::size_t n = start.size();
  Search search{problem, start, nullptr};
  Vector moves(n);
  Vector scales(n, 1);
  Vector residuals(m);
  Vector jacobian(m * n);
  Vector work(4 * n + m);
  std::vector<int> pivots(n);
  int evaluations = 0;
  int jacobians = 0;
  const auto rows = static_cast<int>(m);
  const int outcome =
      lmder(evaluate, &search, rows, static_cast<int>(n), moves.data(), residuals.data(),
            jacobian.data(), rows, problem.tolerance, problem.tolerance, 0,
            problem.most_evaluations, scales.data(), kScaleAsGiven, 1, 0, &evaluations, &jacobians,
            pivots.data(), work.data(), &work[n], &work[2 * n], &work[3 * n], &work[4 * n]);
  if (search.failure) std::rethrow_exception(search.failure);
  // 0 is improper input, and 6 to 8 say that rounding allows no further gain.
  constexpr int kTooManyCalls = 5;
  return {search.at(moves.data()), outcome > 0 && outcome != kTooManyCalls};
}

Matrix covariance_of(const Matrix& jacobian) {
  const std::size_t n = jacobian.size();
  const std::size_t m = jacobian.front().size();
  Vector packed;
  for (const Vector& column : jacobian) packed.insert(packed.end(), column.begin(), column.end());
  std::vector<int> pivots(n);
  Vector work(3 * n);
  const auto rows = static_cast<int>(m);
  const auto columns = static_cast<int>(n);
  qrfac(rows, columns, packed.data(), rows, 1, pivots.data(), columns, work.data(), &work[n],
        &work[2 * n]);
  for (std::size_t i = 0; i < n; ++i) packed[i * m + i] = work[i];
  covar(columns, packed.data(), rows, pivots.data(), 0, work.data());
  Matrix covariance;
  for (std::size_t i = 0; i < n; ++i) covariance.emplace_back(&packed[i * m], &packed[i * m] + n);
  return covariance;
}

double variance_along(const Matrix& covariance, std::span<const double> gradient) {
  double variance = 0;
  for (std::size_t i = 0; i < gradient.size(); ++i) {
    variance += gradient[i] *
                std::inner_product(gradient.begin(), gradient.end(), covariance[i].begin(), 0.0);
  }
  return std::max(variance, 0.0);
}

}  // namespace lrmsim
