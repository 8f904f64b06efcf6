#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "sim/cli/commands.hpp"
#include "sim/study/machine.hpp"

namespace lrmsim {
namespace {

const Usage kTraceUsage{"trace CONFIG [FLAGS]",
                        "Replays one trial of a study, and prints its events as JSON Lines.",
                        {{"point", "P", "As numbered in results.csv; 0 by default"},
                         {"trial", "T", "From 0, which is the default"},
                         kSetFlag,
                         kSeedFlag},
                        1,
                        1,
                        "lrmsim trace configs/counter.yaml --point 2 --trial 17"};

std::string to_json(std::string_view text) {
  return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// Most numbers of a trace are voltages, which were floats, and are short when written as such.
std::string to_json(double value) {
  if (!std::isfinite(value)) return "null";
  const bool was_float = std::abs(value) < 1e3 && static_cast<float>(value) == value;
  return was_float ? fmt::format("{}", static_cast<float>(value)) : fmt::format("{}", value);
}

std::string to_json(std::span<const float> values) {
  std::string text = "[";
  for (const float value : values) text += (text.size() > 1 ? "," : "") + to_json(value);
  return text + "]";
}

/// An event of a trace as one line of JSON. Numbers that JSON lacks, NaN and infinity, are null.
std::string event_line(std::string_view kind, std::initializer_list<Field> fields) {
  std::string line = "{\"event\":" + to_json(kind);
  for (const Field& field : fields) {
    line += "," + to_json(field.name) + ":" +
            std::visit([](auto value) { return to_json(value); }, field.value);
  }
  return line + "}\n";
}

}  // namespace

int trace_command(CommandLine line) {
  const std::optional<Arguments> arguments = Arguments::parse(kTraceUsage, line);
  if (!arguments) return kDone;
  const auto one_of = [&](const std::string& flag, std::uint64_t count) {
    return arguments->has(flag) ? arguments->whole(flag, 0, count - 1) : 0;
  };
  const Study study = study_of(*arguments);
  const std::size_t index = one_of("point", study.points.size());
  const Point& point = study.points[index].point;
  const std::uint64_t trial = one_of("trial", point.trials);
  require_memory(study, index, available_memory());
  point.prepare()->trace(trial, [](std::string_view kind, std::initializer_list<Field> fields) {
    fmt::print("{}", event_line(kind, fields));
  });
  return kDone;
}

}  // namespace lrmsim
