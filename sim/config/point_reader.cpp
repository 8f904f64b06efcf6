#include "sim/config/point_reader.hpp"

#include <algorithm>

#include "core/text/encoding.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"
#include "sim/config/study.hpp"

namespace lrmsim::config {

PointReader::PointReader(const std::filesystem::path& file, std::span<const std::string> overrides,
                         const std::optional<std::string>& text)
    : text_(text ? *text : read_at_most(file, kMostConfigBytes)),
      document_(parse_yaml(text_, std::make_shared<const std::string>(printable(file.string()))),
                overrides),
      files_(file.parent_path(), document_.moved_files()) {
  if (!document_.sweep.children.empty()) {
    reject(document_.sweep, "sweep",
           "the data give the points here; remove it, or add --set 'sweep={}'");
  }
  const Study study = parse_study(text_, file, overrides);  // It makes the other checks too.
  if (!study.legends.empty() || !study.tuned_keys.empty()) {
    const std::string section = study.tuned_keys.empty() ? "solve" : "tune";
    reject(document_.base, section,
           "the data give the conditions here; remove it, or add --set '" + section + "={}'");
  }
  text_ = decode_text(text_);
}

PointReader::Made PointReader::read(std::span<const Node> values) {
  Layers layers{{&document_.base}, {}};
  for (const Node& node : document_.overrides) layers.fixed.push_back(&node);
  for (const Node& node : values) layers.fixed.push_back(&node);
  UsedNodes used;
  Made made;
  made.reading = read_layers(
      layers, [&](Parameters& p) { made.point.declare(p); }, files_, used);
  for (const Node& node : values) {
    if (!used.contains(&node)) reject_unused(study_keys(), node, node.key);
  }
  return made;
}

}  // namespace lrmsim::config
