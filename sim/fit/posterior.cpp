#include "sim/fit/posterior.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

namespace lrmsim::fit {
namespace {

constexpr double kNormal95 = 1.959964;
/// By Quantity. The first is assumed until the residuals tell, and quadrature is good to the
/// second.
constexpr std::array kAssumedScatter{0.1, 0.1, 0.02};
constexpr std::array kLeastScatter{0.01, 0.003, 0.0005};
/// With fewer degrees of freedom, residuals say too little of the scatter.
constexpr double kLeastDegrees = 3;

/// Weighted least squares of some rows, whose weights follow from a scatter that is fitted too.
class Regression {
 public:
  Regression(const Predictor& predictor, const Measurements& data, std::size_t coordinates)
      : predictor_(predictor) {
    posterior_.x.resize(coordinates);
    posterior_.scatter = kAssumedScatter;
    for (const std::size_t index : predictor.rows()) {
      const Row& row = data.rows[index];
      rows_.push_back(&row);
      const bool has_interval = row.low && row.high && !row.is_bound();
      own_sigma_.push_back(
          has_interval ? sigma_on_scale(row.quantity, {*row.value, *row.low, *row.high}) : 0);
    }
    stated_sigma_ = own_sigma_;
  }

  /// Adds the sampling error of the rows that are simulated.
  void allow_for_sampling() {
    const std::vector<std::optional<Estimate>> estimates = predictor_.simulate(posterior_.x);
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (!estimates[i] || predictor_.integrates(predictor_.rows()[i])) continue;
      const double sigma = sigma_on_scale(rows_[i]->quantity, *estimates[i]);
      own_sigma_[i] = std::sqrt(stated_sigma_[i] * stated_sigma_[i] + sigma * sigma);
    }
  }

  /// Returns false if the evaluations ran out.
  bool minimise(double tolerance, int most_evaluations, const std::function<void()>& on_step) {
    const auto residuals = [&](const Vector& x) {
      Vector all = predictor_.predict({x}).front();
      if (all.empty()) return all;
      for (std::size_t i = 0; i < all.size(); ++i) all[i] = rows_[i]->miss(all[i]) / sigma(i);
      all.insert(all.end(), x.begin(), x.end());
      return all;
    };
    const auto jacobian = [&](const Vector& x) {
      on_step();
      return weighted(linearise(predictor_, x));
    };
    const SquaresMinimum minimum =
        minimise_squares({residuals, jacobian, tolerance, most_evaluations}, posterior_.x);
    posterior_.x = minimum.x;
    here_ = linearise(predictor_, posterior_.x);
    posterior_.covariance = covariance_of(weighted(here_));
    return minimum.converged;
  }

  const Vector& x() const { return posterior_.x; }

  /// How far the minimum still is under the present weights, in standard deviations: the length
  /// of Gauss and Newton's step.
  double distance_left() const {
    const Matrix jacobian = weighted(here_);
    Vector residuals;
    for (std::size_t i = 0; i < rows_.size(); ++i) residuals.push_back(residual(i));
    residuals.insert(residuals.end(), posterior_.x.begin(), posterior_.x.end());
    Vector gradient;
    for (const Vector& column : jacobian)
      gradient.push_back(std::inner_product(column.begin(), column.end(), residuals.begin(), 0.0));
    return std::sqrt(variance_along(covariance_of(jacobian), gradient));
  }

  /// Sets each scatter so that the squared residuals add up to their degrees of freedom.
  void estimate_scatter() {
    std::array<double, kAssumedScatter.size()> degrees{};
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i]->is_bound()) continue;
      degrees[group(i)] +=
          1 - variance_along(posterior_.covariance, here_.gradient(i)) / sigma(i) / sigma(i);
    }
    posterior_.degrees = std::max(std::ranges::max(degrees), kLeastDegrees);
    for (std::size_t kind = 0; kind < degrees.size(); ++kind) {
      double low = degrees[kind] < kLeastDegrees ? kAssumedScatter[kind] : kLeastScatter[kind];
      double high = 1e3;
      for (int halving = 0; halving < 30; ++halving) {
        posterior_.scatter[kind] = std::sqrt(low * high);
        double squares = 0;
        for (std::size_t i = 0; i < rows_.size(); ++i)
          squares += group(i) == kind ? residual(i) * residual(i) : 0;
        (squares > std::max(degrees[kind], 1.0) ? low : high) = posterior_.scatter[kind];
      }
    }
  }

  /// Rows that err together count for less than their number. The weights are lowered by the
  /// design effect of the conditions, or of runs of neighbouring rows of one metric.
  Posterior finish() {
    std::map<std::size_t, double> by_condition;
    std::map<std::string, double> last_of_metric;
    double squares = 1e-300;
    double neighbours = 0;
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      by_condition[rows_[i]->condition] += residual(i);
      squares += residual(i) * residual(i);
      neighbours += residual(i) * std::exchange(last_of_metric[rows_[i]->metric], residual(i));
    }
    double together = 0;
    for (const auto& [condition, sum] : by_condition) together += sum * sum;
    constexpr double kMostCorrelation = 0.9;
    const double correlation = std::min(neighbours / squares, kMostCorrelation);
    const double effect =
        std::max({1.0, together / squares, (1 + correlation) / (1 - correlation)});
    posterior_.covariance = covariance_of(weighted(here_, 1 / std::sqrt(effect)));
    posterior_.degrees = std::max(posterior_.degrees / effect, kLeastDegrees);
    return posterior_;
  }

 private:
  std::size_t group(std::size_t i) const { return static_cast<std::size_t>(rows_[i]->quantity); }

  double sigma(std::size_t i) const {
    const double scatter = posterior_.scatter[group(i)];
    return std::sqrt(own_sigma_[i] * own_sigma_[i] + scatter * scatter);
  }

  double residual(std::size_t i) const { return rows_[i]->miss(here_.values[i]) / sigma(i); }

  Matrix weighted(const Linearised& model, double factor = 1) const {
    Matrix jacobian = model.slopes;
    for (std::size_t j = 0; j < jacobian.size(); ++j) {
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        const bool is_silent = rows_[i]->is_bound() && rows_[i]->miss(model.values[i]) == 0;
        jacobian[j][i] *= is_silent ? 0 : factor / sigma(i);
      }
      jacobian[j].resize(rows_.size() + jacobian.size());
      jacobian[j][rows_.size() + j] = 1;
    }
    return jacobian;
  }

  const Predictor& predictor_;
  std::vector<const Row*> rows_;
  Vector stated_sigma_;
  Vector own_sigma_;  ///< With the sampling error.
  Linearised here_;
  Posterior posterior_;
};

}  // namespace

