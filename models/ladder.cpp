#include "models/ladder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/device_settings.hpp"

namespace lrmsim {

void Ladder::declare(Parameters& p, const DeviceSettings& device) {
  p.section({"ladder", "How a read compares the cells of a rank scheme."}, [&] {
    p.choice({"model",
              "`none`: exactly. `even`: through thresholds that span the window. `retry`: through "
              "the chip's own thresholds, at each of its read-retry settings."},
             model_, {"none", "even", "retry"});
    p.when(model_ != Model::kNone, "device.ladder.model: even or retry", [&] {
      p.number({"step_v", "From one read level or setting to the next."}, step_v_, {1e-4, 100});
      p.when(model_ == Model::kRetry, "device.ladder.model: retry", [&] {
        p.whole({"settings", "The read-retry settings."}, settings_, 1, 256);
        p.number({"offset_v", "Their middle, from device.levels.read_v."}, offset_v_, kAnyVoltage);
      });
      p.check(model_ == Model::kRetry ? "model" : "step_v", [&] { place_read_levels(device); });
    });
  });
}

void Ladder::place_read_levels(const DeviceSettings& device) {
  constexpr double kMostReadLevels = 65536;
  if (model_ == Model::kRetry) {
    if (device.levels.read_v.empty()) {
      throw InputError("read retry moves fixed thresholds; give device.levels.read_v, or use even");
    }
    for (const double threshold : device.levels.read_v) {
      for (std::uint64_t i = 0; i < settings_; ++i) {
        const double steps = static_cast<double>(i) - static_cast<double>(settings_ - 1) / 2;
        read_levels_.push_back(static_cast<float>(threshold + offset_v_ + steps * step_v_));
      }
    }
    std::ranges::sort(read_levels_);
    return;
  }
  // Half a step off the erased cells, so that cells on whole steps never lie on a read level.
  const double bottom = 2 * device.erase_mean_v - device.erased_top_v();
  const double count = std::ceil((device.max_v - bottom) / step_v_);
  if (count > kMostReadLevels) {
    throw InputError(
        fmt::format("the window would take {} read levels, and {} is the most; raise it", count,
                    kMostReadLevels));
  }
  for (int i = 0; i < count; ++i)
    read_levels_.push_back(static_cast<float>(bottom + (i + 0.5) * step_v_));
}

std::span<const float> Ladder::read(std::span<const float> volts,
                                    std::vector<float>& scratch) const {
  if (exact()) return volts;
  scratch.resize(volts.size());
  const auto step = static_cast<float>(step_v_);
  if (model_ == Model::kRetry) {
    quantize(scratch, volts.data(), read_levels_);
    for (float& read_levels : scratch) read_levels *= step;
    return scratch;
  }
  const float below = read_levels_.front() - step;
  const auto most = static_cast<float>(read_levels_.size());
  // Apart, and with plain comparisons, both loops are vectorised.
  for (std::size_t i = 0; i < volts.size(); ++i) {
    const float steps = (volts[i] - below) / step;
    const float capped = steps < most ? steps : most;
    scratch[i] = capped > 0 ? capped : 0;
  }
  for (float& steps : scratch) steps = static_cast<float>(static_cast<int>(steps)) * step;
  return scratch;
}

void Ladder::round_down(std::span<float> volts) const {
  if (exact()) return;
  std::vector<float> heights;
  read(volts, heights);
  for (std::size_t i = 0; i < volts.size(); ++i) {
    const auto under = static_cast<std::size_t>(std::lround(heights[i] / step_v_));
    volts[i] = under > 0 ? read_levels_[under - 1] : read_levels_[0] - static_cast<float>(step_v_);
  }
}

}  // namespace lrmsim
