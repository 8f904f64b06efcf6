#include <fmt/core.h>
#include <unistd.h>

#include "sim/cli/commands.hpp"
#include "sim/job/job.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/terminal.hpp"

namespace lrmsim {

int fit_command(CommandLine line) {
  const Usage usage{
      "fit CONFIG --data FILE --out DIR [FLAGS]",
      "Varies the keys in CONFIG's fit.free until the model matches your measurements.",
      {{"data", "FILE", "A CSV file of error rates or states' voltages, or a retention table"},
       {"out", "DIR", "Where to write device.yaml, the fit's tables and report.html"},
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
  request.threads = threads_for(quiet_study_of(*arguments), *arguments);

  const bool quiet = arguments->has("quiet");
  std::string account;
  if (!quiet) {
    request.on_account = [&](const std::vector<std::string>& sentences) {
      for (const std::string& sentence : sentences) account += masked(sentence) + '\n';
      fmt::print(stderr, "{}\n", account);
    };
  }
  FitOutcome outcome;
  {
    ProgressLine bar;
    if (!quiet) request.on_progress = std::ref(bar);
    outcome = fit_into(folder, arguments->has("overwrite"), request);
  }
  if (!quiet) {
    // The summary has the account too, and one screen need not show it twice.
    const std::size_t again = outcome.summary.find(account);
    if (again != std::string::npos && isatty(STDOUT_FILENO) == 1 && isatty(STDERR_FILENO) == 1)
      outcome.summary.erase(again, account.size());
    fmt::print("{}The device and the report are in {}\n", outcome.summary, masked(folder.string()));
    std::fflush(stdout);
  }
  for (const std::string& warning : outcome.warnings) print_notice("warning: " + masked(warning));
  return kDone;
}

}  // namespace lrmsim
