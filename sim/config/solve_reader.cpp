#include "sim/config/solve_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/config/key_checks.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/solve/solve_workload.hpp"

namespace lrmsim::config {
namespace {

const Node& node_of(const Reading& reading, std::string_view path) {
  return *std::ranges::find(reading.settings, path, &Setting::path)->node;
}

void refuse_other_values(const Goal& goal, const Layers& layers) {
  if (const Found swept = find(layers.swept, goal.key); swept.exact) {
    reject(*swept.node, goal.key, "is both swept and solved for; take it out of the sweep");
  }
  if (const Found set = find(layers.fixed, goal.key); set.exact) {
    reject(*set.node, goal.key, "has no effect, since solve.key varies it; remove it");
  }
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
    const auto declare = [&](Parameters& p) {
      Goal goal;
      points[i].declare(p);
      declare_solve(p, goal);
    };
    try {
      readings_[i] = read_with(layers, {&ends_[i], 1}, declare, source->files, used);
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
  require_metric(goal_.metric, points, node_of(own, "solve.metric"), "solve.metric");
  keep_common_remarks(readings_);
  hide_key(readings_, goal_.key, ends_.back(), "solve.key");
  for (Reading& reading : readings_) {
    for (Setting& setting : reading.settings) {
      if (setting.path != "solve.from" && setting.path != "solve.to") continue;
      setting.text = ends_[setting.path == "solve.to" ? 1 : 0].text;
      setting.is_free_text = false;
    }
  }
  point_ = points[0];
  point_.workload = solve_workload(
      goal_,
      [read = variant_reader(source, layers, readings_[0].warnings), range = KeyRange(goal_),
       place = ends_[0]](double value) { return read(std::array{key_node(range, value, place)}); });
}

}  // namespace lrmsim::config
