#include "sim/config/key_reference.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "sim/config/node.hpp"

namespace lrmsim::config {
namespace {

using Shape = KeyInfo::Shape;

constexpr std::string_view kIntroduction =
    "# Configuration keys\n\n"
    "This page is the output of `lrmsim keys`; `scripts/update-keys` remakes it.\n"
    "[Configuration](configuration.md) explains the file, sweeps and `--set`.\n\n"
    "Device defaults are those of the preset `mlc-pan2011`. A duration carries its unit:\n"
    "`ns`, `us`, `ms`, `s`, `min`, `h`, `d` or `y`. N is an item's place in its list, from 0.\n"
    "A key is refused unless some point meets its condition.\n";

std::string_view unit(const KeyInfo& key) {
  if (key.shape != Shape::kValue) return "";
  if (key.value.type == Declaration::Type::kDuration) return "time";
  for (const auto& [suffix, name] : {std::pair{"_v", "V"},
                                     {"_c", "°C"},
                                     {"_ev", "eV"},
                                     {"_s", "s"},
                                     {"_cycles", "cycles"},
                                     {"volts_per_unit", "V"}}) {
    if (key.path.ends_with(suffix)) return name;
  }
  return "";
}

std::string values(const KeyInfo& key) {
  if (key.shape == Shape::kValue) return key.value.range();
  if (key.shape == Shape::kTable) {
    return fmt::format("a CSV file with the columns {}", fmt::join(key.columns, ", "));
  }
  return key.shape == Shape::kList ? "a list of maps" : "a map";
}

std::string fallback(const KeyInfo& key) {
  if (key.required) return "required";
  return key.value.fallback.empty() ? "" : "`" + key.value.fallback + "`";
}

std::string cell(std::string_view text) {
  std::string escaped;
  for (const char letter : text) escaped.append(letter == '|' ? "\\" : "").push_back(letter);
  return escaped;
}

/// Declarations that differ only in their conditions share a row.
std::string rows(const KeyCatalog& catalog, const std::string& section) {
  const auto same = [](const KeyInfo& a, const KeyInfo& b) {
    return a.path == b.path && a.help == b.help && values(a) == values(b) &&
           fallback(a) == fallback(b);
  };
  std::string text;
  std::set<std::string> done;
  for (const KeyInfo& first : catalog.keys()) {
    if (parent_path(first.path) != section || !done.insert(first.path).second) continue;
    if (first.shape == Shape::kSection && !section.empty()) continue;
    std::vector<std::vector<const KeyInfo*>> groups;
    for (const KeyInfo& key : catalog.keys()) {
      if (key.path != first.path) continue;
      const auto group =
          std::find_if(groups.begin(), groups.end(), [&](auto& g) { return same(*g[0], key); });
      (group == groups.end() ? groups.emplace_back() : *group).push_back(&key);
    }
    for (const auto& group : groups) {
      const KeyInfo& key = *group[0];
      text += fmt::format("| `{}` | {} | {} | {} | {} | {} |\n", key.path, unit(key), fallback(key),
                          cell(values(key)), cell(condition_text(group)), cell(key.help));
    }
  }
  return text;
}

std::string chapter(const KeyCatalog& catalog, const std::string& section, std::string_view title,
                    std::string_view help) {
  const std::string body = rows(catalog, section);
  if (body.empty() && section != kTunedKeys) return "";
  if (body.empty()) return fmt::format("\n## {}\n\n{}\n", title, help);
  return fmt::format(
      "\n## {}\n\n{}\n\n| Key | Unit | Default | Range | Condition | Meaning "
      "|\n|---|---|---|---|---|---|\n{}",
      title, help, body);
}

}  // namespace

std::string key_reference(const KeyCatalog& catalog) {
  std::string text(kIntroduction);
  text += chapter(catalog, "", "Top level", "The keys that start a line of the file.");
  std::set<std::string> done;
  for (const KeyInfo& key : catalog.keys()) {
    if (key.shape != Shape::kSection && key.shape != Shape::kList) continue;
    const std::string section = key.shape == Shape::kList ? key.path + ".N" : key.path;
    if (done.insert(section).second) text += chapter(catalog, section, key.path, key.help);
  }
  return text;
}

}  // namespace lrmsim::config
