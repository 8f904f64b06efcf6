#include "sim/cli/study_flags.hpp"

#include <fmt/core.h>

#include "sim/output/terminal.hpp"
#include "sim/study/machine.hpp"

namespace lrmsim {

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
  for (const std::string& warning : study.warnings) {
    fmt::print(stderr, "lrmsim: warning: {}\n", masked(warning));
  }
  return study;
}

std::optional<std::size_t> wanted_threads(const Arguments& arguments) {
  constexpr std::uint64_t kMostThreads = 4096;
  if (!arguments.has("threads")) return std::nullopt;
  return arguments.whole("threads", 1, kMostThreads);
}

std::size_t threads_for(const Study& study, const Arguments& arguments) {
  const std::optional<std::size_t> wanted = wanted_threads(arguments);
  const std::size_t threads = affordable_threads(study, wanted);
  if (wanted && threads < *wanted) {
    fmt::print(stderr, "lrmsim: memory is enough for only {}\n", counted(threads, "thread"));
  }
  return threads;
}

}  // namespace lrmsim
