#include "sim/fit/fit_settings.hpp"

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"

namespace lrmsim::fit {
namespace {

using config::Node;

std::vector<Node> listed_keys(const Node& list) {
  std::vector<Node> items = list.is_list() ? list.children : std::vector{list};
  for (const Node& item : items) {
    if (!item.is_scalar())
      reject(item, "fit.free", "give dotted keys, as in [device.retention.kd]");
  }
  if (items.empty()) reject(list, "fit.free", "give at least one key, or remove the list");
  return items;
}

}  // namespace

std::vector<Node> default_free_keys(const config::Reading& reading) {
  const config::Found found = find(reading.preset->root, "fit.free");
  return found.exact ? listed_keys(*found.node) : std::vector<Node>();
}

FitSettings read_fit_settings(const config::Document& document, const config::Reading& reading) {
  FitSettings settings;
  for (const Node& node : document.fit.children) {
    const std::string path = config::join_path("fit", node.key);
    const auto number = [&] {
      return blaming(node, path, [&] { return parse_number(node.text); });
    };
    if (node.key == "free") {
      settings.free = listed_keys(node);
    } else if (node.key == "volts_per_unit") {
      settings.volts_per_unit = number();
      if (settings.volts_per_unit <= 0.0) reject(node, path, "give a number above 0");
    } else if (node.key == "offset_v") {
      settings.offset_v = number();
    } else {
      reject(node, path,
             "unknown key; " + name_hint(node.key, std::vector<std::string>{
                                                       "free", "volts_per_unit", "offset_v"}));
    }
  }
  if (!settings.free.empty()) return settings;
  settings.free = default_free_keys(reading);
  settings.free_is_default = true;
  if (settings.free.empty()) {
    reject(document.fit, "fit.free",
           "required, since this device has no list of its own; give the keys to vary, as in "
           "[device.retention.kd, device.retention.km], or start from a measured preset");
  }
  return settings;
}

}  // namespace lrmsim::fit
