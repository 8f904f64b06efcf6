#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "sim/config/key_catalog.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

/// Declares `name`, the one key that belongs to a study and not to its points.
void declare_name(Parameters& parameters, std::string& name);

/// Every key of a configuration file.
const KeyCatalog& study_keys();

/// Refuses all but known keys under `device`, and the section `fit`.
void check_device_file(const Node& root);

/// A configuration file and its --set flags, taken apart. Every key outside `sweep` is a known one.
struct Document {
  /// `flags` are KEY=VALUE. Of two that set one key, the later wins.
  Document(Node root, std::span<const std::string> flags);

  /// The --set value that gives or replaces `path`, if any.
  const Node* override_of(std::string_view path) const;
  /// What `files` says.
  std::map<std::string, std::string> moved_files() const;

  Node base;  ///< The file without the three sections below.
  Node sweep;
  Node files;
  Node fit;
  std::vector<Node> overrides;  ///< Those outside these three, which are set in place.
};

}  // namespace lrmsim::config
