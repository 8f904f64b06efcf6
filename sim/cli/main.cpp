#include <fmt/core.h>

#include <cstdio>
#include <string>
#include <vector>

#include "core/input_error.hpp"
#include "core/text/nearest_name.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"
#include "sim/study/machine.hpp"
#include "sim/study/version.hpp"

namespace lrmsim {
namespace {

struct Command {
  std::string name;
  int (*run)(CommandLine);
  std::string summary;
};

const std::vector<Command> kCommands{
    {"run", run_command, "Run a study"},
    {"merge", merge_command, "Join the shards of a study"},
    {"check", check_command, "Test a study against an earlier run"},
    {"fit", fit_command, "Fit the device model to measurements"},
    {"trace", trace_command, "Replay one trial, event by event"},
    {"report", report_command, "Draw results as one HTML page"},
    {"code", code_command, "Work with the Gray codes by themselves"},
    {"init", init_command, "Write a commented starter configuration"},
    {"keys", keys_command, "List every configuration key"},
    {"table", table_command, "Check a retention table against its own rows"},
};

void print_overview(std::FILE* out) {
  fmt::print(out,
             "lrmsim simulates flash memory cell by cell, under rank modulation and its "
             "rivals.\n\nUsage: lrmsim COMMAND ...\n\n");
  for (const Command& command : kCommands) {
    fmt::print(out, "  {:<10} {}\n", command.name, command.summary);
  }
  fmt::print(out,
             "\nEach command has --help; lrmsim --version prints the version.\n\n"
             "Example:\n  lrmsim run configs/counter.yaml\n");
}

int dispatch(CommandLine line) {
  if (line.empty()) {
    print_overview(stderr);
    return kBadInput;
  }
  if (line[0] == "help" && line.size() > 1) {
    return dispatch(std::vector<std::string>{line[1], "--help"});
  }
  if (line[0] == "--help" || line[0] == "-h" || line[0] == "help") {
    print_overview(stdout);
    return kDone;
  }
  if (line[0] == "--version" || line[0] == "-V" || line[0] == "version") {
    fmt::print("lrmsim {}\n", program_version());
    return kDone;
  }
  std::vector<std::string> names;
  for (const Command& command : kCommands) {
    if (command.name == line[0]) return command.run(line.subspan(1));
    names.push_back(command.name);
  }
  throw InputError(fmt::format("unknown command '{}'; {}", line[0], name_hint(line[0], names)));
}

}  // namespace
}  // namespace lrmsim

int main(int argc, char** argv) {
  lrmsim::keep_freed_memory();
  try {
    const int status = lrmsim::dispatch(std::vector<std::string>(argv + 1, argv + argc));
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::runtime_error("cannot write to standard output");
    return status;
  } catch (const lrmsim::InputError& error) {
    std::fprintf(stderr, "lrmsim: %s\n", error.what());
    return lrmsim::kBadInput;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "lrmsim: %s\n", error.what());
    return lrmsim::kFailed;
  }
}
