#pragma once

#include <span>

namespace lrmsim {

/// shift[i] += gamma * gain[i]. Coupling's gamma, Normal(mean, 0.4 mean) cut at 0.1 mean either
/// side, follows from uniform[i].
void add_coupled(std::span<float> shift, float mean, const float* uniform, const float* gain);

}  // namespace lrmsim
