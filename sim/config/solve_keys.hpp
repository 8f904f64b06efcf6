#pragma once

#include <string>

#include "models/parameters/parameters.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/solve/goal.hpp"

namespace lrmsim::config {

/// Such a key changes nothing that is simulated, and cannot be solved for or tuned.
bool steers_the_run(std::string_view key);

/// Nothing unless the key takes one number or a duration.
std::optional<KeyRange::Kind> kind_of_quantity(const std::string& key);

/// Throws InputError.
double end_of_range(KeyRange::Kind kind, const std::string& text);

/// Declares the section `solve`, and checks all that needs no point.
void declare_solve(Parameters& parameters, Goal& goal);

/// Whether the section is there, and not empty.
bool solves(const Layers& layers);

}  // namespace lrmsim::config
