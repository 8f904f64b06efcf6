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
    // What was measured changes no figure, and an earlier version wrote fewer such keys.
    return within(other.path, "device") && !within(other.path, "device.measured") &&
           other.node == nullptr && !other.text.empty();
  });
}

Study::Warning warning_of(const Remark& remark, bool is_in_notes = false) {
  return {placed(*remark.node, remark.path, remark.text), remark_line(remark), is_in_notes};
}

}  // namespace

std::string remark_line(const Remark& remark) {
  return remark.path.empty() ? remark.text : remark.path + ": " + remark.text;
}

void Warnings::add(const Reading& reading) {
  ++points_;
  for (const Setting& setting : reading.settings) {
    if (setting.node == nullptr) continue;
    Use& use = uses_[setting.path];
    const auto idle = std::ranges::find_if(
        reading.idle, [&](const Remark& remark) { return within(setting.path, remark.path); });
    if (is_overruled_preset(setting, reading)) {
      add_idle({setting.path,
                "has no effect, since the study gives every key of the device itself; remove "
                "those that the chip should supply",
                setting.node});
    } else if (idle == reading.idle.end()) {
      use.has_effect = true;
    } else if (use.idle_path.empty() && !setting.is_default) {
      use.idle_path = idle->path;
      use.warning = warning_of({idle->path, "has no effect, since " + idle->text, setting.node});
    }
  }
  std::map<std::string_view, std::size_t> earlier;
  for (const Remark& remark : reading.warnings) {
    Doubt& doubt = doubts_[{remark.path, earlier[remark.path]++}];
    if (doubt.points++ == 0) doubt.warning = warning_of(remark, true);
  }
}

void Warnings::add_idle(const Remark& remark) {
  Use& use = uses_[remark.path];
  use.idle_path = remark.path;
  use.warning = warning_of(remark);
}

std::vector<Study::Warning> Warnings::all() const {
  std::vector<Study::Warning> found;
  std::set<std::string> said;
  for (const auto& [path, use] : uses_) {
    if (use.has_effect || use.idle_path.empty()) continue;
    if (said.insert(use.idle_path).second) found.push_back(use.warning);
  }
  for (const auto& [key, doubt] : doubts_) {
    Study::Warning& warning = found.emplace_back(doubt.warning);
    if (doubt.points == points_) continue;
    const std::string share = fmt::format(" (at {} of {} points)", doubt.points, points_);
    warning.placed += share;
    warning.plain += share;
  }
  return found;
}

std::vector<std::string> Warnings::lines() const {
  std::vector<std::string> lines;
  for (Study::Warning& warning : all()) lines.push_back(std::move(warning.placed));
  return lines;
}

}  // namespace lrmsim::config
