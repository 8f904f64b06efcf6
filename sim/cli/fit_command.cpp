#include <fmt/core.h>

#include "sim/cli/commands.hpp"
#include "sim/cli/study_flags.hpp"
#include "sim/fit/fit_files.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/terminal.hpp"

namespace lrmsim {

int fit_command(CommandLine line) {
  const Usage usage{
      "fit CONFIG --data FILE --out DIR [FLAGS]",
      "Varies the keys in CONFIG's fit.free until the model matches your measurements.",
      {{"data", "FILE",
        "Error rates or states' voltages, as results.csv has them, or a retention table"},
       {"out", "DIR", "Where to write device.yaml, fit.csv, constants.csv and report.html"},
       {"hold-out", "TEST", "Leave such rows out and predict them, as in 'workload.age>28 d'",
        true},
       kSetFlag,
       kSeedFlag,
       kThreadsFlag,
       kQuietFlag,
       kOverwriteFlag},
      1,
      1,
      "lrmsim fit configs/fits/tlc-3d-li2021.yaml --data configs/data/tlc_3d_li2021.csv --out "
      "chip"};
  const std::optional<Arguments> arguments = Arguments::parse(usage, line);
  if (!arguments) return kDone;
  fit::Request request{arguments->words().front(), overrides_of(*arguments),
                       arguments->text("data"), arguments->all("hold-out")};
  const std::filesystem::path folder = arguments->text("out");
  fit::check_folder(folder, arguments->has("overwrite"), std::array{request.config, request.data});
  request.threads = threads_for(quiet_study_of(*arguments), *arguments);

  const bool quiet = arguments->has("quiet");
  fit::Result result;
  {
    ProgressLine bar;
    if (!quiet)
      request.on_progress = [&](double done, std::string_view work) { bar.show(done, work); };
    result = fit::fit_device(request);
  }
  const fit::Assessment assessment = fit::assess(result);
  fit::write_fit(folder, result, assessment);
  if (!quiet) {
    fmt::print("{}{}\n{}\n", heading(result.name), aligned(assessment.constants),
               aligned(assessment.errors));
    for (const std::string& sentence : assessment.sentences) fmt::print("{}\n", masked(sentence));
    fmt::print("The device and the report are in {}\n", masked(folder.string()));
    std::fflush(stdout);
  }
  for (const std::string& warning : result.warnings)
    fmt::print(stderr, "lrmsim: warning: {}\n", masked(warning));
  if (!assessment.complaint.empty())
    fmt::print(stderr, "lrmsim: warning: {}\n", assessment.complaint);
  return kDone;
}

}  // namespace lrmsim
