#pragma once

#include <vector>

#include "core/input_error.hpp"
#include "models/parameters/effects.hpp"
#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// What a workload will ask of the cells.
struct Exposure {
  double wear = 0;
  double hours = 0;  ///< At the reference temperature.
  double highest_v = 0;
  bool tops_up = false;  ///< Cells get more charge after they have aged.
  double lowest_v = 0;   ///< The erased mean; DeviceSettings::check fills it in.
};

/// A mechanism's keys, and what a study is told of them before it runs.
class SettingHooks {
 public:
  virtual ~SettingHooks() = default;

  virtual void declare(Parameters& /*parameters*/) {}
  /// The parameters that mean nothing to a block of one word line.
  virtual void declare_across_lines(Parameters& /*parameters*/) {}
  /// False if the parameters leave nothing to simulate.
  virtual bool active() const { return true; }
  /// Tells which settings are without effect. The default never has one called so wrongly.
  virtual std::vector<Response> responses() const { return {{.feels = kEveryStress}}; }
  /// Throws InputError if the model does not cover the exposure.
  virtual void check(const Exposure& /*exposure*/) const {}
};

}  // namespace lrmsim
