#include <fmt/core.h>
#include <unistd.h>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "sim/check/comparison.hpp"
#include "sim/cli/commands.hpp"
#include "sim/io/file.hpp"
#include "sim/output/progress_bar.hpp"
#include "sim/output/summary.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/runner.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

const Usage kCheckUsage{
    "check CONFIG --baseline DIR [FLAGS]",
    "Runs a study, and tests each metric against an earlier run. Exits with 1 if any has moved.",
    {{"baseline", "DIR", "The earlier run's folder"},
     kSetFlag,
     kSeedFlag,
     kThreadsFlag,
     {"false-alarm", "RATE", "How often an unchanged study may fail; 0.01 by default"},
     {"exact", "", "Require the same figures, as the same seed and version give"},
     {"junit", "FILE", "Also write the outcome as JUnit XML"}},
    1,
    1,
    "lrmsim check configs/counter.yaml --baseline results/counter --seed 2"};

CheckRules rules_of(const Arguments& arguments) {
  CheckRules rules{.exact = arguments.has("exact")};
  if (!arguments.has("false-alarm")) return rules;
  if (rules.exact) throw InputError("--false-alarm has no effect with --exact; keep one");
  const std::string& text = arguments.text("false-alarm");
  try {
    rules.false_alarm_rate = parse_number(text);
    if (rules.false_alarm_rate >= 1e-9 && rules.false_alarm_rate <= 0.5) return rules;
  } catch (const InputError&) {
    // The message below gives the cure for this flag.
  }
  throw InputError(
      fmt::format("--false-alarm is {}; give a fraction from 1e-9 to 0.5", in_quotes(text)));
}

/// A report may replace an earlier one, but no other file.
void require_place_for_report(const fs::path& file) {
  if (fs::exists(file)) {
    if (fs::is_regular_file(file)) {
      const std::string text = read_whole(file);
      if (text.empty() || text.find("<testsuite") != std::string::npos) return;
    }
    throw InputError(fmt::format(
        "--junit {} is there already, and is no JUnit report; name another", file.string()));
  }
  fs::path folder = fs::absolute(file);
  while (!fs::exists(folder)) folder = folder.parent_path();
  if (!fs::is_directory(folder) || access(folder.c_str(), W_OK) != 0) {
    throw InputError(fmt::format("--junit {} cannot be written; name another", file.string()));
  }
}

std::optional<ResultSet> run_with_progress(const Study& study, std::size_t threads) {
  catch_signals();
  ProgressLine line;
  return run_for_results(
      study, {.threads = threads, .on_progress = progress_in_words(study, std::ref(line))});
}

}  // namespace

int check_command(CommandLine line) {
  const std::optional<Arguments> arguments = Arguments::parse(kCheckUsage, line);
  if (!arguments) return kDone;
  CheckRules rules = rules_of(*arguments);
  const Study study = quiet_study_of(*arguments);
  std::vector<std::string> warnings;
  for (const Study::Warning& warning : study.remarks) {
    warnings.push_back(warning.plain);
    // The outcome gives the others, with the points that they concern.
    if (!warning.is_in_notes) print_notice("warning: " + masked(warning.placed));
  }
  rules.watched = headline_metrics(study);
  const ResultSet baseline = read_results(arguments->text("baseline"));
  if (arguments->has("junit")) require_place_for_report(arguments->text("junit"));

  const std::optional<ResultSet> run = run_with_progress(study, threads_for(study, *arguments));
  if (!run) return kInterrupted;
  const std::vector<CheckOutcome> verdicts = compare(baseline, *run, rules, &study);
  if (interrupt_requested()) return kInterrupted;
  fmt::print(stderr, "{}", describe_blind_spots(verdicts));
  fmt::print("{}", describe_check(verdicts, rules));
  if (arguments->has("junit")) {
    const fs::path file = fs::absolute(arguments->text("junit"));
    fs::create_directories(file.parent_path());
    write_whole(file, junit_xml(study.name.empty() ? arguments->words()[0] : study.name, verdicts,
                                warnings));
  }
  return count(verdicts, CheckOutcome::kFailed) > 0 ? kFaultFound : kDone;
}

}  // namespace lrmsim
