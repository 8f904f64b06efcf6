#include "sim/config/sweep.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/limits.hpp"

namespace lrmsim::config {
namespace {

using Shape = KeyInfo::Shape;

void require_point_key(const Node& node, const std::string& key) {
  if (within(key, "name") || within(key, "sweep") || within(key, "files")) {
    reject(node, key, "belongs to the whole study and cannot vary; move it to the top level");
  }
}

void catch_misspelt_word(const Node& entry) {
  if (!study_keys().find(entry.key).empty()) return;
  for (const std::string_view word : {"cases", "together"}) {
    if (entry.key.size() <= word.size() + 2 && edit_distance(lower_case(entry.key), word) <= 2) {
      reject(entry, join_path("sweep", entry.key),
             fmt::format("unknown key; did you mean {}?", word));
    }
  }
}

/// Cases are compared under one objective and one set of limits, so a case's `tune` replaces only
/// the parts that it gives. An empty one still turns tuning off.
void split_tune(std::vector<Node>& keys) {
  const auto tune = std::ranges::find(keys, "tune", &Node::key);
  if (tune == keys.end() || tune->children.empty()) return;
  std::vector<Node> parts = std::move(tune->children);
  keys.erase(tune);
  for (Node& part : parts) {
    part.key = join_path("tune", part.key);
    keys.push_back(std::move(part));
  }
}

/// The most values that one step along the axis gives.
std::size_t weight(const Axis& axis, const std::vector<Case>& cases) {
  std::size_t most = 0;
  for (std::size_t i = 0; i < axis.size; ++i) {
    std::size_t count = axis.columns.empty() ? cases[i].source->count() : 0;
    for (const Column& column : axis.columns) count += column.values[i].count();
    most = std::max(most, count);
  }
  return most;
}

}  // namespace

Sweep::Sweep(const Document& document) : document_(document) {
  for (const Node& entry : document.sweep.children) {
    if (entry.key == "cases") {
      add_cases(entry);
    } else if (entry.key == "together") {
      for (const Node& group : entry.is_list() ? std::span(entry.children) : std::span(&entry, 1)) {
        add_together(group);
      }
    } else {
      catch_misspelt_word(entry);
      add_entry(entry, entry.key, nullptr);
    }
  }
  std::size_t values = document.base.count();
  for (const Node& node : document.overrides) values += node.count();
  for (const Axis& axis : axes_) values += weight(axis, cases_);
  if (size_ * values > kMostStudyValues) {
    reject(document.sweep, "sweep",
           fmt::format("{} points of {} values each are over the limit of {} values in all; split "
                       "the study",
                       size_, values, kMostStudyValues));
  }
}

void Sweep::add_entry(const Node& entry, const std::string& key, Axis* group) {
  require_point_key(entry, key);
  if (within(key, kTunedKeys))
    reject(entry, key, "a whole section cannot be swept; give each case its own tune.keys");
  const KeyInfo& info = *known_key(study_keys(), entry, key)[0];
  if (info.shape == Shape::kSection) {
    if (!entry.is_map() || entry.children.empty()) {
      reject(entry, key,
             fmt::format("a whole section cannot be swept; sweep its keys, or name each "
                         "form: cases: {{NAME: {{{}: {{...}}}}}}",
                         key));
    }
    for (const Node& child : entry.children) add_entry(child, join_path(key, child.key), group);
    return;
  }
  for (const std::string& other : swept_) {
    if (within(key, other) || within(other, key)) {
      reject(entry, key, fmt::format("{} is swept already; sweep it once", other));
    }
  }
  swept_.push_back(key);
  Column column = make_column(entry, key, info, group != nullptr);
  const std::size_t size = column.values.size();
  if (group == nullptr) return add_axis({{std::move(column)}, size}, entry);
  if (!group->columns.empty() && size != group->size) {
    reject(entry, key,
           fmt::format("has {} values, but {} has {}; keys that vary together need the "
                       "same number",
                       size, group->columns[0].key, group->size));
  }
  group->size = size;
  group->columns.push_back(std::move(column));
}

Column Sweep::make_column(const Node& entry, const std::string& key, const KeyInfo& info,
                          bool together) {
  Column column{key, &entry, entry.is_map()};
  if (column.is_range) {
    const auto type = info.shape == Shape::kValue ? info.value.type : Declaration::Type::kText;
    for (std::string& text : expand_range(entry, key, type)) {
      column.values.push_back(
          {Node::Kind::kScalar, key, std::move(text), {}, entry.file, entry.line});
    }
  } else {
    column.values = entry.is_scalar() ? std::vector{entry} : entry.children;
    if (column.values.empty()) reject(entry, key, "nothing to sweep; give a list of values");
    for (Node& value : column.values) {
      value.key = key;
      check_keys(study_keys(), {&value, 1});
    }
  }
  if (values_ += column.values.size(); values_ > kMostSweptValues) {
    reject(entry, key,
           fmt::format("the sweep has over {} values; split the study", kMostSweptValues));
  }

  const Node* const set = document_.override_of(key);
  const Found pin = set == nullptr ? Found{} : find(*set, key);
  if (!pin.exact) return column;
  if (together) {
    reject(*pin.node, key,
           "varies together with other keys, so it cannot be pinned; set its list under "
           "sweep.together instead");
  }
  if (!entry.file) reject(*pin.node, key, "is both set and swept by --set; keep one");
  column = {key, pin.node, false, {*pin.node}};
  column.values[0].key = key;
  return column;
}

void Sweep::add_together(const Node& group) {
  if (!group.is_map() || group.children.empty()) {
    reject(group, "sweep.together", "give keys with lists of one length, or a list of such groups");
  }
  Axis axis{{}, 0, true};
  for (const Node& entry : group.children) add_entry(entry, entry.key, &axis);
  add_axis(std::move(axis), group);
}

void Sweep::add_cases(const Node& cases) {
  if (case_axis_) reject(cases, "sweep.cases", "given twice; keep one");
  if (!cases.is_map() || cases.children.empty()) {
    reject(cases, "sweep.cases",
           "name each case, as in {small: {scheme.n: 64}, big: {scheme.n: 256}}");
  }
  if (cases.children.size() > kMostCases) {
    reject(cases, "sweep.cases",
           fmt::format("over {} cases; use `together`, or split the study", kMostCases));
  }
  for (const Node& named : cases.children) {
    Case one{&named, join_path("sweep.cases", named.key), named.children};
    if (!named.is_section()) reject(named, one.path, "give the keys of this case, or {} for none");
    if (trim(named.key).empty() || printable(named.key) != named.key) {
      reject(named, one.path, "give the case a name of one line");
    }
    for (const Node& key : one.keys) {
      require_point_key(key, key.key);
      if (!within(key.key, kTunedKeys)) known_key(study_keys(), key, key.key);
      refuse_blank(study_keys(), key);
    }
    check_keys(study_keys(), one.keys);
    split_tune(one.keys);
    std::stable_sort(one.keys.begin(), one.keys.end(),
                     [](const Node& a, const Node& b) { return a.key.size() < b.key.size(); });
    cases_.push_back(std::move(one));
  }
  case_axis_ = axes_.size();
  add_axis({{}, cases_.size()}, cases);
}

void Sweep::add_axis(Axis axis, const Node& source) {
  size_ *= axis.size;
  if (size_ > kMostPoints) {
    reject(
        source, join_path("sweep", source.key),
        fmt::format("with this the grid has {} points, over the limit of {}; sweep fewer values, "
                    "or split the study",
                    size_, kMostPoints));
  }
  axes_.push_back(std::move(axis));
}

std::vector<std::string> Sweep::keys() const {
  std::vector<std::string> keys;
  for (const Axis& axis : axes_) {
    if (axis.columns.empty()) keys.emplace_back("case");
    for (const Column& column : axis.columns) keys.push_back(column.key);
  }
  return keys;
}

const Column* Sweep::column_of(std::string_view path) const {
  for (const Axis& axis : axes_) {
    for (const Column& column : axis.columns) {
      if (within(path, column.key)) return &column;
    }
  }
  return nullptr;
}

Sweep::Position Sweep::position(std::size_t index) const {
  Position position(axes_.size());
  for (std::size_t i = axes_.size(); i-- > 0; index /= axes_[i].size) {
    position[i] = index % axes_[i].size;
  }
  return position;
}

std::size_t Sweep::case_at(const Position& position) const {
  return case_axis_ ? position[*case_axis_] : 0;
}

Layers Sweep::layers(const Position& position) const {
  Layers layers{{&document_.base}, {}};
  if (case_axis_) {
    for (const Node& key : cases_[case_at(position)].keys) layers.fixed.push_back(&key);
  }
  for (const Node& node : document_.overrides) layers.fixed.push_back(&node);
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    for (const Column& column : axes_[i].columns)
      layers.swept.push_back(&column.values[position[i]]);
  }
  return layers;
}

}  // namespace lrmsim::config
