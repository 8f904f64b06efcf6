#pragma once

#include <span>
#include <string_view>

namespace lrmsim {

struct Preset {
  std::string_view name;
  std::string_view yaml;
};

/// The files of configs/presets, which CMake builds in. The default comes first.
std::span<const Preset> presets();

}  // namespace lrmsim
