#pragma once

#include <span>

#include "core/random/sparse_draws.hpp"
#include "models/cells.hpp"
#include "models/kernels/injection.hpp"

namespace lrmsim {

/// What one mechanism adds to each verify: a fresh number times the cell's scale.
struct VerifyNoise {
  WearFactor scale;
  Draws near;       ///< For the verifies that ordinary noise can decide.
  SparseDraws far;  ///< For the others.
};

struct PulseTrains {
  PulseLimits limits;
  Factor steps;
  float relative_spread;  ///< Of a pulse.
  Draws* step_draws;
  std::span<VerifyNoise* const> noises;
};

/// Pulse and verify, one after another, for verifies with noise or pulses with spread. It takes and
/// leaves the rest as inject_exactly does, for the cells from `first` on.
void inject_pulse_by_pulse(const PulseTrains& trains, std::size_t first, const float* targets,
                           std::span<float> gain, float* pulses);

/// The large pulses with which a train begins.
struct CoarsePulses {
  float ratio;    ///< Of their size to that of the fine ones.
  float until_v;  ///< They end for good at the first verify that is this near the target.
};

/// The same for trains that begin with coarse pulses.
void inject_coarse_then_fine(const PulseTrains& trains, CoarsePulses coarse, std::size_t first,
                             const float* targets, std::span<float> gain, float* pulses);

}  // namespace lrmsim
