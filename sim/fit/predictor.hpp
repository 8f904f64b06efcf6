#pragma once

#include <functional>
#include <mutex>

#include "sim/fit/free_keys.hpp"
#include "sim/fit/measurements.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim::fit {

/// What the model gives for rows of the data. Its results do not depend on the threads.
class Predictor {
 public:
  /// The arguments must outlive it. `rows` are indices of usable rows. Throws InputError if a row
  /// is not a valid point at the starting values. `tick` is called often while it works.
  Predictor(config::PointReader& reader, const Measurements& data, const FreeKeys& free,
            std::vector<std::size_t> rows, std::size_t threads, std::function<void()> tick);

  const std::vector<std::size_t>& rows() const { return rows_; }
  /// Whether some row needs simulated cells, as quadrature cannot give it.
  bool simulates() const;
  bool integrates(std::size_t row) const { return integrable_[data_->rows[row].condition]; }

  /// For each x, the rows' values on their scales; empty if x is no valid device for some row.
  std::vector<Vector> predict(const std::vector<Vector>& xs) const;

  /// The rows as a study measures them; absent where it has no figure.
  std::vector<std::optional<Estimate>> simulate(const Vector& x) const;

  Point point(std::size_t condition, const Vector& x) const;

 private:
  std::optional<Figures> integrate(std::size_t condition, const Vector& x) const;
  /// By condition.
  std::vector<Findings> run(std::span<const std::size_t> conditions, const Vector& x) const;

  config::PointReader* reader_;
  mutable std::mutex reader_mutex_;
  const Measurements* data_;
  const FreeKeys* free_;
  std::vector<std::size_t> rows_;
  std::size_t threads_;
  std::function<void()> tick_;
  std::vector<std::size_t> conditions_;  ///< Those of the rows.
  std::vector<bool> integrable_;         ///< By condition, as is the next.
  std::vector<bool> needs_line_spread_;
};

}  // namespace lrmsim::fit
