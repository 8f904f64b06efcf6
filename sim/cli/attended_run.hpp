#pragma once

#include "sim/cli/arguments.hpp"
#include "sim/job/fill_folder.hpp"

namespace lrmsim {

/// What `run` and `merge` do once their input is accepted: fills the folder with an eye on signals,
/// shows progress, and prints the summary.
ExitStatus attend_run(const ResultFolder& folder, const Study& study, const Start& start,
                      RunSetup setup, bool quiet);

}  // namespace lrmsim
