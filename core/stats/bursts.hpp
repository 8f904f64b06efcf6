#pragma once

#include <cstddef>
#include <vector>

#include "core/stats/overrun.hpp"

namespace lrmsim {

/// A sample of units, such as words, by the size of the burst of errors that each held.
class Bursts {
 public:
  /// `counts[j]` units held j errors, and none can hold more than `largest`.
  Bursts(std::vector<double> counts, std::size_t largest);

  double units() const { return units_; }
  double errors_per_unit() const;
  /// The greatest common divisor of the sizes, or 0 if there were no errors.
  std::size_t step() const;

  /// As it was seen. The sample must not be empty.
  CountDistribution pmf() const;

  /// The distribution at an end of the 95% interval of the mean of `effect`, which has a value for
  /// each size of pmf(). It is by Owen's empirical likelihood, so it has only the sizes that were
  /// seen.
  CountDistribution pmf_at_end(const std::vector<double>& effect, bool upper) const;

  /// An upper 97.5% bound on the ratio by which the largest bursts thin out with each `step`.
  double most_decay(std::size_t step) const;

  /// Adds the bursts past the largest that was seen, as they thin out by `decay`.
  CountDistribution with_unseen(CountDistribution pmf, std::size_t step, double decay) const;

 private:
  struct Top {
    std::size_t from = 0;
    double bursts = 0;
    double steps = 0;  ///< Past `from`, summed over them.
  };
  Top top(std::size_t step) const;

  std::vector<double> counts_;  ///< It ends with the largest size that was seen.
  std::size_t largest_;
  double units_;
};

}  // namespace lrmsim
