#include <fmt/core.h>

#include "sim/cli/commands.hpp"
#include "sim/job/job.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/machine.hpp"

namespace lrmsim {

void print_notice(const std::string& sentence) { fmt::print(stderr, "lrmsim: {}\n", sentence); }

std::vector<std::string> overrides_of(const Arguments& arguments) {
  std::vector<std::string> overrides = arguments.all("set");
  if (arguments.has("seed")) overrides.push_back("seed=" + arguments.text("seed"));
  return overrides;
}

Study quiet_study_of(const Arguments& arguments) {
  return load_study(arguments.words().front(), overrides_of(arguments));
}

Study study_of(const Arguments& arguments) {
  Study study = quiet_study_of(arguments);
  for (const std::string& warning : study.warnings) print_notice("warning: " + masked(warning));
  return study;
}

std::optional<std::size_t> wanted_threads(const Arguments& arguments) {
  if (!arguments.has("threads")) return std::nullopt;
  return arguments.whole("threads", 1, kMostThreads);
}

std::size_t threads_for(const Study& study, const Arguments& arguments) {
  return threads_within_memory(study, wanted_threads(arguments), print_notice);
}

}  // namespace lrmsim
