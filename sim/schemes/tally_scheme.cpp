#include "sim/schemes/tally_scheme.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/schemes/tally_counter.hpp"

namespace lrmsim {
namespace {

/// Evenly from the erased cells to the ceiling, but no closer than one pulse could jump.
std::vector<double> even_levels(const DeviceSettings& device, std::size_t count) {
  const double floor = device.erased_top_v();
  const double gap = std::max((device.max_v - floor) / static_cast<double>(count), device.step_v);
  std::vector<double> levels(count);
  for (std::size_t i = 0; i < count; ++i) levels[i] = floor + gap * static_cast<double>(i + 1);
  return levels;
}

/// In the middle of the gaps between the levels as they are written.
std::vector<double> middle_thresholds(const DeviceSettings& device,
                                      std::span<const double> verify_v) {
  const bool lands_exactly = device.erase_sigma_v == 0 && device.step_sigma_v == 0;
  std::vector<double> thresholds;
  double top = device.erased_top_v();
  for (double bottom : verify_v) {
    if (lands_exactly) {
      const double pulses = (bottom - device.erase_mean_v) / device.step_v;
      bottom = std::min(
          device.erase_mean_v + std::ceil(pulses * (1 - kVoltagePrecision)) * device.step_v,
          device.max_v);
    }
    thresholds.push_back((std::min(top, bottom) + bottom) / 2);
    top = lands_exactly ? bottom : bottom + device.step_v;
  }
  return thresholds;
}

}  // namespace

void TallyScheme::declare(Parameters& p, Use /*use*/, const DeviceSettings& /*device*/) {
  p.whole({"n", "Cells in all, those of the base included.", kRequired}, n_, 2, 65536);
  p.whole({"levels", "Levels of a counting cell."}, levels_, 2, 16);
  p.whole({"base_cells", "Cells that count the erases, a bit each; `auto` is n / 4, from 1 to 24."},
          base_cells_, 1, 40, "auto");
  p.numbers({"verify_v", "The levels above the erased one; `auto` spreads them over the window."},
            verify_v_, kAnyVoltage, "auto");
  p.numbers({"read_v", "The thresholds between the levels; `auto` is the middle of each gap."},
            read_v_, kAnyVoltage, "auto");
  p.check("base_cells", [&] {
    if (base_cells_.value_or(0) < n_) return;
    throw InputError(fmt::format("no cell is left to count; give fewer than n, {}", n_));
  });
  const auto check_length = [&](std::string_view key, const std::vector<double>& list) {
    p.check(key, [&] {
      if (list.empty() || list.size() + 1 == levels_) return;
      throw InputError(fmt::format("{} levels need {} voltages; change this list or `levels`",
                                   levels_, levels_ - 1));
    });
  };
  check_length("verify_v", verify_v_);
  check_length("read_v", read_v_);
}

void TallyScheme::review(Parameters& p, const DeviceSettings& device) const {
  review_pulses(p, device, verify_v_);
  review_levels(p, false, false);
  for (const char* const key : {"step_v", "settings", "offset_v"}) {
    p.idle(std::string("device.ladder.") + key, "a tally has thresholds of its own; remove it");
  }
}

std::unique_ptr<Counter> TallyScheme::counter(const DeviceSettings& device) const {
  const std::vector<double> verify_v =
      verify_v_.empty() ? even_levels(device, levels_ - 1) : verify_v_;
  constexpr std::uint64_t kAmpleBase = 24;  // More erases than any flash survives.
  return std::make_unique<TallyCounter>(
      n_, base_cells_.value_or(std::clamp<std::uint64_t>(n_ / 4, 1, kAmpleBase)), verify_v,
      read_v_.empty() ? middle_thresholds(device, verify_v) : read_v_, !device.ladder.exact());
}

}  // namespace lrmsim
