#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "sim/solve/crossing.hpp"

namespace lrmsim {

/// About how many values the pilot tries, and how many it then picks.
inline constexpr double kUsualPilotValues = 15;
inline constexpr double kUsualChosenValues = 6;

/// The values of the key at which a point's trials run.
struct Pilot {
  std::vector<double> values;  ///< Rising.
  double centre = 0;           ///< Its own guess at the answer.
  bool crossed = false;
  std::string note{};  ///< On further crossings.
  Course course = Course::kLevel;
};

/// Searches the range with the first `trials` trials at each value. It knows nothing of the point's
/// own number of trials, so that a run can be resumed with more.
Pilot run_pilot(const Goal& goal, const Variants& variants, std::uint64_t seed,
                std::uint64_t trials);

}  // namespace lrmsim
