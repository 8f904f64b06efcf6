#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/input_error.hpp"
#include "models/cells.hpp"
#include "models/effects.hpp"
#include "models/mixture.hpp"
#include "models/parameters.hpp"

namespace lrmsim {

struct VerifyNoise;

/// Reads and verifies draw their noise from separate streams, so that looking at the cells does not
/// change how they are programmed.
enum class Sensing { kRead, kVerify };

/// One train of pulses on cells `first` and on, which share a word line.
struct Injection {
  std::size_t first = 0;
  std::span<const float> gain;    ///< Volts, per cell.
  std::span<const float> pulses;  ///< Per cell; a cell that has verified sits out the rest.
};

/// Moves cells that were not the target of a pulse.
class Bystanders {
 public:
  /// Lowers `gain` where it would pass the ceiling.
  virtual void raise(std::size_t first, std::span<float> gain) = 0;

 protected:
  ~Bystanders() = default;
};

/// A random number that can push a cell into a rare error: the cell's own, or a neighbour's.
struct RareDraw {
  std::string_view name;
  Distribution distribution = Distribution::kNormal;
  bool per_read = false;  ///< Otherwise it is drawn at each erase.
  int line_offset = 0;
  int cell_offset = 0;
  bool linear = true;  ///< The voltage is about linear in it, and it scales no other draw.
};

/// What a workload will ask of the cells.
struct Exposure {
  double wear = 0;
  double hours = 0;  ///< At the reference temperature.
  double highest_v = 0;
  bool tops_up = false;  ///< Cells get more charge after they have aged.
  double lowest_v = 0;   ///< The erased mean; DeviceSettings::check fills it in.
};

/// Whether a mechanism makes all the cells of a word line err together, and if that is through
/// `line_factors` alone.
enum class LineEffect { kNone, kFactor, kOther };

/// A moment to come.
struct Horizon {
  double hours = 0;       ///< As Cells::hours will then be.
  double more_reads = 0;  ///< Of the block, from now until then.
};

/// The noise of a read, as the sum of a Laplace number and a normal one, alike for all cells.
struct NoiseLaw {
  float laplace_v = 0;
  float sigma_v = 0;

  bool operator==(const NoiseLaw&) const = default;
};

/// The hooks that a counter reaches for every push. A block calls them only where they do
/// something.
enum class Hook { kScaleSteps, kGaining, kInjected, kWasRead, kDrift, kAddNoise, kCount };

/// One physical effect. A configured instance is the prototype; each block works on a copy, and
/// calls the hooks below per batch of cells. A mechanism overrides those that it needs.
class Mechanism {
 public:
  virtual ~Mechanism() = default;
  virtual std::unique_ptr<Mechanism> clone() const = 0;
  virtual bool overrides(Hook hook) const = 0;

  virtual void declare(Parameters& /*parameters*/) {}
  /// The parameters that mean nothing to a block of one word line.
  virtual void declare_across_lines(Parameters& /*parameters*/) {}
  /// False if the parameters leave nothing to simulate.
  virtual bool active() const { return true; }
  /// Tells which settings are without effect. The default never has one called so wrongly.
  virtual std::vector<Response> responses() const { return {{.feels = kEveryStress}}; }
  /// Throws InputError if the model does not cover the exposure.
  virtual void check(const Exposure& /*exposure*/) const {}
  /// The draws that the rare-error estimator must steer, or InputError if it cannot.
  virtual std::vector<RareDraw> rare_draws() const {
    throw InputError("its random numbers cannot be steered");
  }
  /// Does to a distribution what the hooks below do to cells; it is called at both of the mixture's
  /// stages. If it returns false, `lrmsim fit` must simulate.
  virtual bool integrate(const History& /*history*/, Mixture& /*mixture*/) const { return false; }
  virtual LineEffect line_effect() const { return LineEffect::kNone; }
  /// Whether `injected` moves cells of the word line that is being programmed.
  virtual bool links_pulse_train() const { return false; }
  /// The wear of one cycle that injects `mean_gain_v` a cell, in standard cycles.
  virtual double cycles_per_write(double /*mean_gain_v*/) const { return 1; }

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
                        Bystanders& /*bystanders*/) {}
  /// If `injected` moves the very cells that were pulsed: sets moves[i] to what it would give cell
  /// first + cells[i] after gain[i], and returns true.
  virtual bool foresee(std::size_t /*first*/, std::span<const std::uint32_t> /*cells*/,
                       const float* /*gain*/, float* /*moves*/) const {
    return false;
  }
  virtual void was_read(const Cells& /*cells*/, double /*reads*/) {}
  /// Moves `volts`, those of the cells from `first` on, from as written to as they are now.
  virtual void drift(const Cells& /*cells*/, std::size_t /*first*/,
                     std::span<float> /*volts*/) const {}
  /// Adds to `bounds` the furthest that `drift` can move each of those cells from now to the
  /// horizon, if it gains no charge. Without a bound, a counter works out its drift at every read.
  virtual void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                           std::span<float> bounds) const {
    std::fill(bounds.begin(), bounds.end(), 1e30F);
  }
  /// Adds what `add_noise` draws to the law, until the next erase. If it returns false, a counter
  /// draws every cell's noise at every read.
  virtual bool describe_noise(NoiseLaw& /*law*/) const { return false; }
  /// Adds noise to one sensing of each cell from `first` on.
  virtual void add_noise(const Cells& /*cells*/, Sensing /*sensing*/, std::size_t /*first*/,
                         std::span<float> /*volts*/) {}
  /// What `add_noise` adds to the verifies of a train of pulses, if anything.
  virtual VerifyNoise* verify_noise() { return nullptr; }
};

/// Gives `Derived` its clone() and overrides().
template <class Derived, class Base = Mechanism>
class Cloneable : public Base {
 public:
  using Base::Base;
  std::unique_ptr<Mechanism> clone() const override {
    return std::make_unique<Derived>(static_cast<const Derived&>(*this));
  }

  bool overrides(Hook hook) const override {
    // A pointer to a member has the type of the class that last declared it.
    const auto differ = []<class A, class B>(A, B) { return !std::is_same_v<A, B>; };
    switch (hook) {
      case Hook::kScaleSteps:
        return differ(&Derived::scale_steps, &Mechanism::scale_steps);
      case Hook::kGaining:
        return differ(&Derived::gaining, &Mechanism::gaining);
      case Hook::kInjected:
        return differ(&Derived::injected, &Mechanism::injected);
      case Hook::kWasRead:
        return differ(&Derived::was_read, &Mechanism::was_read);
      case Hook::kDrift:
        return differ(&Derived::drift, &Mechanism::drift);
      default:
        return differ(&Derived::add_noise, &Mechanism::add_noise);
    }
  }
};

}  // namespace lrmsim
