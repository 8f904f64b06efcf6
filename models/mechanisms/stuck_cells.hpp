#pragma once

#include <optional>

#include "models/mechanism.hpp"

namespace lrmsim {

/// Each cell is stuck for life with a fixed chance. A stuck cell takes no charge, and no erase,
/// leakage or neighbour moves it; sensing it is as noisy as ever. The default is an assumption.
class StuckCells : public Cloneable<StuckCells> {
 public:
  static constexpr std::string_view kSummary = "a random few cells hold one voltage for life.";

  void declare(Parameters& parameters) override;
  Traits traits() const override {
    return {.reach = {.outliers = fraction_}, .active = fraction_ > 0};
  }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return false; }
  void start(const Cells& cells, Stream stream) override;
  void scale_steps(std::size_t first, std::span<float> steps) const override;
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override;
  void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                   std::span<float> /*bounds*/) const override {}

 private:
  struct Stuck {
    std::size_t cell;
    float volts;
  };

  std::span<const Stuck> among(std::size_t first, std::size_t count) const;

  double fraction_ = 1e-4;
  std::optional<double> voltage_v_;

  std::vector<Stuck> stuck_;  ///< In the cells' order.
};

}  // namespace lrmsim
