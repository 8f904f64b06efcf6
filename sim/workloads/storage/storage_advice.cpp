#include "sim/workloads/storage/storage_advice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/workloads/headroom.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim {

std::optional<double> voltage_missing(const StoragePlan& plan) {
  const std::vector<float> word = plan.format->deepest();
  const std::vector<double> asked =
      voltages_asked(plan.device, [&](const DeviceSettings& device, Stream stream) {
        Block block(device, word.size(), word.size(), stream);
        return plan.format->write(block, 0, word).highest_target_v;
      });
  if (asked[asked.size() / 2] <= plan.device.reach_v()) return std::nullopt;
  return asked.back();
}

std::string advice_on_fit(const StoragePlan& plan) {
  const std::string change = finer_pulses(plan.device, [&](const DeviceSettings& device) {
    StoragePlan other = plan;
    other.device = device;
    return !voltage_missing(other);
  });
  return change.empty() ? std::string(kNothingFits) : "; it fits with " + change;
}

std::string note_on_last_line(const StoragePlan& plan, const Moments& all, const Moments& inner) {
  constexpr double kNotable = 0.1;
  constexpr double kEnoughErrors = 100;
  if (plan.leave_out_last_line || plan.most_lines == 1 || !plan.device.reach.earlier_line)
    return "";
  const double share = static_cast<double>(plan.words_per_line) / static_cast<double>(plan.words);
  const bool moves_rate = all.x >= kEnoughErrors && inner.y > 0 &&
                          std::abs(inner.x / inner.y / (all.x / all.y) - 1) > kNotable;
  if (share <= kNotable && !moves_rate) return "";
  return fmt::format(
      "{:.0f}% of its words have no next word line to couple to them, so its rates depend on the "
      "trial's size; {}",
      100 * share,
      plan.lines() == 1 ? "raise workload.cells" : "set workload.last_word_line: left_out");
}

}  // namespace lrmsim
