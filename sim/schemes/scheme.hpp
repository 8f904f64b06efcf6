#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "models/device_settings.hpp"

namespace lrmsim {

class Counter;
class WordFormat;

enum class Use { kStorage, kCounter };

/// Two numbers that place a whole list of levels, so that a sweep or a search can move them.
struct LevelSpan {
  std::optional<double> lowest_v;
  std::optional<double> highest_v;

  void declare(Parameters& parameters);
  bool given() const { return lowest_v || highest_v; }
  /// The key to blame for an error of `stretch`.
  std::string_view key() const { return lowest_v ? "lowest_verify_v" : "highest_verify_v"; }
  /// Moves the ends of the list, and keeps the proportions of its gaps.
  void stretch(std::vector<double>& verify_v) const;
};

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
  virtual void declare(Parameters& parameters, Use use, const DeviceSettings& device) = 0;

  virtual std::shared_ptr<const WordFormat> format(const DeviceSettings& device) const;
  /// A counter at 0.
  virtual std::unique_ptr<Counter> counter(const DeviceSettings& device) const;
  virtual std::vector<Alternative> alternatives() const { return {}; }
  /// If the scheme tunes itself: the same without that, named by the key that asks for it. A
  /// counter is warned if that does better.
  virtual std::optional<Alternative> untuned() const { return std::nullopt; }
  /// Warns of settings, its own or the device's, that will mislead or have no effect.
  virtual void review(Parameters& parameters, const DeviceSettings& device) const = 0;

 protected:
  /// Warns if one pulse can carry a cell from under one of these levels to past the next.
  static void review_pulses(Parameters& parameters, const DeviceSettings& device,
                            std::span<const double> levels);
  /// For ranks that are written by margins, and so may lie anywhere.
  static void review_ladder(Parameters& parameters, const DeviceSettings& device);
  /// For a scheme that has no use for the chip's pages, and perhaps none for its levels.
  static void review_levels(Parameters& parameters, bool uses_verify, bool uses_read);
};

std::shared_ptr<Scheme> make_lrm_scheme();
std::shared_ptr<Scheme> make_rm_scheme();
std::shared_ptr<Scheme> make_tally_scheme();
std::shared_ptr<Scheme> make_threshold_scheme();

/// Declares the section `scheme`.
std::shared_ptr<const Scheme> declare_scheme(Parameters& parameters, Use use,
                                             const DeviceSettings& device);

}  // namespace lrmsim
