#include "sim/job/fit_into.hpp"

#include <fmt/core.h>

#include <array>

#include "sim/fit/fit_files.hpp"
#include "sim/output/terminal.hpp"

namespace lrmsim {

FitOutcome fit_into(const std::filesystem::path& folder, bool overwrite,
                    const fit::Request& request) {
  fit::check_folder(folder, overwrite, std::array{request.config, request.data});
  const fit::Result result = fit::fit_device(request);
  const fit::Assessment assessment = fit::assess(result);
  fit::write_fit(folder, result, assessment);

  FitOutcome outcome;
  outcome.summary = fmt::format("{}{}\n{}\n", heading(result.name), aligned(assessment.constants),
                                aligned(assessment.errors));
  for (const std::string& sentence : assessment.sentences)
    outcome.summary += masked(sentence) + '\n';
  outcome.warnings = result.warnings;
  if (!assessment.complaint.empty()) outcome.warnings.push_back(assessment.complaint);
  return outcome;
}

}  // namespace lrmsim
