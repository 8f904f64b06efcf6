#include "sim/config/variants.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/warnings.hpp"
#include "sim/workloads/metric_catalog.hpp"

namespace lrmsim::config {

Node key_node(const KeyRange& range, double value, const Node& place) {
  return {Node::Kind::kScalar, range.key, range.spelt(value), {}, place.file, place.line};
}

Reading read_with(Layers layers, std::span<const Node> values,
                  const std::function<void(Parameters&)>& declare, InputFiles& files,
                  UsedNodes& used) {
  for (const Node& value : values) layers.swept.push_back(&value);
  return read_layers(layers, declare, files, used);
}

std::function<Variant(std::span<const Node>)> variant_reader(std::shared_ptr<StudySource> source,
                                                             const Layers& layers,
                                                             const std::vector<Remark>& warned) {
  std::vector<std::string> said(warned.size());
  std::ranges::transform(warned, said.begin(), remark_line);
  return [source = std::move(source), layers, said](std::span<const Node> values) {
    const std::lock_guard lock(source->mutex);
    Point point;
    UsedNodes used;
    Reading reading;
    try {
      reading = read_with(
          layers, values, [&](Parameters& p) { point.declare(p); }, source->files, used);
    } catch (const InputError&) {
      return Variant{};
    }
    Variant variant{point.workload};
    for (const Remark& remark : reading.warnings) {
      std::string line = remark_line(remark);
      if (std::ranges::count(said, line) == 0) variant.warnings.push_back(std::move(line));
    }
    for (const Node& value : values) {
      const Setting* const setting = reading.find(value.key);
      variant.values.push_back(setting != nullptr ? setting->text : "");
    }
    return variant;
  };
}

void require_metric(const std::string& metric, std::span<const Point> points, const Node& node,
                    std::string_view path) {
  // The full list needs a prepared point, which can take seconds.
  std::vector<std::string> names = points[0].headline_metrics();
  const auto has = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  for (const Point& point : find_metric_info(metric) != nullptr ? points : points.first(1)) {
    if (has(metric)) return;
    for (const Metric& found : point.prepare()->findings({}).metrics) {
      if (!has(found.name) && found.name != "voltage_needed_v") names.push_back(found.name);
    }
  }
  if (has(metric)) return;
  const bool needs_code = metric == "uber" || metric == "frame_error_rate";
  reject(node, path,
         fmt::format("this point has no metric {}; {}", in_quotes(metric),
                     needs_code ? "it needs a storage workload and an `ecc` section"
                                : name_hint(metric, names)));
}

void keep_common_remarks(std::span<Reading> readings) {
  Reading& first = readings.front();
  for (Reading other : readings.subspan(1)) {
    std::erase_if(other.idle, [&](const Remark& remark) {
      return std::ranges::count(first.idle, remark.path, &Remark::path) == 0;
    });
    std::erase_if(other.warnings, [&](const Remark& remark) {
      return std::ranges::count(first.warnings, remark_line(remark), remark_line) == 0;
    });
    first.idle = std::move(other.idle);
    first.warnings = std::move(other.warnings);
  }
}

void hide_key(std::span<Reading> readings, const std::string& key, const Node& node,
              const std::string& path) {
  for (Reading& reading : readings) {
    std::erase_if(reading.settings, [&](const Setting& one) { return one.path == key; });
    reading.absent.paths.insert(key);
  }
  Reading& first = readings.front();
  const auto idle = std::ranges::find_if(
      first.idle, [&](const Remark& remark) { return within(key, remark.path); });
  if (idle != first.idle.end())
    first.warnings.push_back({path, key + " has no effect, since " + idle->text, &node});
}

}  // namespace lrmsim::config
