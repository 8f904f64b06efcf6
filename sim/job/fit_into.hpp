#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "sim/fit/fit.hpp"

namespace lrmsim {

struct FitOutcome {
  std::string summary;  ///< The constants, the errors and what they mean, for a terminal.
  std::vector<std::string> warnings;
};

/// Fits a device and writes its files, for the program and the library alike.
FitOutcome fit_into(const std::filesystem::path& folder, bool overwrite,
                    const fit::Request& request);

}  // namespace lrmsim
