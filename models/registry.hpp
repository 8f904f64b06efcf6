#pragma once

#include "models/device_settings.hpp"

namespace lrmsim {

/// Declares a section with a `model` key for each mechanism, and adds those in effect to the
/// device.
void declare_models(Parameters& parameters, bool several_lines, DeviceSettings& device);

}  // namespace lrmsim
