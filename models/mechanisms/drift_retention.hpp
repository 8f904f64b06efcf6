#pragma once

#include "models/kernels/drift_kernel.hpp"
#include "models/mechanism.hpp"
#include "models/mechanisms/wear_growth.hpp"

namespace lrmsim {

/// Retention in a form that measurements can be fitted to. A cell's progress after a time t is
/// G = pace * g(t), with g(t) = ((1 + t / t0)^b - 1) / b. Written at x, it has then moved by
///
///   -drift * (x - neutral) * G + z * spread(x) * sqrt(G)
///
/// with one normal z per erase. Its pace is the product of a growth with wear, a lognormal factor
/// of its own, which makes the tails heavy, and one of its word line.
///
/// After top-ups, each parcel of charge drifts by its own age. A cell keeps two: that of a recent
/// top-up, and all before. What the z term has moved it by stays, and that term goes on as for its
/// present voltage, with G averaged over its charge. The defaults are assumptions.
class DriftRetention : public Cloneable<DriftRetention> {
 public:
  static constexpr std::string_view kSummary =
      "cells drift towards a neutral voltage and spread, with a power of time; fresh ones too.";

  void declare(Parameters& parameters) override;
  Traits traits() const override {
    return {{line_sigma_ > 0 ? Reach::Lines::kInAgeing : Reach::Lines::kAlike},
            {{growth_.grows() ? kWear | kTime : unsigned{kTime}, kTime}}};
  }
  std::vector<RareDraw> rare_draws() const override;
  bool integrate(const History& history, Mixture& mixture) const override;
  void start(const Cells& cells, Stream stream) override;
  void erased(const Cells& cells) override;
  void gaining(const Cells& cells, std::size_t first, std::span<const float> gain) override;
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override;
  void bound_drift(const Cells& cells, Horizon horizon, std::size_t first,
                   std::span<float> bounds) const override;

 private:
  /// A time in units of t0, ln(1 + time), and g(time).
  struct Instant {
    double time = 0;
    double log_time = 0;
    double g = 0;
  };

  /// In units of t0.
  double clock(double hours) const;
  Instant at(double time) const;
  const Instant& present(const Cells& cells) const;
  void move(const Cells& cells, const Instant& now, bool worst_case, std::size_t first,
            std::span<float> volts) const;
  double spread(double volts) const;
  void top_up(const Cells& cells, std::size_t cell, double gain);

  Duration t0_ = std::chrono::minutes(1);
  double exponent_ = 0.1;
  double drift_ = 1e-3;
  double neutral_v_ = 4;
  std::vector<double> at_v_{1.4, 4, 6.5};
  std::vector<double> spread_v_{0.02, 0.01, 0.015};
  WearGrowth growth_{3000};
  double cell_sigma_ = 0;
  double line_sigma_ = 0;
  std::vector<Ramp> ramps_;
  double most_progress_ = 0;  ///< A cell's mean stops at the neutral voltage.

  CellTable leakiness_{"leak", Distribution::kNormal};
  CellDraws pace_draws_{"pace", Distribution::kNormal};
  std::vector<float> line_pace_;
  FloatArray pace_;

  // As in TopUps; empty while all charge dates from the erase.
  std::vector<float> high_;
  std::vector<float> low_;
  std::vector<float> earlier_v_;
  std::vector<float> young_share_;
  std::vector<float> settled_sigma_;
  std::vector<float> written_spread_v_;

  mutable double present_hours_ = 0;
  mutable Instant present_;  ///< The last that was asked for: a push asks several times.
};

}  // namespace lrmsim
