#pragma once

#include <functional>
#include <set>
#include <string>
#include <unordered_set>
#include <vector>

#include "models/parameters/parameters.hpp"
#include "sim/config/input_files.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::config {

/// What one point is read from (see find). Nothing is copied to make a point.
struct Layers {
  std::vector<const Node*> fixed;  ///< The file first, then its case's keys, then --set.
  std::vector<const Node*> swept;  ///< The values of the swept keys, which lie on top.
};

/// The value that one key took, given or by default.
struct Setting {
  std::string path;
  std::string text;            ///< Canonical; empty if there is neither a value nor a default.
  bool is_free_text = false;   ///< It needs quotes in YAML.
  bool is_table = false;       ///< `text` is a name in InputFiles.
  const Node* node = nullptr;  ///< None for a default.
  bool swept = false;
  bool in_list = false;     ///< The setting of its list holds it too, unless it is swept itself.
  bool is_default = false;  ///< Given or not, it equals the default.
  const Node* preset_node = nullptr;  ///< Where the preset or the device file gives the default.
  std::string given_items{};          ///< For a list of maps: `text` without the defaults.

  std::string yaml() const;
};

/// Keys whose absence `has` reported. Writing out their defaults could change the point.
struct AbsentKeys {
  std::set<std::string, std::less<>> paths;

  bool cover(std::string_view path) const;
};

/// What Parameters::idle or Parameters::warn said of a key or a section.
struct Remark {
  std::string path;
  std::string text;
  const Node* node;  ///< The nearest that the user wrote.
};

struct Reading {
  std::vector<Setting> settings;  ///< In the order of declaration.
  AbsentKeys absent;
  std::vector<Remark> idle;
  std::vector<Remark> warnings;
  const DeviceFile* preset = nullptr;  ///< Or the device file. It lives in the InputFiles.

  /// Null if the point has no such key.
  const Setting* find(std::string_view path) const;
};

/// The refusal of one value by itself, whatever the other keys are.
class BadValue : public PlacedError {
 public:
  BadValue(const std::string& message, std::string key)
      : PlacedError(message), path(std::move(key)) {}

  std::string path;
};

using UsedNodes = std::unordered_set<const Node*>;

/// Fills the variables behind `declare`, and adds the nodes that it read to `used`.
Reading read_layers(const Layers& layers, const std::function<void(Parameters&)>& declare,
                    InputFiles& files, UsedNodes& used);

}  // namespace lrmsim::config
