#pragma once

#include "models/mechanism.hpp"
#include "models/mechanisms/wear_growth.hpp"

namespace lrmsim {

/// The base of mechanisms in which a stray field tunnels a little charge into cells.
///
/// One dose raises a cell at V by rate * exp((reference - V) / falloff), so exp(V / falloff) grows
/// in proportion to the dose, and any number of doses costs one step. The rate grows with wear, and
/// each cell has a lognormal factor on it. V is the voltage as written plus this
/// mechanism's own shift. The model and the defaults are assumptions.
class Disturb : public Mechanism {
 public:
  explicit Disturb(double rate_v) : rate_v_(rate_v) {}

  void declare(Parameters& parameters) override;
  void start(const Cells& cells, Stream stream) override;
  void erased(const Cells& cells) override;
  void gaining(const Cells& cells, std::size_t first, std::span<const float> gain) override;
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override;

 protected:
  bool has_rate() const { return rate_v_ > 0; }
  /// Throws InputError if the cells differ for life.
  std::vector<RareDraw> biasable_factors() const;
  void integrate_doses(double doses, double wear, Mixture& mixture) const;

  /// As bound_drift, for this many more doses.
  void bound_rise(const Cells& cells, double doses, std::size_t first,
                  std::span<float> bounds) const;

  void dose_block(double doses);
  void dose_line(std::size_t line, double doses);
  /// Takes back doses that the cell's word line got and the cell did not.
  void spare(std::size_t cell, double doses);

 private:
  double dose(const Cells& cells, std::size_t cell) const {
    return block_dose_ + line_dose_[cell / cells.per_line];
  }
  /// doses_to_rises for one cell, as smooth as a fit needs it.
  double rise(double linear_v, double volts) const;
  /// What the cells from `first` on have gained since they last settled. They are at most kChunk.
  void rises(const Cells& cells, std::size_t first, std::span<float> volts,
             double more_doses = 0) const;
  /// Makes space for the cells' own doses.
  void tell_cells_apart();

  double rate_v_;
  double reference_v_ = 1.4;
  double falloff_v_ = 0.5;
  double cell_sigma_ = 0.3;
  bool drawn_at_each_erase_ = false;
  WearGrowth growth_{3000};

  CellTable normals_{"proneness", Distribution::kNormal};
  std::size_t cells_ = 0;
  double block_dose_ = 0;
  std::vector<double> line_dose_;
  // A cell's shift when it last gained charge, and the part of its dose that this accounts for.
  // Both are empty until the first dose.
  std::vector<float> settled_v_;
  std::vector<double> counted_;
};

}  // namespace lrmsim
