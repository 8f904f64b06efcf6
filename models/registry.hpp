#pragma once

#include <vector>

#include "models/device_settings.hpp"

namespace lrmsim {

/// Declares a section with a `model` key for each mechanism, and returns the models in effect.
std::vector<DeviceSettings::Model> declare_models(Parameters& parameters, bool several_lines);

}  // namespace lrmsim
