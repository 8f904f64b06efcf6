#pragma once

#include <span>

#include "models/cells.hpp"

namespace lrmsim {

/// One train of pulses on cells `first` and on, which share a word line.
struct Injection {
  std::size_t first = 0;
  std::span<const float> gain;    ///< Volts, per cell.
  std::span<const float> pulses;  ///< Per cell; a cell that has verified sits out the rest.
};

/// The cells that a pulse moves though it was not meant for them.
class Victims {
 public:
  /// Lowers `gain` where it would pass the ceiling.
  virtual void raise(std::size_t first, std::span<float> gain) = 0;

 protected:
  ~Victims() = default;
};

/// How a mechanism moves charge. A block calls these per batch of cells, in the order of their
/// life.
class ChargeHooks {
 public:
  virtual ~ChargeHooks() = default;

  /// Once per block, before the first `erased`.
  virtual void start(const Cells& /*cells*/, Stream /*stream*/) {}
  /// Before each erase but the first, to update the wear.
  virtual void wear_out(Cells& /*cells*/) {}
  virtual void erased(const Cells& /*cells*/) {}
  /// Multiplies the volts that a pulse adds to each cell.
  virtual void scale_steps(std::size_t /*first*/, std::span<float> /*steps*/) const {}
  /// Just before `gain` is added to cells.volts, for whatever reason.
  virtual void gaining(const Cells& /*cells*/, std::size_t /*first*/,
                       std::span<const float> /*gain*/) {}
  virtual void injected(const Cells& /*cells*/, const Injection& /*injection*/,
                        Victims& /*victims*/) {}
  virtual void was_read(const Cells& /*cells*/, double /*reads*/) {}
  /// Moves `volts`, those of the cells from `first` on, from as written to as they are now.
  virtual void drift(const Cells& /*cells*/, std::size_t /*first*/,
                     std::span<float> /*volts*/) const {}
};

}  // namespace lrmsim
