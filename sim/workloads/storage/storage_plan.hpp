#pragma once

#include <optional>
#include <vector>

#include "sim/engine/flash.hpp"
#include "sim/schemes/scheme.hpp"
#include "sim/schemes/word_format.hpp"
#include "sim/workloads/storage/ecc.hpp"

namespace lrmsim {

struct Phase {
  Duration duration{};
  std::optional<double> temperature_c;
  std::uint64_t reads = 0;
};

/// What one storage trial does: write random words over a block, age it, and read it once.
struct StoragePlan {
  static constexpr Use kUse = Use::kStorage;

  std::uint64_t cells_asked = 65536;
  std::uint64_t most_lines = 16;
  bool leave_out_last_line = false;
  std::vector<Phase> phases;
  std::uint64_t raw_trials = 0;
  std::vector<double> soft_offsets_v;
  Ecc ecc;
  Timing timing;

  // Set by `complete`.
  DeviceSettings device;
  std::shared_ptr<const WordFormat> format;
  std::size_t words = 0;
  std::size_t words_per_line = 0;  ///< The last word line may hold fewer.

  /// Set when the plan is prepared, if the scheme does not fit: the ceiling that it would need.
  std::optional<double> needed_v;

  // As point.cpp asks of every plan.
  void choose(std::size_t /*kind*/, std::uint64_t /*trials*/) {}
  void declare(Parameters& parameters);
  void declare_device(Parameters& parameters) { timing.declare(parameters, false); }
  void declare_sections(Parameters& parameters);
  void complete(Parameters& parameters, const DeviceSettings& settings,
                const std::shared_ptr<const Scheme>& scheme);

  /// The voltage that the scheme needs, if it does not fit on that device. It fits if its deepest
  /// word mostly does; where that only sometimes fails, it is an error.
  std::optional<double> voltage_missing(const DeviceSettings& on) const;

  /// The age at the read, as time at the reference temperature.
  double aged_hours() const;
  double reads() const;

  std::size_t cells() const { return words * format->shape().cells; }
  std::size_t per_line() const { return words_per_line * format->shape().cells; }
  std::size_t lines() const { return (words + words_per_line - 1) / words_per_line; }
  /// The first so many words have a neighbour on the next word line.
  std::size_t inner_words() const { return words - words_per_line; }
  /// The first so many words count in the results.
  std::size_t scored_words() const { return leave_out_last_line ? inner_words() : words; }
  std::size_t scored_cells() const { return scored_words() * format->shape().cells; }

  /// The same with as many word lines, and about this many cells.
  StoragePlan resized(std::size_t cells) const;
};

}  // namespace lrmsim
