#include "sim/config/solve_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/config/warnings.hpp"
#include "sim/solve/solve_workload.hpp"

namespace lrmsim::config {
namespace {

const Node& node_of(const Reading& reading, std::string_view path) {
  return *std::ranges::find(reading.settings, path, &Setting::path)->node;
}

/// The key at `value`, as if it were written where `place` is.
Node key_node(const Goal& goal, double value, const Node& place) {
  return {Node::Kind::kScalar, goal.key, goal.spelt(value), {}, place.file, place.line};
}

Reading read_with(Layers layers, const Node& key, Point& point, InputFiles& files,
                  UsedNodes& used) {
  layers.swept.push_back(&key);
  const auto declare = [&](Parameters& p) {
    Goal goal;
    point.declare(p);
    declare_solve(p, goal);
  };
  return read_layers(layers, declare, files, used);
}

void refuse_other_values(const Goal& goal, const Layers& layers) {
  if (const Found swept = find(layers.swept, goal.key); swept.exact) {
    reject(*swept.node, goal.key, "is both swept and solved for; take it out of the sweep");
  }
  if (const Found set = find(layers.fixed, goal.key); set.exact) {
    reject(*set.node, goal.key, "has no effect, since solve.key varies it; remove it");
  }
}

void require_metric(const Goal& goal, const std::array<Point, 2>& ends, const Node& node) {
  // The full list needs a prepared point, which can take seconds.
  std::vector<std::string> names = ends[0].headline_metrics();
  const auto has = [&](const std::string& name) { return std::ranges::count(names, name) > 0; };
  for (const Point& end : ends) {
    if (has(goal.metric)) return;
    for (const Metric& metric : end.prepare()->findings({}).metrics) {
      if (!has(metric.name) && metric.name != "voltage_needed_v") names.push_back(metric.name);
    }
  }
  if (has(goal.metric)) return;
  const bool needs_code = goal.metric == "uber" || goal.metric == "frame_error_rate";
  reject(node, "solve.metric",
         fmt::format("this point has no metric {}; {}", in_quotes(goal.metric),
                     needs_code ? "it needs a storage workload and an `ecc` section"
                                : name_hint(goal.metric, names)));
}

Variants variants_of(std::shared_ptr<StudySource> source, const Layers& layers, const Goal& goal,
                     const std::vector<Remark>& warned) {
  std::vector<std::string> said(warned.size());
  std::ranges::transform(warned, said.begin(), remark_line);
  return [source = std::move(source), layers, goal, said](double value) {
    const std::lock_guard lock(source->mutex);
    const Node key = key_node(goal, value, source->document.base);
    Point point;
    UsedNodes used;
    Variant variant;
    try {
      for (const Remark& remark : read_with(layers, key, point, source->files, used).warnings) {
        std::string line = remark_line(remark);
        if (std::ranges::count(said, line) == 0) variant.warnings.push_back(std::move(line));
      }
    } catch (const InputError&) {
      return Variant{};
    }
    variant.workload = point.workload;
    return variant;
  };
}

}  // namespace

SolvingPoint::SolvingPoint(const std::shared_ptr<StudySource>& source, const Layers& layers,
                           UsedNodes& used) {
  const Reading own = read_layers(
      layers, [&](Parameters& p) { declare_solve(p, goal_); }, source->files, used);
  refuse_other_values(goal_, layers);
  ends_ = {key_node(goal_, goal_.from, node_of(own, "solve.from")),
           key_node(goal_, goal_.to, node_of(own, "solve.to"))};
  std::array<Point, 2> points;
  for (std::size_t i = 0; i < ends_.size(); ++i) {
    try {
      readings_[i] = read_with(layers, ends_[i], points[i], source->files, used);
    } catch (const InputError& error) {
      if (i == 0 && std::string_view(error.what()).find(goal_.key) == std::string_view::npos) throw;
      throw PlacedError(
          fmt::format("{} (with {} at solve.{})", error.what(), goal_.key, i == 0 ? "from" : "to"));
    }
    if (std::ranges::count(readings_[i].settings, &ends_[i], &Setting::node) == 0) {
      reject_unused(study_keys(), node_of(own, "solve.key"), goal_.key);
    }
  }
  if (points[0].stop.errors) {
    reject(node_of(readings_[0], "stop.errors"), "stop.errors",
           "`solved` counts no errors; give stop.relative_width, which watches its interval");
  }
  require_metric(goal_, points, node_of(own, "solve.metric"));
  keep_common_remarks();
  hide_key();
  point_ = points[0];
  point_.workload =
      solve_workload(goal_, variants_of(source, layers, goal_, readings_[0].warnings));
}

void SolvingPoint::keep_common_remarks() {
  Reading& first = readings_.front();
  Reading& last = readings_.back();
  std::erase_if(last.idle, [&](const Remark& remark) {
    return std::ranges::count(first.idle, remark.path, &Remark::path) == 0;
  });
  std::erase_if(last.warnings, [&](const Remark& remark) {
    return std::ranges::count(first.warnings, remark_line(remark), remark_line) == 0;
  });
  for (const Remark& remark : last.idle) {
    if (!within(goal_.key, remark.path)) continue;
    last.warnings.push_back(
        {"solve.key", goal_.key + " has no effect, since " + remark.text, &ends_.back()});
    break;
  }
  first.idle = last.idle;
  first.warnings = last.warnings;
}

void SolvingPoint::hide_key() {
  for (Reading& reading : readings_) {
    std::erase_if(reading.settings, [&](const Setting& one) { return one.path == goal_.key; });
    reading.absent.paths.insert(goal_.key);
    for (Setting& setting : reading.settings) {
      if (setting.path != "solve.from" && setting.path != "solve.to") continue;
      setting.text = ends_[setting.path == "solve.to" ? 1 : 0].text;
      setting.is_free_text = false;
    }
  }
}

}  // namespace lrmsim::config
