#pragma once

#include <optional>
#include <vector>

#include "sim/config/point_reader.hpp"

namespace lrmsim::fit {

/// The section `fit` of a configuration. The list of keys may also be the preset's.
struct FitSettings {
  std::vector<config::Node> free;
  bool free_is_default = false;
  std::optional<double> volts_per_unit;
  std::optional<double> offset_v;
};

/// The keys that a preset or a device file lists for a fit; none if it lists none.
std::vector<config::Node> default_free_keys(const config::Reading& reading);

/// `reading` is of a point of the document. Throws InputError.
FitSettings read_fit_settings(const config::Document& document, const config::Reading& reading);

}  // namespace lrmsim::fit
