#include "sim/config/tune_keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/config/variants.hpp"
#include "sim/workloads/metric_catalog.hpp"

namespace lrmsim::config {
namespace {

constexpr std::string_view kLimits = "tune.subject_to";
constexpr std::array<Key, 4> kObjectives{{{"maximise", "The metric to make as large as can be."},
                                          {"minimise", "The metric to make as small as can be."},
                                          {"maximize", "The same as `maximise`."},
                                          {"minimize", "The same as `minimise`."}}};

struct Leaf {
  std::string path;
  const Node* node;
};

void add_leaves(const Node& node, const std::string& path, std::string_view section,
                std::vector<Leaf>& leaves) {
  if (!within(path, section) && !within(section, path)) return;
  if (node.is_map() && !node.children.empty()) {
    for (const Node& child : node.children)
      add_leaves(child, join_path(path, child.key), section, leaves);
  } else if (path.size() > section.size()) {
    leaves.push_back({path, &node});
  }
}

/// All that is not a map below `section`, however the layers nest it or dot it.
std::vector<Leaf> leaves_under(const Layers& layers, std::string_view section) {
  std::vector<Leaf> leaves;
  for (const auto* const group : {&layers.fixed, &layers.swept}) {
    for (const Node* const layer : *group) {
      std::erase_if(leaves, [&](const Leaf& leaf) { return within(leaf.path, layer->key); });
      add_leaves(*layer, layer->key, section, leaves);
    }
  }
  return leaves;
}

void refuse_hopeless_limit(const Limit& limit) {
  const MetricInfo* const info = find_metric_info(limit.metric);
  if (info == nullptr || (info->kind != MetricInfo::kRate && info->kind != MetricInfo::kCount))
    return;
  if (limit.at_most && limit.bound <= 0) {
    throw InputError(
        "no setting can meet this, since no number of trials shows that something never happens; "
        "give a limit above 0");
  }
  if (!limit.at_most && limit.bound >= 1 && info->kind == MetricInfo::kRate)
    throw InputError("no setting can meet this, since a rate is a fraction; give a limit below 1");
}

void declare_limits(Parameters& p, const std::string& metric, std::vector<Limit>& limits) {
  p.section({metric, "The limits on one metric of results.csv, whose name stands for METRIC."},
            [&] {
              constexpr Bounds kAnyLimit{-1e30, 1e30};
              std::optional<double> at_most;
              std::optional<double> at_least;
              p.number({"at_most", "The metric's whole interval must lie at or below this."},
                       at_most, kAnyLimit, "none");
              p.number({"at_least", "The same for a lower limit."}, at_least, kAnyLimit, "none");
              p.check("at_most", [&] {
                if (at_most)
                  refuse_hopeless_limit(limits.emplace_back(Limit{metric, *at_most, true}));
              });
              p.check("at_least", [&] {
                if (at_least)
                  refuse_hopeless_limit(limits.emplace_back(Limit{metric, *at_least, false}));
                if (at_least && at_most && *at_least > *at_most)
                  throw InputError("is above at_most, so no setting can meet both; change one");
              });
              p.check("", [&] {
                if (!p.has("at_most") && !p.has("at_least"))
                  throw InputError("the limit is missing; give at_most or at_least");
              });
            });
}

void declare_tune(Parameters& p, Tuning& tuning, std::span<const Key> objectives,
                  const std::set<std::string>& limited) {
  p.section(
      {"tune", "Finds, for each point, the best setting of some keys under limits on metrics."},
      [&] {
        p.section(
            {"keys",
             "The dotted keys to vary, each with a range, `{from, to}`, or a list of choices."},
            [] {});
        for (const Key& key : objectives) {
          p.text(key, tuning.objective);
          tuning.maximise = key.name.starts_with("max");
        }
        p.section({"subject_to", "Limits that the chosen setting must meet, by metric."}, [&] {
          for (const std::string& metric : limited) declare_limits(p, metric, tuning.limits);
        });
        p.whole({"search_trials", "The most trials that the search gives to one setting."},
                tuning.search_trials, 2, 1'000'000'000, "auto");
        p.whole({"search_settings", "About how many settings it tries; `auto` is 60 for each key."},
                tuning.search_settings, 2, 10'000, "auto");
      });
}

std::vector<Key> objectives_given(const Layers& layers) {
  std::vector<Key> given;
  for (const auto* const group : {&layers.fixed, &layers.swept}) {
    for (const Node* const layer : *group) {
      std::vector<Key> here;
      for (const Key& key : kObjectives) {
        const std::string path = join_path("tune", key.name);
        const Found found = find(*layer, path);
        if (!found.exact) continue;
        here.push_back(key);
        if (here.size() > 1)
          reject(*found.node, path, fmt::format("{} is given too; keep one", here[0].name));
      }
      if (!here.empty()) given = here;
    }
  }
  return given;
}

void read_choices(KeyEntry& entry, const Node& list, const std::string& path) {
  entry.key.is_range = false;
  entry.choices = list.is_list() ? list.children : std::vector{list};
  if (entry.choices.empty() || !(list.is_list() || list.is_scalar()))
    reject(list, path, "nothing to tune; give {from, to}, or a list of choices");
  std::set<std::string> seen;
  for (Node& choice : entry.choices) {
    choice.key = entry.key.key;
    check_keys(study_keys(), {&choice, 1});
    if (!seen.insert(yaml_flow(choice)).second)
      reject(choice, path, in_quotes(yaml_flow(choice)) + " is there twice; keep one");
    entry.key.is_ordered &= choice.is_scalar() && choice.text.find_first_of("+-.0123456789") == 0;
  }
}

void read_range(KeyEntry& entry, const Node& range, const KeyInfo& info, const std::string& path) {
  TunedKey& key = entry.key;
  const std::optional<KeyRange::Kind> kind = kind_of_quantity(key.key);
  if (!kind || range.child("step") != nullptr || range.child("points") != nullptr) {
    for (std::string& text : expand_range(range, path, info.value.type)) {
      entry.choices.push_back(
          {Node::Kind::kScalar, key.key, std::move(text), {}, range.file, range.line});
    }
    if (entry.choices.size() < 2) reject(range, path, "the range is empty; move its ends apart");
    return;
  }
  key.kind = *kind;
  for (const Node& part : range.children) {
    const std::string where = join_path(path, part.key);
    if ((part.key != "from" && part.key != "to") || !part.is_scalar())
      reject(part, where, "a range takes from and to, and may take step or points");
    (part.key == "from" ? key.from : key.to) =
        blaming(part, where, [&] { return end_of_range(key.kind, part.text); });
  }
  if (range.children.size() < 2) reject(range, path, "a range takes from and to; give both");
  if (key.from >= key.to) {
    reject(*range.child("to"), join_path(path, "to"),
           fmt::format("the range is empty; give a value above from, which is {}",
                       key.spelt(key.from)));
  }
}

KeyEntry entry_of(const std::string& key, std::span<const Leaf> leaves) {
  const Node& first = *leaves[0].node;
  const std::string path = join_path(kTunedKeys, key);
  const std::vector<const KeyInfo*> infos = study_keys().find(key);
  if (infos.empty()) reject(first, path, "unknown key; " + suggestion(study_keys(), key));
  if (steers_the_run(key) || key == "name")
    reject(first, path, "steers the run, not what is simulated; pick another key");
  if (infos[0]->shape != KeyInfo::Shape::kValue)
    reject(first, path, "is a section, a list of maps or a file; tune single keys, or sweep it");

  KeyEntry entry;
  entry.key.key = key;
  Node range{Node::Kind::kMap, key, {}, {}, first.file, first.line};
  for (const Leaf& leaf : leaves) {
    const std::string part(relative_path(leaf.path, path));
    if (range.child(part) != nullptr || (part.empty() && leaves.size() > 1))
      reject(*leaves.back().node, path, "given twice; keep one");
    entry.leaves.push_back(leaf.node);
    range.children.emplace_back(*leaf.node).key = part;
  }
  const bool is_list = leaves[0].path == path;
  is_list ? read_choices(entry, first, path) : read_range(entry, range, *infos[0], path);
  entry.yaml = yaml_flow(is_list ? first : range);
  if (entry.choices.empty()) {
    entry.yaml = fmt::format("{{from: {}, to: {}}}", entry.key.spelt(entry.key.from),
                             entry.key.spelt(entry.key.to));
  } else {
    entry.key.kind = KeyRange::Kind::kWhole;
    entry.key.to = static_cast<double>(entry.choices.size() - 1);
  }
  return entry;
}

}  // namespace

bool tunes(const Layers& layers) {
  return std::ranges::any_of(leaves_under(layers, "tune"), [](const Leaf& leaf) {
    return !leaf.node->is_section() || parent_path(leaf.path) != "tune";
  });
}

void list_tune(Parameters& p) {
  Tuning tuning;
  declare_tune(p, tuning, kObjectives, {std::string(kAnyMetric)});
}

Reading read_tune(const Layers& layers, Tuning& tuning, InputFiles& files, UsedNodes& used) {
  std::set<std::string> limited;
  for (const Leaf& leaf : leaves_under(layers, kLimits)) {
    const std::string_view rest = relative_path(leaf.path, kLimits);
    limited.emplace(rest.substr(0, rest.find('.')));
  }
  const std::vector<Key> objectives = objectives_given(layers);
  return read_layers(
      layers, [&](Parameters& p) { declare_tune(p, tuning, objectives, limited); }, files, used);
}

Node KeyEntry::node_at(double value) const {
  if (!choices.empty()) return choices[static_cast<std::size_t>(value)];
  return key_node(key, value, *(value == key.to ? leaves.back() : leaves.front()));
}

std::string tuned_key_of(std::string_view path) {
  const std::string_view whole = relative_path(path, kTunedKeys);
  for (std::string_view key = whole; !key.empty(); key = parent_path(key)) {
    const std::vector<const KeyInfo*> infos = study_keys().find(key);
    if (!infos.empty()) return std::string(infos[0]->shape == KeyInfo::Shape::kValue ? key : whole);
    if (key == whole && (key.ends_with(".from") || key.ends_with(".to")))
      return std::string(parent_path(key));
  }
  return std::string(whole);
}

std::vector<KeyEntry> read_tuned_keys(const Layers& layers) {
  std::vector<Leaf> leaves = leaves_under(layers, kTunedKeys);
  std::vector<KeyEntry> entries;
  for (auto first = leaves.begin(); first != leaves.end();) {
    const std::string key = tuned_key_of(first->path);
    if (entries.size() == kMostTunedKeys)
      reject(*first->node, kTunedKeys, fmt::format("over {} keys; tune fewer", kMostTunedKeys));
    const auto rest = std::stable_partition(
        first, leaves.end(), [&](const Leaf& leaf) { return tuned_key_of(leaf.path) == key; });
    entries.push_back(entry_of(key, {first, rest}));
    first = rest;
  }
  return entries;
}

}  // namespace lrmsim::config
