#pragma once

#include <memory>
#include <type_traits>

#include "models/hooks/analysis_hooks.hpp"
#include "models/hooks/charge_hooks.hpp"
#include "models/hooks/sensing_hooks.hpp"
#include "models/hooks/setting_hooks.hpp"

namespace lrmsim {

/// The hooks that a counter reaches for every push. A block calls them only where they do
/// something.
enum class Hook { kScaleSteps, kGaining, kInjected, kWasRead, kDrift, kAddNoise, kCount };

/// One physical effect. A configured instance is the prototype, and each block works on a copy. A
/// mechanism overrides the hooks that it needs.
class Mechanism : public ChargeHooks,
                  public SensingHooks,
                  public SettingHooks,
                  public AnalysisHooks {
 public:
  virtual std::unique_ptr<Mechanism> clone() const = 0;
  virtual bool overrides(Hook hook) const = 0;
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
