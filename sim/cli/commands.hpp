#pragma once

#include <optional>
#include <span>
#include <string>

#include "sim/cli/arguments.hpp"
#include "sim/config/study.hpp"

namespace lrmsim {

/// The arguments after a command's name. A command returns an ExitStatus, or throws: InputError
/// for bad input, anything else for a run that failed.
using CommandLine = std::span<const std::string>;

int run_command(CommandLine line);
int merge_command(CommandLine line);
int check_command(CommandLine line);
int fit_command(CommandLine line);
int trace_command(CommandLine line);
int code_command(CommandLine line);
int report_command(CommandLine line);
int init_command(CommandLine line);
int keys_command(CommandLine line);
int table_command(CommandLine line);

// What the commands that take a study have in common.

inline const Usage::Flag kSetFlag{"set", "KEY=VALUE", "Override a key; may be repeated", true};
inline const Usage::Flag kSeedFlag{"seed", "N", "The same as --set seed=N"};
inline const Usage::Flag kThreadsFlag{"threads", "N", "One for each core by default"};
inline const Usage::Flag kQuietFlag{"quiet", "", "Print only warnings and errors"};
inline const Usage::Flag kOverwriteFlag{"overwrite", "", "Replace the results in --out"};
inline const Usage::Flag kAnyVersionFlag{"any-version", "",
                                         "Build on trials that another version of lrmsim ran"};

/// On standard error, after the program's name.
void print_notice(const std::string& sentence);

/// --set and --seed, as KEY=VALUE.
std::vector<std::string> overrides_of(const Arguments& arguments);

/// The study in the file that the first word names, with --set and --seed applied. `study_of` also
/// prints its warnings.
Study quiet_study_of(const Arguments& arguments);
Study study_of(const Arguments& arguments);

std::optional<std::size_t> wanted_threads(const Arguments& arguments);

/// The threads to run on. Warns if memory allows fewer than --threads.
std::size_t threads_for(const Study& study, const Arguments& arguments);

}  // namespace lrmsim
