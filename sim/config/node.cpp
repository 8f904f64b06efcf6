#include "sim/config/node.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim::config {
namespace {

/// A list may be long, so its item is picked by index.
std::span<const Node> candidates(const Node& node, std::string_view path) {
  if (!node.is_list()) return node.children;
  std::size_t index = node.children.size();
  std::from_chars(path.data(), path.data() + path.size(), index);
  if (index >= node.children.size()) return {};
  return {&node.children[index], 1};
}

}  // namespace

const Node* Node::child(std::string_view name) const {
  const auto found = std::ranges::find(children, name, &Node::key);
  return found == children.end() ? nullptr : &*found;
}

std::size_t Node::count() const {
  std::size_t total = 1;
  for (const Node& node : children) total += node.count();
  return total;
}

std::string placed(const Node& node, std::string_view path, std::string_view message) {
  constexpr std::size_t kLongestPath = 120;
  const std::string key = printable(path, kLongestPath);
  const std::string place = node.file ? fmt::format("{}:{}:", *node.file, node.line) : "--set";
  return key.empty() ? fmt::format("{} {}", place, message)
                     : fmt::format("{} {}: {}", place, key, message);
}

void reject(const Node& node, std::string_view path, std::string_view message) {
  throw PlacedError(placed(node, path, message));
}

std::string join_path(std::string_view section, std::string_view name) {
  std::string path;
  path.reserve(section.size() + 1 + name.size());
  return std::move(
      path.append(section).append(section.empty() || name.empty() ? "" : ".").append(name));
}

std::string_view parent_path(std::string_view path) {
  const std::size_t dot = path.rfind('.');
  return path.substr(0, dot == std::string_view::npos ? 0 : dot);
}

bool within(std::string_view path, std::string_view section) {
  if (section.empty()) return true;
  if (path.size() > section.size() && path[section.size()] != '.') return false;
  return path.starts_with(section);
}

std::string_view relative_path(std::string_view path, std::string_view section) {
  return section.empty() ? path : path.substr(std::min(path.size(), section.size() + 1));
}

Found find(const Node& node, std::string_view path) {
  if (within(node.key, path)) return {&node, node.key.size() == path.size()};
  if (!within(path, node.key)) return {};
  const std::string_view rest = relative_path(path, node.key);
  Found best;
  for (const Node& child : candidates(node, rest)) {
    if (!rest.starts_with(child.key[0])) continue;
    const Found found = find(child, rest);
    if (found.exact) return found;
    if (best.node == nullptr) best = found;
  }
  return best;
}

Found find(std::span<const Node* const> layers, std::string_view path) {
  Found best;
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
    const Found found = find(**layer, path);
    if (found.exact) return found;
    if (best.node == nullptr) best = found;
    if (within(path, (*layer)->key)) break;
  }
  return best;
}

std::string yaml_quoted(std::string_view text) {
  std::string quoted(1, '"');
  for (const char letter : text) {
    if (letter == '"' || letter == '\\' || letter == '\n' || letter == '\t') quoted += '\\';
    quoted += letter == '\n' ? 'n' : letter == '\t' ? 't' : letter;
  }
  return quoted + '"';
}

std::string yaml_scalar(std::string_view text) {
  const std::string lower = lower_case(text);
  const auto is_word = [](char c) { return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9'); };
  const auto is_safe = [&](char c) {
    return is_word(c) || std::string_view(" ._+-/").find(c) != std::string_view::npos;
  };
  const std::size_t first = lower.starts_with('-') ? 1 : 0;
  const bool plain = lower.size() > first && is_word(lower[first]) && is_word(lower.back()) &&
                     lower != "null" && std::all_of(lower.begin(), lower.end(), is_safe);
  return plain ? std::string(text) : yaml_quoted(text);
}

std::string yaml_flow(const Node& node) {
  if (node.is_scalar()) return yaml_scalar(node.text);
  if (node.kind == Node::Kind::kNull) return "null";
  std::string text;
  for (const Node& child : node.children) {
    if (!text.empty()) text += ", ";
    if (node.is_map()) text += yaml_scalar(child.key) + ": ";
    text += yaml_flow(child);
  }
  return node.is_map() ? "{" + text + "}" : "[" + text + "]";
}

}  // namespace lrmsim::config
