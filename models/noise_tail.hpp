#pragma once

#include <optional>

#include "core/random/draws.hpp"
#include "models/block.hpp"

namespace lrmsim {

/// Draws a read's noise in two parts: loud, beyond some radius either way, and quiet, within it.
///
/// The density of the noise lies under an exponential envelope. Grade k has the radius beyond which
/// the envelope holds the chance 1 - exp(-hazard(k)). So if a cell is picked with that chance, and
/// then gets `loud`, and gets `quiet` in all other cases, its noise has exactly the distribution.
class NoiseTail {
 public:
  static constexpr int kLastGrade = 18;
  /// Hazards are whole multiples of this, so their sums are exact.
  static constexpr double kUnit = 0x1p-20;
  static constexpr double hazard(int grade) { return kUnit * (1 << (kLastGrade - grade)); }

  explicit NoiseTail(Stream stream);

  const NoiseModel& model() const { return model_; }
  void set_model(const NoiseModel& model);

  double radius_v(int grade) const;
  /// No radius exceeds first_radius_v() + grade * radius_step_v().
  double first_radius_v() const { return radius_v(0); }
  double radius_step_v() const;

  /// A draw from the envelope, or nothing if it falls above the density.
  std::optional<float> loud(int grade);
  float quiet(int grade);

 private:
  NoiseModel model_;
  // The envelope holds exp(log_mass - r / scale) beyond a radius r.
  double scale_v_ = 0;
  double log_mass_ = 0;
  Draws laplace_;
  Draws normal_;
};

}  // namespace lrmsim
