#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

#include "core/input_error.hpp"
#include "models/cells.hpp"
#include "models/mixture.hpp"
#include "models/parameters/effects.hpp"
#include "models/parameters/parameters.hpp"
#include "models/reach.hpp"

namespace lrmsim {

struct VerifyNoise;

/// What a workload will ask of the cells.
struct Exposure {
  double wear = 0;
  double hours = 0;  ///< At the reference temperature.
  double highest_v = 0;
  bool tops_up = false;  ///< Cells get more charge after they have aged.
  double lowest_v = 0;   ///< The erased mean; DeviceSettings::check fills it in.
};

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

/// Reads and verifies draw their noise from separate streams, so that looking at the cells does not
/// change how they are programmed.
enum class Sensing { kRead, kVerify };

/// A moment to come.
struct Horizon {
  double hours = 0;       ///< As Cells::hours will then be.
  double more_reads = 0;  ///< Of the block, from now until then.
};

/// The hooks that a block calls only on the mechanisms that override them.
enum class Hook { kWearOut, kScaleSteps, kGaining, kInjected, kWasRead, kDrift, kAddNoise, kCount };

/// One physical effect. A configured instance is the prototype, and each block works on a copy.
/// Derive from Cloneable, and override the hooks that the effect needs.
class Mechanism {
 public:
  /// What a mechanism says of itself, once its keys are read.
  struct Traits {
    Reach reach;
    /// The stresses that it feels and needs, so that a study is warned of a setting without effect.
    std::vector<Response> responses{};
    bool active = true;  ///< False if the keys leave nothing to simulate.
    /// If wear follows the charge: the injected volts that count as one cycle.
    std::optional<double> cycle_v{};
    /// Of the columns' sense amplifiers. The block applies it, even if nothing else is active.
    double offset_sigma_v = 0;

    bool feels(Stress stress) const {
      return std::ranges::any_of(responses,
                                 [&](const Response& one) { return (one.feels & stress) != 0; });
    }
  };

  virtual ~Mechanism() = default;
  virtual std::unique_ptr<Mechanism> clone() const = 0;
  virtual bool overrides(Hook hook) const = 0;

  // Before a study runs.
  virtual void declare(Parameters& /*parameters*/) {}
  /// The parameters that mean nothing to a block of one word line.
  virtual void declare_across_lines(Parameters& /*parameters*/) {}
  virtual Traits traits() const = 0;
  /// Throws InputError if the model does not cover the exposure.
  virtual void check(const Exposure& /*exposure*/) const {}

  // The physics. A block calls these for a batch of cells, in the order of their life.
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
  /// Adds noise to one sensing of each cell from `first` on.
  virtual void add_noise(const Cells& /*cells*/, Sensing /*sensing*/, std::size_t /*first*/,
                         std::span<float> /*volts*/) {}

  // The same physics, for the methods that do not follow every cell.
  /// Does to a distribution what the hooks above do to cells; it is called at both of the mixture's
  /// stages. If it returns false, `lrmsim fit` must simulate.
  virtual bool integrate(const History& history, Mixture& mixture) const = 0;
  /// The draws that the rare-error estimator must bias, or InputError if it cannot.
  virtual std::vector<RareDraw> rare_draws() const {
    throw InputError("its random numbers cannot be biased");
  }
  /// Required with `drift`. Adds to `bounds` the furthest that it can move each of those cells from
  /// now to the horizon, if the cell gains no charge. A read skips the cells that cannot matter.
  virtual void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                           std::span<float> /*bounds*/) const {}
  /// Required with `add_noise`: what that draws, for trains of pulses and for skipped cells.
  virtual VerifyNoise* noise() { return nullptr; }
  /// If `injected` moves the very cells that were pulsed: sets moves[i] to what it would give cell
  /// first + cells[i] after gain[i], and returns true.
  virtual bool foresee(std::size_t /*first*/, std::span<const std::uint32_t> /*cells*/,
                       const float* /*gain*/, float* /*moves*/) const {
    return false;
  }

 protected:
  /// For a `bound_drift` that knows no bound. Every read then works out every cell.
  static void no_bound(std::span<float> bounds) { std::ranges::fill(bounds, 1e30F); }
};

/// Gives `Derived` its clone() and overrides().
template <class Derived, class Base = Mechanism>
class Cloneable : public Base {
 public:
  using Base::Base;
  std::unique_ptr<Mechanism> clone() const override {
    static_assert(!is_own(&Derived::drift) || is_own(&Derived::bound_drift),
                  "say in bound_drift how far a cell can drift, or call no_bound there");
    static_assert(!is_own(&Derived::add_noise) || is_own(&Derived::noise),
                  "say in noise() what add_noise draws");
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }

  bool overrides(Hook hook) const override {
    const std::array own{is_own(&Derived::wear_out), is_own(&Derived::scale_steps),
                         is_own(&Derived::gaining),  is_own(&Derived::injected),
                         is_own(&Derived::was_read), is_own(&Derived::drift),
                         is_own(&Derived::add_noise)};
    return own[static_cast<std::size_t>(hook)];
  }

 private:
  /// A pointer to a member has the type of the class that last declared it.
  template <class Function, class Class>
  static constexpr bool is_own(Function Class::* /*member*/) {
    return !std::is_same_v<Class, Mechanism>;
  }
};

}  // namespace lrmsim
