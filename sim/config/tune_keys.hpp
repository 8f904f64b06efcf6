#pragma once

#include <string>
#include <vector>

#include "sim/config/key_catalog.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/tune/tuning.hpp"

/// The section `tune`, as far as it can be read without a point.
namespace lrmsim::config {

/// Whether the section is there, and not empty.
bool tunes(const Layers& layers);

/// Declares the section for a catalog of keys.
void list_tune(Parameters& parameters);

/// Fills in all of `tuning` but its keys. An objective hides those of the layers below its own.
Reading read_tune(const Layers& layers, Tuning& tuning, InputFiles& files, UsedNodes& used);

/// One entry of tune.keys.
struct KeyEntry {
  TunedKey key;
  std::vector<Node> choices;        ///< None for a plain range. Each has the tuned key as its own.
  std::vector<const Node*> leaves;  ///< What the user wrote for it.
  std::string yaml;                 ///< The same on one line.

  Node node_at(double value) const;
};

std::vector<KeyEntry> read_tuned_keys(const Layers& layers);

/// The key that a path under tune.keys is about.
std::string tuned_key_of(std::string_view path);

}  // namespace lrmsim::config
