#pragma once

#include <optional>

#include "models/cells.hpp"
#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// The factor 1 + (N / doubling_cycles)^wear_exponent, by which wear multiplies an effect that
/// fresh cells have too.
class WearGrowth {
 public:
  explicit WearGrowth(std::optional<double> doubling_cycles) : doubling_cycles_(doubling_cycles) {}

  void declare(Parameters& parameters);
  bool grows() const { return doubling_cycles_.has_value(); }
  double at(double wear) const;

  /// `of` gives the factor of each cell as it was at the last `update`.
  void update(const Cells& cells);
  float of(std::size_t cell) const { return 1 + excess_.of(cell); }
  /// The factors of the cells from `first` on, less 1.
  Factor excess_from(std::size_t first) const { return excess_.from(first); }

 private:
  double coefficient() const;

  std::optional<double> doubling_cycles_;
  double exponent_ = 1;
  WearFactor excess_;
};

}  // namespace lrmsim
