#pragma once

#include <string>
#include <vector>

#include "sim/fit/fit.hpp"

namespace lrmsim::fit {

/// Tables and sentences on how well a fit did, for the terminal and for the report.
struct Assessment {
  using Table = std::vector<std::vector<std::string>>;  ///< The first row is the header.

  Table constants;
  /// The errors on the fitted and the held-out rows, the latter beside two plain rivals.
  Table errors;
  std::vector<std::string> sentences;
  std::string faults;     ///< Set if the fit is poor.
  std::string complaint;  ///< The same as a sentence, with the cure.
};

Assessment assess(const Result& result);

}  // namespace lrmsim::fit
