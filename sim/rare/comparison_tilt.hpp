#pragma once

#include <functional>
#include <vector>

#include "sim/rare/biased_draws.hpp"
#include "sim/rare/failure_modes.hpp"

namespace lrmsim {

/// Biases the numbers that act on cells after they are written, knowing how they were written.
///
/// It measures how the sensed voltages respond to those numbers, and takes the response as linear.
/// A word's comparisons then have a Chernoff bound, each a share of it. One comparison is picked by
/// its share, and its two cells' numbers are tilted exponentially. Errors get weights below the
/// bound, so nothing has to be learnt. A response that is not linear costs precision and brings no
/// bias.
class ComparisonTilt {
 public:
  /// Fills in the voltage of every cell, as sensed with the numbers that `draws` now holds. Its
  /// argument says whether any number of the erase has changed since the last call.
  using Probe = std::function<void(bool, std::span<float>)>;

  /// Takes over the axes of `draws` from `first_axis` on. `draws` must outlive this.
  ComparisonTilt(BiasedDraws& draws, std::size_t first_axis, Stream stream);

  /// For an edge check: from now on, bounded numbers go to the nearer end of their range.
  void pin_edges() { pinned_ = true; }

  void measure(const Probe& probe);

  /// The voltages with all those numbers at their means. The caller may bring them up to date.
  std::span<float> base() { return base_; }

  /// Turns to a word, and returns a bound on its chance of losing one of `comparisons`.
  double aim(const FailureModes& comparisons, std::size_t origin, std::size_t cells);

  /// Replaces some numbers of that word, and returns its weight.
  double bias(const FailureModes& comparisons);

 private:
  struct Axis {
    std::size_t index;
    Distribution distribution;
    bool per_read;
    std::vector<float> slope_v;

    bool bounded() const { return distribution == Distribution::kUniform; }
    float mean() const { return bounded() ? 0.5F : 0; }
  };

  double steepest() const;
  double log_moment(std::size_t cell, double tilt) const;
  double log_bound(const FailureModes& comparisons, double tilt);
  double log_total(const FailureModes& comparisons);
  std::size_t pick(FailureModes::Group group, std::span<const double> logs);
  float tilted(Distribution distribution, double tilt);
  double bias_pair(std::size_t lower, std::size_t upper);

  BiasedDraws* draws_;
  std::vector<Axis> axes_;
  std::vector<float> base_;
  Draws uniform_, normal_, laplace_;
  bool pinned_ = false;

  // Of the word aimed at.
  std::size_t origin_ = 0;
  double tilt_ = 0;  ///< Per volt; 0 leaves the word to nature.
  double log_bound_ = 0;
  std::vector<double> rising_, falling_;  ///< The log of each cell's part, as lower and as upper.
  std::vector<double> shares_;            ///< The log of each comparison's.
  std::vector<std::uint32_t> all_comparisons_;
};

}  // namespace lrmsim
