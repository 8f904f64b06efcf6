#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sim/config/key_catalog.hpp"
#include "sim/config/node.hpp"

/// Refusals of keys that cannot have an effect.
namespace lrmsim::config {

/// What the user may have meant by the unknown `path`.
std::string suggestion(const KeyCatalog& catalog, const std::string& path);

/// The declarations of `path`. If it has none, it refuses `node` and names the nearest key.
std::vector<const KeyInfo*> known_key(const KeyCatalog& catalog, const Node& node,
                                      const std::string& path);

/// Refuses a key in these trees that is unknown, of the wrong shape, or in them twice.
void check_keys(const KeyCatalog& catalog, std::span<const Node> trees);

/// What `null` means for a key that is not required: its default, if that is nothing or a word
/// such as none, never or auto. Elsewhere it could mean either the default or "off".
std::optional<std::string> null_stands_for(const Declaration& declaration);

/// For a node that replaces another: refuses a blank, and a `null` that would wipe out a section.
void refuse_blank(const KeyCatalog& catalog, const Node& node);

/// Visits what holds no further keys: scalars, lists of them, and empty sections.
void for_each_leaf(const Node& tree,
                   const std::function<void(const Node& leaf, const std::string& path)>& visit);

/// Refuses a known key that nothing read, with the condition that it needs.
[[noreturn]] void reject_unused(const KeyCatalog& catalog, const Node& node,
                                const std::string& path);

}  // namespace lrmsim::config
