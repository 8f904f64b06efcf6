#include "sim/config/filled_config.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sim/config/node.hpp"

namespace lrmsim::config {
namespace {

using Values = std::map<std::string, std::string>;

std::string line(std::size_t depth, std::string_view key, std::string_view yaml) {
  const std::string indent(2 * depth, ' ');
  return yaml.empty()
             ? fmt::format("{}# {}: its default differs from point to point\n", indent, key)
             : fmt::format("{}{}: {}\n", indent, key, yaml);
}

/// Takes out what `key` stands for, and writes it as seen from `section`. That is many values if it
/// is the section of any metric.
std::string taken(Values& values, const KeyInfo& key, std::string_view section, std::size_t depth) {
  const bool is_any = key.path.ends_with(kAnyMetric);
  const std::string start = is_any ? key.path.substr(0, key.path.rfind('.') + 1) : key.path;
  std::string text;
  for (auto value = values.lower_bound(start);
       value != values.end() && (is_any ? value->first.starts_with(start) : value->first == start);
       value = values.erase(value)) {
    text += line(depth, relative_path(value->first, section), value->second);
  }
  return text;
}

/// Takes the keys of `section` out of `values`, and writes them nested, in the catalog's order.
std::string nested(Values& values, const std::string& section, std::size_t depth) {
  std::string text;
  for (const KeyInfo& key : study_keys().keys()) {
    if (parent_path(key.path) != section) continue;
    const std::string_view name = relative_path(key.path, section);
    text += taken(values, key, section, depth);
    if (key.shape != KeyInfo::Shape::kSection) continue;
    const std::string body = nested(values, key.path, depth + 1);
    if (!body.empty()) text += fmt::format("{:{}}{}:\n{}", "", 2 * depth, name, body);
  }
  return text;
}

/// The same with dotted keys, which in a case leave the rest of their section alone.
std::string dotted(Values values, std::size_t depth) {
  std::string text;
  for (const KeyInfo& key : study_keys().keys()) text += taken(values, key, "", depth);
  return text;
}

}  // namespace

FilledConfig::FilledConfig(const Sweep& sweep)
    : sweep_(sweep), cases_(std::max<std::size_t>(sweep.cases().size(), 1)) {}

void FilledConfig::Value::merge(const Setting& setting, bool is_first) {
  if (is_first) {
    *this = {setting.yaml(), setting.node != nullptr};
  } else if (!varies && yaml != (setting.is_free_text ? setting.yaml() : setting.text)) {
    varies = true;
    if (!given || !setting.given_items.empty()) yaml = setting.given_items;
  }
}

void FilledConfig::add(std::size_t case_index, const Reading& reading) {
  Gathered& gathered = cases_[case_index];
  gathered.absent.paths.insert(reading.absent.paths.begin(), reading.absent.paths.end());
  for (const Setting& setting : reading.settings) {
    if (setting.swept) {
      const auto [value, is_first] = swept_.try_emplace(setting.node);
      value->second.merge(setting, is_first);
    } else if (!setting.in_list) {
      const auto [value, is_first] = gathered.values.try_emplace(setting.path);
      value->second.merge(setting, is_first);
    }
  }
}

Values FilledConfig::writable(const Gathered& gathered) {
  Values values;
  for (const auto& [path, value] : gathered.values) {
    const bool has_default = (value.varies || !value.yaml.empty()) && !gathered.absent.cover(path);
    if (value.given || has_default)
      values[path] = value.given && value.yaml.empty() ? "''" : value.yaml;
  }
  return values;
}

std::string FilledConfig::column_yaml(const Column& column) const {
  if (column.is_range) return yaml_flow(*column.source);
  std::vector<std::string> texts;
  for (const Node& value : column.values) {
    const auto read = swept_.find(&value);
    texts.push_back(read == swept_.end() || read->second.yaml.empty() ? yaml_flow(value)
                                                                      : read->second.yaml);
  }
  return fmt::format("[{}]", fmt::join(texts, ", "));
}

std::string FilledConfig::sweep_yaml(const std::vector<Values>& cases) const {
  std::string text;
  bool in_together = false;
  for (const Axis& axis : sweep_.axes()) {
    if (axis.together && !in_together) text += "  together:\n";
    in_together = axis.together;
    for (const Column& column : axis.columns) {
      const char* const lead = !axis.together                   ? ""
                               : &column == axis.columns.data() ? "  - "
                                                                : "    ";
      text += line(1, lead + column.key, column_yaml(column));
    }
    if (!axis.columns.empty()) continue;
    text += "  cases:\n";
    for (std::size_t i = 0; i < cases.size(); ++i) {
      text += fmt::format("    {}:{}\n{}", yaml_quoted(sweep_.cases()[i].source->key),
                          cases[i].empty() ? " {}" : "", dotted(cases[i], 3));
    }
  }
  return text.empty() ? text : "sweep:\n" + text;
}

std::string FilledConfig::yaml(const std::string& name,
                               const std::map<std::string, std::string>& copies) const {
  std::vector<Values> cases(cases_.size());
  std::transform(cases_.begin(), cases_.end(), cases.begin(), writable);
  Values shared = cases[0];
  for (const Values& values : cases) {
    std::erase_if(shared, [&](const auto& entry) {
      const auto found = values.find(entry.first);
      return found == values.end() || found->second != entry.second;
    });
  }
  for (Values& values : cases) {
    std::erase_if(values, [&](const auto& entry) { return shared.contains(entry.first); });
  }
  if (!name.empty()) shared["name"] = yaml_quoted(name);

  std::string text = "# The study as it ran, with every default filled in.\n";
  text += nested(shared, "", 0) + sweep_yaml(cases);
  if (!copies.empty()) text += "files:\n";
  for (const auto& [table, copy] : copies) text += line(1, yaml_quoted(table), yaml_quoted(copy));
  return text;
}

}  // namespace lrmsim::config
