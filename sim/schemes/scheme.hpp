#pragma once

#include <memory>
#include <string>
#include <vector>

#include "models/device_settings.hpp"

namespace lrmsim {

class Counter;
class WordFormat;

enum class Use { kStorage, kCounter };

/// A way to hold information in cells, as configured. It serves storage, counters, or both; for a
/// use that it does not serve, it throws InputError.
class Scheme {
 public:
  /// A variant of the scheme that may need less voltage.
  struct Alternative {
    std::string change;  ///< As the user would write it.
    std::shared_ptr<const Scheme> scheme;
  };

  virtual ~Scheme() = default;
  virtual void declare(Parameters& parameters, Use use) = 0;

  virtual std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const;
  /// A counter at 0.
  virtual std::unique_ptr<Counter> counter(const DeviceSettings& device) const;
  virtual std::vector<Alternative> alternatives() const { return {}; }
  /// The fixed voltages that the user has cells programmed to, if any.
  virtual std::span<const double> fixed_levels() const { return {}; }

  /// Warns if one pulse can carry a cell from under one level to past the next.
  void check_pulses(Parameters& parameters, const DeviceSettings& device) const;
};

/// Declares the section `scheme`.
std::shared_ptr<const Scheme> declare_scheme(Parameters& parameters, Use use);

}  // namespace lrmsim
