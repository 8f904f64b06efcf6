#pragma once

#include "sim/fit/fit.hpp"

namespace lrmsim::fit {

/// Fills in `result.device` and `result.free_keys`, from the study as it was read, the constants,
/// and the conditions of the fitted rows.
///
/// A key that was not fitted keeps the mark in the comment on its line, if that starts with fitted,
/// borrowed or assumed. What a preset had fitted is borrowed, and all else assumed.
void describe_device(const config::PointReader& reader, const config::Reading& reading,
                     std::span<const Conditions> met, Result& result);

/// Adds `faults`, if there are any, to the device that describe_device made. It also hands on those
/// of the device that the fit started from, unless this fit had all the metrics and the whole range
/// of conditions that the poor one had.
void record_poor_fit(const config::Reading& reading, const std::string& faults, Result& result);

}  // namespace lrmsim::fit
