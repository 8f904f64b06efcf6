#include "sim/config/warnings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace lrmsim::config {
namespace {

/// A run's config.yaml spells out every key, so that another preset would change only its name.
bool is_overruled_preset(const Setting& setting, const Reading& reading) {
  if (setting.path != "device.preset" && setting.path != "device.file") return false;
  if (!setting.swept && setting.node->file) return false;
  return std::ranges::none_of(reading.settings, [](const Setting& other) {
    return within(other.path, "device") && other.node == nullptr && !other.text.empty();
  });
}

}  // namespace

void Warnings::add(const Reading& reading) {
  ++points_;
  for (const Setting& setting : reading.settings) {
    if (setting.node == nullptr) continue;
    Use& use = uses_[setting.path];
    const auto idle = std::ranges::find_if(
        reading.idle, [&](const Remark& remark) { return within(setting.path, remark.path); });
    if (is_overruled_preset(setting, reading)) {
      use.idle_path = setting.path;
      use.line = placed(*setting.node, setting.path,
                        "has no effect, since the study gives every key of the device itself; "
                        "remove those that the chip should supply");
    } else if (idle == reading.idle.end()) {
      use.has_effect = true;
    } else if (use.line.empty() && !setting.is_default) {
      use.idle_path = idle->path;
      use.line = placed(*setting.node, idle->path, "has no effect, since " + idle->text);
    }
  }
  for (const Remark& remark : reading.warnings) {
    Doubt& doubt = doubts_[remark.path];
    if (doubt.points++ == 0) doubt.line = placed(*remark.node, remark.path, remark.text);
  }
}

std::vector<std::string> Warnings::lines() const {
  std::vector<std::string> lines;
  std::set<std::string> said;
  for (const auto& [path, use] : uses_) {
    if (use.has_effect || use.line.empty()) continue;
    if (said.insert(use.idle_path).second) lines.push_back(use.line);
  }
  for (const auto& [path, doubt] : doubts_) {
    lines.push_back(doubt.points == points_ ? doubt.line
                                            : fmt::format("{} (at {} of {} points)", doubt.line,
                                                          doubt.points, points_));
  }
  return lines;
}

}  // namespace lrmsim::config
