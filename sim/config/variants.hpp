#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <span>
#include <utility>

#include "sim/config/document.hpp"
#include "sim/config/layer_reader.hpp"
#include "sim/config/sweep.hpp"
#include "sim/point/point.hpp"
#include "sim/solve/goal.hpp"

/// Reading a point again with other values of some keys, for `solve` and `tune`.
namespace lrmsim::config {

/// All that a study's points are read from. A point that searches keeps it.
struct StudySource {
  StudySource(Document parsed, const std::filesystem::path& folder)
      : document(std::move(parsed)), sweep(document), files(folder, document.moved_files()) {}

  const Document document;
  const Sweep sweep;
  InputFiles files;
  std::mutex mutex;  ///< For `files`, once the study is made.
};

/// The key at `value`, as if it were written where `place` is.
Node key_node(const KeyRange& range, double value, const Node& place);

/// `values` lie on top of the layers, like swept ones.
Reading read_with(Layers layers, std::span<const Node> values,
                  const std::function<void(Parameters&)>& declare, InputFiles& files,
                  UsedNodes& used);

/// A thread-safe reader, whose variants leave out the warnings in `warned`.
std::function<Variant(std::span<const Node> values)> variant_reader(
    std::shared_ptr<StudySource> source, const Layers& layers, const std::vector<Remark>& warned);

/// Refuses the key `path` at `node` unless one of the points has this metric.
void require_metric(const std::string& metric, std::span<const Point> points, const Node& node,
                    std::string_view path);

/// Leaves the first reading only the remarks that all of them make.
void keep_common_remarks(std::span<Reading> readings);

/// Takes a key that a search varies out of the settings. If the first reading finds it idle, that
/// becomes a warning on the key `path` at `node`.
void hide_key(std::span<Reading> readings, const std::string& key, const Node& node,
              const std::string& path);

}  // namespace lrmsim::config
