#pragma once

#include "sim/fit/fit.hpp"

namespace lrmsim::fit {

/// Turns the values of a retention table into volts. Unless the settings or the headings say how, a
/// table that spans about what the study's states do is in volts, and any other is laid over those
/// states. Throws InputError for settings that other data cannot use, and for columns that may not
/// be voltages at all.
void convert_to_volts(const FitSettings& settings, config::PointReader& reader, Measurements& data);

}  // namespace lrmsim::fit
