#pragma once

#include <span>
#include <string>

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

}  // namespace lrmsim
