#pragma once

#include "models/mechanism.hpp"
#include "models/tables/retention_table.hpp"

namespace lrmsim {

/// Retention as measured. A cell written at a state's mean drifts as that state did, and one
/// between two states in proportion. An outer state's cells lie on both sides of its mean, so the
/// slope goes on for half the gap to the next state; beyond that the drift stays level. Where the
/// table has spreads, each cell keeps one normal number per erase.
class TableRetention : public Cloneable<TableRetention> {
 public:
  static constexpr std::string_view kSummary =
      "cells drift as the states in a CSV file of measurements did.";

  void declare(Parameters& parameters) override;
  Traits traits() const override { return {kEachCellAlone, {{kWear | kTime, kTime}}}; }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return false; }
  void check(const Exposure& exposure) const override;
  std::vector<RareDraw> rare_draws() const override;
  void start(const Cells& cells, Stream stream) override;
  void erased(const Cells& cells) override;
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override;
  void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                   std::span<float> bounds) const override {
    no_bound(bounds);
  }

 private:
  /// The drift of a cell that was written at `volts`.
  struct Knot {
    double volts;
    double shift_v;
    double sigma_v;
  };

  /// One for each state, and one beyond each end.
  std::vector<Knot> knots(double wear, double hours) const;

  double volts_per_unit_ = 1;
  double offset_v_ = 0;
  bool extrapolate_ = false;
  std::shared_ptr<const RetentionTable> table_;

  CellTable leakiness_{"leak", Distribution::kNormal};
};

}  // namespace lrmsim
