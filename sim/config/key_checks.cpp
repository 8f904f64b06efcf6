#include "sim/config/key_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "core/text/nearest_name.hpp"

namespace lrmsim::config {
namespace {

using Shape = KeyInfo::Shape;

std::string_view last_name(std::string_view path) { return relative_path(path, parent_path(path)); }

bool holds_keys(const Node& node) {
  return !node.children.empty() && (node.is_map() || node.children[0].is_map());
}

bool fits(const KeyInfo& key, const Node& node) {
  if (key.shape == Shape::kSection) return node.is_section();
  if (node.says_null()) return true;  // Whether it may depends on the default at each point.
  if (key.shape == Shape::kList) {
    return node.is_list() && !node.children.empty() &&
           std::all_of(node.children.begin(), node.children.end(),
                       [](const Node& item) { return item.is_map(); });
  }
  return node.is_scalar() || (node.is_list() && !holds_keys(node));
}

std::string expectation(const KeyCatalog& catalog, const KeyInfo& key, const Node& node) {
  if (key.shape == Shape::kValue || key.shape == Shape::kTable) {
    return fmt::format("{}; give {}",
                       node.kind == Node::Kind::kNull ? "no value" : "keys do not fit here",
                       key.shape == Shape::kTable ? "the path of a CSV file" : key.value.range());
  }
  const KeyInfo* const next = &key + 1;
  const bool has_keys = next != catalog.keys().data() + catalog.keys().size();
  const std::string example =
      fmt::format("{{{}: {}}}", has_keys && key.path != kTunedKeys ? last_name(next->path) : "KEY",
                  node.is_scalar() && has_keys && next->value.type == Declaration::Type::kChoice
                      ? meant_name(node.text, next->value.words).value_or("...")
                      : "...");
  return key.shape == Shape::kList
             ? fmt::format("give a list of one or more maps, as in [{}]", example)
             : fmt::format("this is a section; give its keys, as in {}", example);
}

void check_node(const KeyCatalog& catalog, const Node& node, const std::string& path,
                std::map<std::string, std::size_t>& lines) {
  if (path.empty()) {
    if (!node.is_section()) reject(node, "", "expected keys; write one `key: value` to a line");
  } else if (within(parent_path(path), kTunedKeys)) {
    return;  // A point that tunes checks these.
  } else {
    const auto keys = known_key(catalog, node, path);
    if (std::none_of(keys.begin(), keys.end(), [&](auto* key) { return fits(*key, node); })) {
      reject(node, path, expectation(catalog, *keys[0], node));
    }
    if (const auto [first, is_new] = lines.emplace(path, node.line);
        !is_new && !node.is_section()) {
      reject(node, path, fmt::format("given twice, first on line {}; keep one", first->second));
    }
  }
  if (!holds_keys(node)) return;
  for (const Node& child : node.children) {
    const std::string below = join_path(path, child.key);
    if (node.is_map()) {
      check_node(catalog, child, below, lines);
      continue;
    }
    for (const Node& entry : child.children) {
      check_node(catalog, entry, join_path(below, entry.key), lines);
    }
  }
}

void visit_leaves(const Node& node, const std::string& path,
                  const std::function<void(const Node&, const std::string&)>& visit) {
  if (!holds_keys(node)) return visit(node, path);
  for (const Node& child : node.children) visit_leaves(child, join_path(path, child.key), visit);
}

}  // namespace

std::string suggestion(const KeyCatalog& catalog, const std::string& path) {
  if (path.find_first_of(":=") != std::string::npos) {
    return "write `key: value`, with a space after the colon";
  }
  // The deepest section that does exist, as the catalog spells it.
  std::string_view given_section = parent_path(path);
  while (!given_section.empty() && catalog.find(given_section).empty()) {
    given_section = parent_path(given_section);
  }
  const std::string section = given_section.empty() ? "" : catalog.find(given_section)[0]->path;
  const std::string rest(relative_path(path, given_section));
  const std::string name = lower_case(last_name(path));
  const bool dotted = rest.size() > name.size();

  std::vector<std::string> here;
  std::vector<std::string> elsewhere;
  for (const KeyInfo& key : catalog.keys()) {
    const std::string_view last = last_name(key.path);
    const bool below = within(key.path, section) && key.path != section;
    if (below &&
        (dotted || parent_path(key.path) == section || parent_path(key.path) == section + ".N")) {
      here.emplace_back(relative_path(key.path, section));
    }
    if ((last == name || last.starts_with(name + "_")) &&
        std::find(elsewhere.begin(), elsewhere.end(), key.path) == elsewhere.end()) {
      elsewhere.push_back(key.path);
    }
  }
  std::vector<std::string> guesses;
  if (!here.empty()) {
    const std::string nearest = nearest_name(rest, here);
    const std::string_view bare = dotted ? std::string_view(nearest) : last_name(nearest);
    const bool close = bare.starts_with(name + "_") ||
                       3 * edit_distance(lower_case(rest.substr(0, 200)), bare) <= rest.size();
    if (close && last_name(nearest) == name) elsewhere.clear();
    if (close ||
        (elsewhere.empty() && meant_name(name, std::array{std::string(last_name(nearest))}))) {
      if (!are_opposites(name, last_name(nearest))) guesses.push_back(join_path(section, nearest));
    }
  }
  constexpr std::size_t kMostGuesses = 3;
  for (const std::string& other : elsewhere) {
    if (guesses.size() == kMostGuesses) break;
    if (guesses.empty() || other != guesses[0]) guesses.push_back(other);
  }
  if (here.empty() && guesses.empty()) return fmt::format("{} takes a value, and no keys", section);
  if (guesses.empty()) {
    std::set<std::string_view> names;
    for (const std::string& key : here) {
      names.insert(std::string_view(key).substr(0, key.find('.', key.starts_with("N.") ? 2 : 0)));
    }
    return fmt::format("choose from {}", fmt::join(names, ", "));
  }
  return fmt::format("did you mean {}?", fmt::join(guesses, " or "));
}

std::vector<const KeyInfo*> known_key(const KeyCatalog& catalog, const Node& node,
                                      const std::string& path) {
  std::vector<const KeyInfo*> keys = catalog.find(path);
  if (keys.empty()) reject(node, path, "unknown key; " + suggestion(catalog, path));
  return keys;
}

void check_keys(const KeyCatalog& catalog, std::span<const Node> trees) {
  std::map<std::string, std::size_t> lines;
  for (const Node& tree : trees) check_node(catalog, tree, tree.key, lines);
}

std::optional<std::string> null_stands_for(const Declaration& declaration) {
  const std::string& fallback = declaration.fallback;
  const bool is_word = declaration.type == Declaration::Type::kChoice
                           ? fallback == "none"
                           : !declaration.words.empty() && fallback == declaration.words[0];
  return is_word || fallback.empty() ? std::optional(fallback) : std::nullopt;
}

void refuse_blank(const KeyCatalog& catalog, const Node& node) {
  if (node.kind != Node::Kind::kNull) return;
  const auto keys = catalog.find(node.key);
  if (node.says_null() && !keys.empty() && keys[0]->shape != Shape::kSection) return;
  reject(node, node.key, "no value; give one, or {} to empty a section");
}

void for_each_leaf(const Node& tree,
                   const std::function<void(const Node&, const std::string&)>& visit) {
  visit_leaves(tree, tree.key, visit);
}

void reject_unused(const KeyCatalog& catalog, const Node& node, const std::string& path) {
  const auto keys = known_key(catalog, node, path);
  std::string needs = condition_text(keys);
  if (keys[0]->path.find(".N.") != std::string::npos) {
    needs += fmt::format("{}a list with that item, counted from 0", needs.empty() ? "" : ", and ");
  }
  reject(node, path,
         needs.empty() ? "has no effect here; remove it"
                       : fmt::format("has no effect here, since it needs {}; remove it", needs));
}

}  // namespace lrmsim::config
