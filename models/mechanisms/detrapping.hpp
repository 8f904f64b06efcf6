#pragma once

#include "models/kernels/leakage_kernel.hpp"
#include "models/mechanism.hpp"

namespace lrmsim {

/// Leakage after Pan, Dong and Zhang (FAST 2011), whose constants are the defaults. At stress
/// u = Ks (x - x0) ln(1 + t / t0), a cell loses Normal(u Kd N^0.5, variance u Km N^0.6).
///
/// To make that a path in time, a cell keeps one normal number per erase, and its stress is a sum
/// over parcels of charge, each with its own age. A cell holds two parcels. When a third arrives,
/// the two whose merging loses least become one, with the age that keeps their stress.
class Detrapping : public Cloneable<Detrapping> {
 public:
  static constexpr std::string_view kSummary =
      "cells lose charge with the logarithm of time, faster when worn.";

  void declare(Parameters& parameters) override;
  Traits traits() const override { return {kEachCellAlone, {{kWear | kTime, kWear | kTime}}}; }
  std::vector<RareDraw> rare_draws() const override { return {{leakiness_.name()}}; }
  bool integrate(const History& history, Mixture& mixture) const override;
  void start(const Cells& cells, Stream stream) override;
  void erased(const Cells& cells) override;
  void gaining(const Cells& cells, std::size_t first, std::span<const float> gain) override;
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override;
  void bound_drift(const Cells& cells, Horizon horizon, std::size_t first,
                   std::span<float> bounds) const override;

 private:
  /// Times in units of t0. The kernel takes each as the sum of two floats, so that ages stay
  /// precise late in life.
  struct Births {
    std::vector<double> times;
    std::vector<float> high;
    std::vector<float> low;

    double log_age(std::size_t cell, double now) const;
    void set(std::size_t cell, double time);
  };

  /// Subtracts what the cells from `first` on have lost at this time, if they are this leaky.
  void leak(const Cells& cells, double time_h, std::size_t first, const float* leakiness,
            std::span<float> volts) const;
  void add_parcel(std::size_t cell, double held, double added, double now);
  double mean_log_age(std::size_t cell, double held, double now) const;

  double ks_ = 0.333;
  double x0_v_ = 1.4;
  double kd_ = 4e-4;
  double km_ = 2e-6;
  Duration t0_ = std::chrono::hours(1);
  double per_hour_ = 1;

  CellTable leakiness_{"leak", Distribution::kNormal};
  WearFactor mean_;
  WearFactor variance_;

  // Empty while all charge dates from the erase. The older parcel is the rest of the charge.
  std::vector<float> young_charge_;
  Births young_;
  Births old_;
};

}  // namespace lrmsim
