#pragma once

#include "sim/fit/assessment.hpp"

namespace lrmsim::fit {

/// A page without scripts: the verdict, measurements against predictions, and the constants.
std::string report_html(const Result& result, const Assessment& assessment);

}  // namespace lrmsim::fit
