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

}  // namespace lrmsim::fit
