#include "sim/config/document.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/node.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/config/tune_keys.hpp"
#include "sim/point/point.hpp"

namespace lrmsim::config {
namespace {

/// Puts `value` at its own dotted key below `parent`, in place of what is there.
void set_in_place(Node& parent, Node value, const std::string& path) {
  for (Node& child : parent.children) {
    if (!within(value.key, child.key)) continue;
    if (value.key == child.key) {
      child = std::move(value);
    } else {
      value.key = std::string(relative_path(value.key, child.key));
      set_in_place(child, std::move(value), path);
    }
    return;
  }
  if (!parent.is_section()) reject(value, path, "there is no such part; set the whole value");
  parent.kind = Node::Kind::kMap;
  std::erase_if(parent.children, [&](const Node& child) { return within(child.key, value.key); });
  parent.children.push_back(std::move(value));
}

/// Takes the section `name` out of `root`, along with dotted keys that lie in it.
Node split_off(Node& root, const std::string& name) {
  Node section{Node::Kind::kMap, name, {}, {}, root.file, root.line};
  if (!root.is_map()) return section;
  const auto taken = std::stable_partition(root.children.begin(), root.children.end(),
                                           [&](const Node& n) { return !within(n.key, name); });
  for (Node& node : std::span(taken, root.children.end())) {
    if (node.key != name && node.key.size() <= name.size() + 1)
      reject(node, node.key, "remove the dot");
    if (node.key != name) {
      node.key.erase(0, name.size() + 1);
      section.children.push_back(std::move(node));
      continue;
    }
    if (!node.is_section()) section.kind = node.kind;
    section.line = node.line;
    std::move(node.children.begin(), node.children.end(), std::back_inserter(section.children));
  }
  root.children.erase(taken, root.children.end());
  return section;
}

Node parse_flag(const std::string& flag) {
  const std::size_t sign = flag.find('=');
  const std::string key(trim(std::string_view(flag).substr(0, sign)));
  if (sign == std::string::npos || key.empty() || key.ends_with('.')) {
    throw InputError(
        fmt::format("--set {}: write KEY=VALUE, as in device.pe_cycles=1000", in_quotes(flag)));
  }
  return parse_yaml(std::string_view(flag).substr(sign + 1), nullptr, key);
}

}  // namespace

void declare_name(Parameters& p, std::string& name) {
  p.text({"name", "The study's title in the report."}, name);
}

const KeyCatalog& study_keys() {
  static const KeyCatalog kKeys([](Parameters& p) {
    std::string name;
    declare_name(p, name);
    Point().declare(p);
    Goal goal;
    declare_solve(p, goal);
    list_tune(p);
    p.section({"sweep",
               "A grid of points: dotted keys, each with a list or a range, the last varying "
               "fastest. `together` holds keys that vary in step, and `cases` named variants."},
              [] {});
    p.section({"files",
               "Where a table really is, by the name that the other keys give it. A run's "
               "config.yaml uses this to point at its own copies."},
              [] {});
    p.section({"fit",
               "For `lrmsim fit` alone. `free` lists the keys to vary. `volts_per_unit` and "
               "`offset_v` turn a retention table's unit into volts."},
              [] {});
  });
  return kKeys;
}

void check_device_file(const Node& root) {
  Node rest = root;
  split_off(rest, "fit");
  for (const Node& node : rest.children) {
    if (within(node.key, "device")) continue;
    reject(node, node.key,
           "a device file holds only `device` and `fit`; give one that lrmsim fit wrote");
  }
  check_keys(study_keys(), {&rest, 1});
  for (const char* const path : {"device.preset", "device.file"}) {
    const Found found = find(rest, path);
    if (found.exact) reject(*found.node, path, "a device file stands alone; write out its keys");
  }
}

Document::Document(Node root, std::span<const std::string> flags) : base(std::move(root)) {
  sweep = split_off(base, "sweep");
  files = split_off(base, "files");
  fit = split_off(base, "fit");
  check_keys(study_keys(), {&base, 1});
  for (const std::string& flag : flags) {
    Node value = parse_flag(flag);
    const std::string path = value.key;
    Node* section = nullptr;
    for (Node* const special : {&sweep, &files, &fit}) {
      if (within(path, special->key)) section = special;
    }
    if (section == nullptr) {
      if (path == "case") reject(value, path, "a case cannot be pinned; set sweep.cases instead");
      check_keys(study_keys(), {&value, 1});
    }
    refuse_blank(study_keys(), value);
    if (section == nullptr) {
      std::erase_if(overrides, [&](const Node& earlier) { return within(earlier.key, path); });
      overrides.push_back(std::move(value));
    } else if (path == section->key) {
      *section = std::move(value);
    } else {
      value.key = relative_path(path, section->key);
      set_in_place(*section, std::move(value), path);
    }
  }
  if (!sweep.is_map()) reject(sweep, "sweep", "give keys with lists, as in {trials: [10, 100]}");
  if (!files.is_map()) reject(files, "files", "give names with paths, as in {a.csv: data/a.csv}");
  if (!fit.is_map()) reject(fit, "fit", "give keys here, as in {free: [device.retention.kd]}");
  for (const Node& entry : files.children) {
    if (!entry.is_scalar() || entry.text.empty())
      reject(entry, join_path("files", entry.key), "give a path");
  }
}

std::map<std::string, std::string> Document::moved_files() const {
  std::map<std::string, std::string> moved;
  for (const Node& entry : files.children) {
    if (moved.emplace(entry.key, entry.text).second) continue;
    reject(entry, join_path("files", entry.key), "given twice; keep one");
  }
  return moved;
}

const Node* Document::override_of(std::string_view path) const {
  const auto found = std::find_if(overrides.rbegin(), overrides.rend(),
                                  [&](const Node& node) { return within(path, node.key); });
  return found == overrides.rend() ? nullptr : &*found;
}

}  // namespace lrmsim::config
