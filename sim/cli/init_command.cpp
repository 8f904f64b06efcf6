#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <system_error>

#include "core/input_error.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/cli/arguments.hpp"
#include "sim/cli/commands.hpp"

namespace lrmsim {
namespace {

constexpr std::string_view kCounter =
    R"(# A counter on flash cells: how often is it misread, and how fast does it wear?
# `lrmsim keys` lists every key with its default and range.
name: My first counter study
seed: 1                     # The same seed gives the same results.
trials: 50                  # Per point. More trials narrow the intervals.

device:
  preset: mlc-pan2011       # Or ideal. The keys below override the preset.
  temperature_c: 25
  program:
    step_v: 0.05            # What one pulse adds.
    verify: noisy           # Or exact.
  coupling: {model: none}   # `none` turns any mechanism off.

scheme:
  kind: lrm                 # Local rank modulation; rm and tally are its rivals.
  s: 1                      # A window of t cells starts at every s-th of the n cells.
  t: 2
  n: 64
  alphabet: shallow         # Counts through the states that need the least voltage first.
  margin_v: 0.3             # How far a pushed cell is raised above its neighbours.

workload:
  kind: counter
  increments: 1000          # Per trial. The counter is read after each.
  interval: 1 h             # A duration needs its unit: ns us ms s min h d y.

sweep:                      # A grid; the last key varies fastest.
  device.pe_cycles: {from: 300, to: 3000, points: 3, scale: log}
  device.read.noise_v: [0.01, 0.03]

# To end each point as soon as its error rate is known to 10%, raise `trials` and add:
# stop: {relative_width: 0.1}
)";

constexpr std::string_view kStorage =
    R"(# Data at rest on flash cells: how many bits are wrong after wear and time?
# `lrmsim keys` lists every key with its default and range.
name: My first storage study
seed: 1                     # The same seed gives the same results.
trials: 50                  # Per point. More trials narrow the intervals.

device:
  preset: mlc-pan2011       # Or ideal. The keys below override the preset.
  temperature_c: 25
  coupling: {model: none}   # `none` turns any mechanism off.

scheme:
  kind: threshold           # Conventional cells; lrm and rm store ranks instead.
  verify_v: [2.85, 3.55, 4.25]  # One voltage for each level above the erased one.
  read_v: [2.7, 3.35, 4.0]      # Or optimal.

workload:
  kind: storage             # Each trial writes random data, waits, and reads it.
  cells: 16384

sweep:                      # A grid; the last key varies fastest.
  device.pe_cycles: {from: 1000, to: 10000, points: 3, scale: log}
  workload.age: [1 d, 1 y]  # A duration needs its unit: ns us ms s min h d y.

# For rates too low to sample, add:
# estimator: rare
)";

void write_new_file(const std::string& file, std::string_view text) {
  std::FILE* const out = std::fopen(file.c_str(), "wx");
  if (out == nullptr) {
    const int error = errno;
    throw InputError(
        error == EEXIST
            ? fmt::format("{} exists, and is left as it is; give another name", printable(file))
            : fmt::format("cannot create {}: {}; give another path", printable(file),
                          std::generic_category().message(error)));
  }
  const bool written = std::fwrite(text.data(), 1, text.size(), out) == text.size();
  if (std::fclose(out) == 0 && written) return;
  const int error = errno;
  std::remove(file.c_str());
  throw std::system_error(error, std::generic_category(), "cannot write " + printable(file));
}

}  // namespace

int init_command(CommandLine line) {
  const Usage usage{
      .synopsis = "init [FILE] [--workload KIND]",
      .summary =
          "Writes a commented configuration to start from, by default to study.yaml.\n"
          "It never overwrites a file.",
      .flags = {{"workload", "KIND", "counter (the default) or storage"}},
      .max_words = 1,
      .example = "lrmsim init retention.yaml --workload storage"};
  const auto arguments = Arguments::parse(usage, line);
  if (!arguments) return kDone;
  const std::string kind =
      arguments->has("workload") ? lower_case(arguments->text("workload")) : "counter";
  if (kind != "counter" && kind != "storage") {
    throw InputError(fmt::format("--workload is {}; give counter or storage", in_quotes(kind)));
  }
  const std::string file = arguments->words().empty() ? "study.yaml" : arguments->words()[0];
  write_new_file(file, kind == "counter" ? kCounter : kStorage);
  fmt::print("Wrote {0}. Run it with: lrmsim run {0}\n", printable(file));
  return kDone;
}

}  // namespace lrmsim
