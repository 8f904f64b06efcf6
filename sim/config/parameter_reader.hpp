#pragma once

#include <functional>
#include <string_view>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// Fills the variables behind `declare` from YAML, with the checks that a configuration gets:
///
///   DeviceSettings device;
///   read_parameters("{preset: ideal, pe_cycles: 1e4}", [&](Parameters& p) { device.declare(p); });
///
/// Table files are relative to the working folder. It throws InputError, after which the variables
/// are useless: `declare` has then run a second time, to list the valid keys.
void read_parameters(std::string_view yaml_text, const std::function<void(Parameters&)>& declare);

}  // namespace lrmsim
