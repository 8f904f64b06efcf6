#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "core/input_error.hpp"
#include "models/cells.hpp"
#include "models/mixture.hpp"

namespace lrmsim {

/// Whether a mechanism makes all the cells of a word line err together, and if that is through
/// `line_factors` alone.
enum class LineEffect { kNone, kFactor, kOther };

/// A moment to come.
struct Horizon {
  double hours = 0;       ///< As Cells::hours will then be.
  double more_reads = 0;  ///< Of the block, from now until then.
};

/// The noise of a read, as the sum of a Laplace number and a normal one, alike for all cells.
struct NoiseLaw {
  float laplace_v = 0;
  float sigma_v = 0;

  bool operator==(const NoiseLaw&) const = default;
};

/// What a mechanism tells of its own law. The first four must be true of it. The others open a
/// faster way, and without them a study takes the plain one or is refused.
class AnalysisHooks {
 public:
  virtual ~AnalysisHooks() = default;

  virtual LineEffect line_effect() const { return LineEffect::kNone; }
  /// Whether `injected` moves cells of the word line that is being programmed.
  virtual bool links_pulse_train() const { return false; }
  /// If `injected` moves the very cells that were pulsed: sets moves[i] to what it would give cell
  /// first + cells[i] after gain[i], and returns true.
  virtual bool foresee(std::size_t /*first*/, std::span<const std::uint32_t> /*cells*/,
                       const float* /*gain*/, float* /*moves*/) const {
    return false;
  }
  /// The wear of one cycle that injects `mean_gain_v` a cell, in standard cycles.
  virtual double cycles_per_write(double /*mean_gain_v*/) const { return 1; }

  /// The draws that the rare-error estimator must steer, or InputError if it cannot.
  virtual std::vector<RareDraw> rare_draws() const {
    throw InputError("its random numbers cannot be steered");
  }
  /// Does to a distribution what the other hooks do to cells; it is called at both of the mixture's
  /// stages. If it returns false, `lrmsim fit` must simulate.
  virtual bool integrate(const History& /*history*/, Mixture& /*mixture*/) const { return false; }
  /// Adds to `bounds` the furthest that `drift` can move each of those cells from now to the
  /// horizon, if it gains no charge. Without a bound, a counter works out its drift at every read.
  virtual void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                           std::span<float> bounds) const {
    std::fill(bounds.begin(), bounds.end(), 1e30F);
  }
  /// Adds what `add_noise` draws to the law, until the next erase. If it returns false, a counter
  /// draws every cell's noise at every read.
  virtual bool describe_noise(NoiseLaw& /*law*/) const { return false; }
};

}  // namespace lrmsim
