#include "sim/output/json.hpp"

#include <fmt/chrono.h>
#include <fmt/core.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "core/math/vector_ops.hpp"
#include "sim/output/summary.hpp"
#include "sim/study/version.hpp"

namespace lrmsim {
namespace {

using Json = nlohmann::ordered_json;

constexpr int kFormatVersion = 1;

std::string dump(const Json& json, int indent) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace);
}

std::string to_json(std::string_view text) { return dump(Json(text), -1); }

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

}  // namespace

std::string run_json(const Study& study, const RunRecord& record) {
  Json warnings = Json::array();
  for (const Study::Warning& warning : study.remarks) warnings.push_back(warning.plain);
  const Json json{
      {"format_version", kFormatVersion},
      {"program_version", program_version()},
      {"trials_by_versions", record.header.versions},
      {"name", study.name},
      {"state", record.state},
      {"seed", study.points.front().point.seed},
      {"points", study.points.size()},
      {"points_by_status", record.points_by_status},
      {"warnings", warnings},
      {"swept_keys", study.swept_keys},
      {"headline_metrics", headline_metrics(study)},
      {"shard", {{"index", record.header.shard.index}, {"count", record.header.shard.count}}},
      {"vector_target", vector_target()},
      {"threads", record.threads},
      {"ranks", record.ranks},
      {"trials_run", record.progress.trials_run},
      {"trials_run_by_other_ranks", record.progress.trials_lent},
      {"timings",
       {{"started", fmt::format("{:%FT%TZ}", fmt::gmtime(record.started))},
        {"wall_s", record.wall_s},
        {"cpu_s", record.cpu_s}}}};
  return dump(json, 2) + "\n";
}

std::string event_line(std::string_view kind, std::initializer_list<Field> fields) {
  std::string line = "{\"event\":" + to_json(kind);
  for (const Field& field : fields) {
    line += "," + to_json(field.name) + ":" +
            std::visit([](auto value) { return to_json(value); }, field.value);
  }
  return line + "}\n";
}

}  // namespace lrmsim
