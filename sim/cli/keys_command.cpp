#include <fmt/core.h>

#include "core/input_error.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"
#include "sim/config/document.hpp"
#include "sim/config/key_reference.hpp"
#include "sim/config/key_schema.hpp"
#include "sim/workloads/metric_catalog.hpp"

namespace lrmsim {

int keys_command(CommandLine line) {
  const Usage usage{
      .synopsis = "keys [--schema | --metrics]",
      .summary = "Lists every configuration key with its unit, default and range, in Markdown.",
      .flags = {{"schema", "", "Print a JSON Schema for editors instead"},
                {"metrics", "", "List every metric instead"}},
      .example = "lrmsim keys --schema > lrmsim.schema.json"};
  const auto arguments = Arguments::parse(usage, line);
  if (!arguments) return kDone;
  if (arguments->has("metrics") && arguments->has("schema"))
    throw InputError("--schema and --metrics conflict; keep one");
  const auto write = arguments->has("schema") ? config::key_schema : config::key_reference;
  fmt::print("{}", arguments->has("metrics") ? metric_reference() : write(config::study_keys()));
  return kDone;
}

}  // namespace lrmsim
