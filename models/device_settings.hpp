#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/ladder.hpp"
#include "models/levels.hpp"
#include "models/measured_range.hpp"
#include "models/mechanism.hpp"
#include "models/parameters/parameters.hpp"

namespace lrmsim {

inline constexpr Bounds kTemperatureBounds{-100, 400};

/// A kind of flash cell and its conditions. The defaults are the preset mlc-pan2011: Pan, Dong and
/// Zhang (FAST 2011), taken from a third party's transcription, except where marked.
struct DeviceSettings {
  enum class Verify { kExact, kNoisy };

  struct Model {
    std::string section;
    std::shared_ptr<const Mechanism> prototype;
    Mechanism::Traits traits;
  };

  double pe_cycles = 0;
  double temperature_c = 25;
  double activation_ev = 1.1;  ///< JESD218B.
  double reference_c = 25;     ///< An assumption.
  double erase_mean_v = 1.4;
  double erase_sigma_v = 0.35;
  double step_v = 0.3;
  double step_sigma_v = 0;
  std::optional<double> coarse_step_v;
  std::optional<double> coarse_until_v;
  double max_v = 6.5;  ///< An assumption.
  Verify verify = Verify::kExact;
  std::vector<Model> models;
  Reach reach;                ///< Of all the models together.
  double offset_sigma_v = 0;  ///< Of the columns' sense amplifiers, as the models state it.
  Levels levels;
  Ladder ladder;
  MeasuredRange measured;
  /// If not empty, the normal number behind each word line's factors, to study rare word lines.
  std::vector<double> line_draws;

  /// Without `several_lines`, the keys that link word lines are refused.
  void declare(Parameters& parameters, bool several_lines = true);

  /// Declares a section with a `model` key for each mechanism in registry.cpp, and adds them.
  void declare_models(Parameters& parameters, bool several_lines);
  /// Mechanisms act in the order in which they are added. One that is not active is left out.
  void add(std::string section, std::shared_ptr<const Mechanism> mechanism);

  /// How many hours at the reference temperature one hour at `celsius` counts for (Arrhenius).
  double acceleration(double celsius) const;

  /// Programming gives up on a cell after this many pulses: enough to cross the window twice.
  double pulse_limit() const;

  bool has_coarse_pulses() const { return coarse_until_v && coarse_step_v > step_v; }
  bool programs_in_closed_form() const {
    return verify == Verify::kExact && step_sigma_v == 0 && !has_coarse_pulses();
  }

  /// How far pulses of the nominal size can take a cell past its target, at most and on average.
  double most_overshoot_v() const;
  double mean_overshoot_v() const;

  /// The highest target that a cell can verify at: the ceiling, to the precision of a voltage.
  float reach_v() const;

  /// Nearly all erased cells are sensed below this: 4 standard deviations above their mean.
  double erased_top_v() const;

  /// Throws InputError if some model does not cover the exposure.
  void check(Exposure exposure) const;

  /// Whether erases wear the cells.
  bool wears() const;

  /// Adds the keys of the section `device`, but for pe_cycles. `temperatures` are all that the
  /// cells meet, by their keys.
  void describe(Effects& effects,
                const std::vector<std::pair<std::string, double>>& temperatures) const;
};

/// Voltages are 32-bit floats, so a cell within this fraction of its target counts as there.
inline constexpr float kVoltagePrecision = 1e-6F;

}  // namespace lrmsim
