#pragma once

#include <vector>

#include "models/parameters/parameters.hpp"

namespace lrmsim {

inline constexpr std::size_t kMostLevels = 16;

/// How a chip stores data as it is sold.
struct Levels {
  enum class Pages { kReflected, kTwoThreeTwo };

  std::vector<double> verify_v;  ///< Empty if it has no usual levels.
  std::vector<double> read_v;    ///< Empty for the optimal ones.
  Pages pages = Pages::kReflected;

  /// Declares the section `levels`.
  void declare(Parameters& parameters);
  /// Declares just the two lists, and checks them.
  void declare_voltages(Parameters& parameters, Key verify, std::string_view no_levels);

  /// For each threshold, the page whose bit changes there, from 0.
  std::vector<std::size_t> page_of_thresholds() const;
};

}  // namespace lrmsim
