#include "sim/config/parameter_reader.hpp"

#include "sim/config/key_checks.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/config/node.hpp"

namespace lrmsim {

using namespace config;

void read_parameters(std::string_view yaml_text, const std::function<void(Parameters&)>& declare) {
  const Node root = parse_yaml(yaml_text, std::make_shared<const std::string>("<text>"));
  InputFiles files("");
  UsedNodes used;
  try {
    read_layers({{&root}, {}}, declare, files, used);
  } catch (const InputError&) {
    check_keys(KeyCatalog(declare), {&root, 1});  // A misspelt key is the likelier cause.
    throw;
  }
  for_each_leaf(root, [&](const Node& leaf, const std::string& path) {
    if (used.contains(&leaf) || (path.empty() && leaf.is_section())) return;
    const KeyCatalog catalog(declare);
    check_keys(catalog, {&root, 1});
    reject_unused(catalog, leaf, path);
  });
}

}  // namespace lrmsim