double Posterior::reach(double variance) const {
  return student_quantile(degrees, 0.025) * std::sqrt(variance);
}

Vector Linearised::gradient(std::size_t row) const {
  Vector found;
  for (const Vector& column : slopes) found.push_back(column[row]);
  return found;
}

Linearised linearise(const Predictor& predictor, const Vector& x) {
  // Simulated figures move in jumps, and levels are rounded to floats.
  const double step = predictor.simulates() ? 0.06 : 3e-4;
  std::vector<Vector> xs(x.size() + 1, x);
  for (std::size_t j = 0; j < x.size(); ++j) xs[j + 1][j] += step;
  const std::vector<Vector> values = predictor.predict(xs);
  if (values[0].size() != predictor.rows().size()) {
    throw InputError(
        "the study gives no figure for some rows, or does not fit the device; run it with the "
        "settings of each row to see which, and change its starting values or raise `trials`");
  }
  Linearised model{values[0], {values.begin() + 1, values.end()}};
  for (std::size_t j = 0; j < x.size(); ++j) {
    Vector& column = model.slopes[j];
    double moved = step;
    if (column.empty() || column == model.values) {
      // At the end of what is allowed, the other side tells.
      xs[j + 1][j] = x[j] + (moved = -step);
      column = predictor.predict({xs[j + 1]}).front();
    }
    if (column.empty()) column = model.values;
    for (std::size_t i = 0; i < column.size(); ++i)
      column[i] = (column[i] - model.values[i]) / moved;
  }
  return model;
}

double sigma_on_scale(Quantity quantity, const Estimate& estimate) {
  constexpr double kWidest = 10;
  if (!std::isfinite(estimate.high) || !std::isfinite(estimate.low)) return kWidest;
  const double top = to_scale(quantity, estimate.high);
  // A lower end of 0 says nothing in the logarithm.
  const bool one_sided = quantity != Quantity::kMean && estimate.low <= 0;
  const double half = one_sided ? top - to_scale(quantity, estimate.value)
                                : (top - to_scale(quantity, estimate.low)) / 2;
  return std::min(half / kNormal95, kWidest);
}

Posterior find_posterior(const Predictor& predictor, const Measurements& data,
                         std::size_t coordinates, std::size_t most_rounds,
                         const std::function<void(double)>& on_step) {
  // The first round only finds the scatter, and with it how much the priors count.
  const bool rough = predictor.simulates();
  const std::array tolerances{rough ? 0.02 : 1e-3, rough ? 0.005 : 1e-4};
  const std::array evaluations{rough ? 8 : 25, rough ? 4 : 30};
  linearise(predictor, Vector(coordinates));
  Regression regression(predictor, data, coordinates);
  bool converged = false;
  for (std::size_t round = 0; round < most_rounds && !converged; ++round) {
    if (rough && round > 0) regression.allow_for_sampling();
    const int most =
        round < evaluations.size() ? evaluations[round] : std::ranges::max(evaluations);
    const Vector before = regression.x();
    double steps = 0;
    const bool ended = regression.minimise(tolerances[round > 0 ? 1 : 0], most, [&] {
      on_step(std::min((static_cast<double>(round) + steps++ / most) / tolerances.size(), 1.0));
    });
    regression.estimate_scatter();
    if (round == 0 || !ended) continue;
    // MINPACK also ends where its steps have merely become short, and a new scatter moves the
    // minimum. A search that is stuck counts if the minimum lies within the constants' intervals.
    const bool is_stuck = regression.x() == before && round > 1;
    converged = regression.distance_left() <= (is_stuck ? kNormal95 : 1);
    if (is_stuck) break;
  }
  Posterior posterior = regression.finish();
  posterior.converged = converged;
  return posterior;
}

}  // namespace lrmsim::fit
