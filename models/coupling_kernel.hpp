#pragma once

#include <span>

namespace lrmsim {

/// Turns uniform numbers into Coupling's gammas: Normal(mean, 0.4 mean), cut at 0.1 mean either
/// side.
void gammas_from_uniform(float mean, std::span<float> values);

}  // namespace lrmsim
