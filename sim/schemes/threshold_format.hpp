#pragma once

#include "sim/schemes/word_format.hpp"

namespace lrmsim {

/// Without `levels.read_v`, it must be calibrated before it is read.
std::shared_ptr<const WordFormat> threshold_format(const DeviceSettings& device,
                                                   const Levels& levels);

}  // namespace lrmsim
