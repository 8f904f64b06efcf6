#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/input_error.hpp"

namespace lrmsim::config {

/// A value of a configuration, with the key that it stands under and where it was written.
struct Node {
  enum class Kind { kNull, kScalar, kList, kMap };

  Kind kind = Kind::kNull;
  std::string key;  ///< It may be dotted. A list's items have their index; the root has none.
  std::string text;
  std::vector<Node> children;
  std::shared_ptr<const std::string> file;  ///< None for what --set gave.
  std::size_t line = 0;

  bool is_scalar() const { return kind == Kind::kScalar; }
  bool is_list() const { return kind == Kind::kList; }
  bool is_map() const { return kind == Kind::kMap; }
  /// The file says `null`, which unlike a blank is no slip.
  bool says_null() const { return kind == Kind::kNull && !text.empty(); }
  /// A heading with nothing under it counts as an empty map.
  bool is_section() const { return is_map() || kind == Kind::kNull; }

  const Node* child(std::string_view name) const;
  /// This node and all below it.
  std::size_t count() const;
};

/// An InputError that already says where the fault is.
class PlacedError : public InputError {
 public:
  using InputError::InputError;
};

/// "file:line: path: message".
std::string placed(const Node& node, std::string_view path, std::string_view message);

/// Throws that.
[[noreturn]] void reject(const Node& node, std::string_view path, std::string_view message);

/// Runs `body`, and gives a place to an InputError that has none.
template <class Body>
auto blaming(const Node& node, std::string_view path, const Body& body) {
  try {
    return body();
  } catch (const PlacedError&) {
    throw;
  } catch (const InputError& error) {
    reject(node, path, error.what());
  }
}

std::string join_path(std::string_view section, std::string_view name);
/// The section that holds `path`; empty at the top.
std::string_view parent_path(std::string_view path);
/// Whether `path` is `section` or lies below it.
bool within(std::string_view path, std::string_view section);
/// `path`, which is within `section`, as seen from there.
std::string_view relative_path(std::string_view path, std::string_view section);

struct Found {
  const Node* node = nullptr;
  bool exact = false;  ///< If not, `node` has a dotted key that passes through the path.
};

/// Looks for `path`, which starts with the key of `node` itself.
Found find(const Node& node, std::string_view path);

/// The same in trees laid over one another. Each hides all that earlier ones have under its key.
Found find(std::span<const Node* const> layers, std::string_view path);

/// One YAML document, in any of decode_text's encodings, with aliases and merge keys resolved.
/// Scalars stay text. It refuses what would be dropped or misread: a repeated key, a second
/// document, an open quote, a decimal comma, an object's tag. Errors name `file` (see Node), and
/// keys as lying under `key`, which the result takes as its own.
Node parse_yaml(std::string_view bytes, const std::shared_ptr<const std::string>& file,
                const std::string& key = "");

/// These three write YAML on one line, which parse_yaml reads back unchanged.
std::string yaml_quoted(std::string_view text);

/// In quotes only where they are needed.
std::string yaml_scalar(std::string_view text);

std::string yaml_flow(const Node& node);

}  // namespace lrmsim::config
