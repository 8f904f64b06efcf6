#include <fmt/core.h>

#include "core/input_error.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"
#include "sim/report/report.hpp"

namespace lrmsim {

int report_command(CommandLine line) {
  namespace fs = std::filesystem;
  const Usage usage{
      .synopsis = "report DIR... [--out FILE]",
      .summary =
          "Draws runs or fits as one HTML page that works offline. Several runs are laid over one\n"
          "another. It replaces an earlier report, and no other file.",
      .flags = {{"out", "FILE", "By default report.html, in a lone DIR or else here"}},
      .min_words = 1,
      .max_words = SIZE_MAX,
      .example = "lrmsim report before after --out both.html"};
  const auto arguments = Arguments::parse(usage, line);
  if (!arguments) return kDone;
  const std::vector<fs::path> folders(arguments->words().begin(), arguments->words().end());
  for (const fs::path& folder : folders) {
    if (fs::is_directory(folder)) continue;
    throw InputError(fmt::format("{} is not a folder; give the --out folder of a run or a fit",
                                 printable(folder.string())));
  }
  fs::path file = folders.size() == 1 ? folders[0] : "";
  if (arguments->has("out")) file = arguments->text("out");
  if (file.empty() || fs::is_directory(file)) file /= "report.html";
  write_report(folders, file);
  fmt::print("{}\n", printable(file.string()));
  return kDone;
}

}  // namespace lrmsim
