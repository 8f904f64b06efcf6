#pragma once

#include <optional>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

/// The policies of a counter's controller.
struct ControllerSettings {
  enum class Mode { kTracking, kMemoryless };
  enum class Layout { kOneBlock, kTwoBlocks };

  Mode mode = Mode::kTracking;
  Layout layout = Layout::kOneBlock;
  std::optional<double> flag_v;
  std::uint64_t rereads = 0;
  std::uint64_t votes = 1;
  bool repair = false;
  std::optional<Duration> scrub_every;
  std::optional<double> scrub_margin_v;

  void declare(Parameters& parameters);

  bool memoryless() const { return mode == Mode::kMemoryless; }
  bool two_blocks() const { return layout == Layout::kTwoBlocks; }
  bool scrubs() const { return scrub_every || scrub_margin_v; }
};

}  // namespace lrmsim
