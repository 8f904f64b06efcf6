#include "sim/job/fit_into.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>

#include "core/input_error.hpp"
#include "sim/fit/fit_files.hpp"
#include "sim/output/terminal.hpp"
#include "sim/report/report.hpp"

namespace lrmsim {

FitOutcome fit_into(const std::filesystem::path& folder, bool overwrite,
                    const fit::Request& request) {
  fit::check_folder(folder, overwrite, std::array{request.config, request.data});
  const fit::Result result = fit::fit_device(request);
  const fit::Assessment assessment = fit::assess(result);

  FitOutcome outcome;
  outcome.summary = fmt::format("{}{}\n{}\n", heading(result.name), aligned(assessment.constants),
                                aligned(assessment.errors));
  for (const std::string& sentence : assessment.sentences)
    outcome.summary += masked(sentence) + '\n';
  outcome.warnings = result.warnings;
  if (!assessment.complaint.empty()) outcome.warnings.push_back(assessment.complaint);

  const nlohmann::json record{{"name", result.name},
                              {"hold_out", request.hold_out},
                              {"misses", assessment.errors},
                              {"remarks", assessment.sentences},
                              {"warnings", outcome.warnings}};
  fit::write_fit(folder, result, assessment,
                 record.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n');
  try {
    write_report({&folder, 1}, folder / "report.html");
  } catch (const InputError& error) {
    outcome.warnings.push_back(fmt::format("no report was written: {}", error.what()));
  }
  return outcome;
}

}  // namespace lrmsim
