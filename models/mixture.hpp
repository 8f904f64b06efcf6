#pragma once

#include <optional>
#include <span>
#include <vector>

namespace lrmsim {

/// What the cells of a storage trial go through, for working out their voltages without sampling.
struct History {
  double wear = 0;
  double hours = 0;  ///< At the reference temperature.
  double reads = 0;
  /// What programming adds to a cell of each state, as a mean and a variance.
  std::vector<std::pair<double, double>> gains;
  double inner_share = 0;             ///< Of the cells that have a next word line.
  std::optional<double> line_draw{};  ///< Set to follow one word line, by its normal number.
};

/// A normal distribution of voltages, with the share of a state's cells that it holds.
struct Part {
  double weight = 1;
  double mean_v = 0;
  double variance = 0;
  // While ageing: where these cells were written, and the share of `variance` that comes of that.
  double written_v = 0;
  double written_variance = 0;

  /// What its variance gains if the cells move by `slope` volts for each volt as written.
  double stretch(double slope) const { return written_variance * slope * (2 + slope); }

  /// A share of its cells, moved and spread.
  Part portion(double share, double shift_v, double more_variance) const {
    return {weight * share, mean_v + shift_v, variance + more_variance, written_v,
            written_variance};
  }
};

/// The voltages of the cells of one state.
struct Mixture {
  /// Writing moves the voltage as written. Then the parts are cut so narrow that each has one such
  /// voltage, and ageing and sensing act on those.
  enum class Stage { kWriting, kAgeing };

  static constexpr double kNegligibleWeight = 1e-14;

  Stage stage = Stage::kWriting;
  bool pulsed = false;
  std::vector<Part> parts;

  /// Replaces each part by those that body(part, into) appends.
  template <class Body>
  void split(const Body& body) {
    std::vector<Part> into;
    into.reserve(4 * parts.size());
    for (const Part& part : parts) body(part, into);
    std::erase_if(into, [](const Part& part) { return part.weight < kNegligibleWeight; });
    parts = std::move(into);
  }

  /// Ends the writing. Pulsed cells land anywhere within `step_v` above their part's mean.
  void start_ageing(double step_v);
};

/// Evenly spaced normals that are this many steps wide add up to a smooth curve, to 1e-4.
inline constexpr double kOverlap = 0.7;

/// Equally spaced values of a random number, whose weights add up to 1.
struct Abscissa {
  double value;
  double weight;
};

/// For a normal number with this standard deviation, from `from` to `to`.
std::vector<Abscissa> normal_abscissas(double from, double to, double step, double sigma = 1);

}  // namespace lrmsim
