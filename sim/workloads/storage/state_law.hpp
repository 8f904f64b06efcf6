#pragma once

#include <span>
#include <vector>

#include "models/mixture.hpp"

namespace lrmsim {

/// The distribution of the sensed voltages of one state.
class StateLaw {
 public:
  explicit StateLaw(const Mixture& mixture);

  double mean() const { return mean_; }
  double sigma() const { return sigma_; }

  /// The share above `volts` if `side` is 1, and below it if that is -1.
  double beyond(double volts, double side) const;
  double log_density(double volts) const;

 private:
  struct Normal {
    double weight;
    double mean;
    double sharpness;  ///< One over its standard deviation.
  };

  std::vector<Normal> normals_;
  double weight_ = 0;
  double mean_ = 0;
  double sigma_ = 0;
};

/// Where the two are equally dense.
double optimal_threshold(const StateLaw& lower, const StateLaw& upper);

/// The chance that a cell of the lower of two ranks, of `per_rank` cells each, is read as one of
/// the upper. Cells are seen through `rungs`, and ties fall at random.
double chance_of_swap(const StateLaw& lower, const StateLaw& upper, std::size_t per_rank,
                      std::span<const float> rungs);

}  // namespace lrmsim
