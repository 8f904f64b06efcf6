#pragma once

#include <string>
#include <vector>

#include "models/parameters/parameters.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

/// The values of `{from, to, step}` or `{from, to, points, scale}` for a key of this type, as text.
/// They are rounded as a person would write them, and are the same on every machine. Errors name
/// `path`.
std::vector<std::string> expand_range(const Node& range, const std::string& path,
                                      Declaration::Type type);

}  // namespace lrmsim::config
