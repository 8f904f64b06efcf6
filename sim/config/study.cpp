#include "sim/config/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/filled_config.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/limits.hpp"
#include "sim/config/node.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/config/solve_reader.hpp"
#include "sim/config/sweep.hpp"
#include "sim/config/tune_reader.hpp"
#include "sim/config/warnings.hpp"

namespace lrmsim {
namespace {

using namespace config;

bool every_case_replaces(const Sweep& sweep, const std::string& path) {
  const auto replaces = [&](const Case& one) {
    return std::any_of(one.keys.begin(), one.keys.end(),
                       [&](const Node& key) { return within(path, key.key); });
  };
  return !sweep.cases().empty() &&
         std::all_of(sweep.cases().begin(), sweep.cases().end(), replaces);
}

/// Refuses a key that no point read. Only --set, and a sweep over the very key, may replace a value
/// in every point.
void refuse_unused_keys(const Document& document, const Sweep& sweep, const UsedNodes& used,
                        const InputFiles& files) {
  const auto spared = [&](const Node& tree, const Node& leaf, const std::string& path) {
    const Node* const set = document.override_of(path);
    return leaf.is_section() || (set != nullptr && set != &tree);
  };
  const auto check = [&](const Node& tree, bool in_case) {
    for_each_leaf(tree, [&](const Node& leaf, const std::string& path) {
      if (spared(tree, leaf, path)) return;
      if (const Column* column = sweep.column_of(path)) {
        // A case may have meant to hold its value against the sweep, and it would not.
        if (in_case && column->source->file) {
          reject(leaf, path,
                 "has no effect, since the sweep over this key replaces it; remove one");
        }
        if (!tree.file && tree.key.size() > column->key.size()) {
          reject(leaf, path, "has no effect, since its list is swept; set the whole list");
        }
        return;
      }
      if (used.contains(&leaf)) return;
      if (&tree == &document.base && every_case_replaces(sweep, path)) {
        reject(leaf, path,
               "has no effect, since every case replaces it or its whole section; remove it, or "
               "give the cases dotted keys, which keep the rest of a section");
      }
      reject_unused(study_keys(), leaf, within(path, kTunedKeys) ? tuned_key_of(path) : path);
    });
  };
  check(document.base, false);
  for (const Case& one : sweep.cases()) {
    for (const Node& key : one.keys) check(key, true);
  }
  for (const Node& node : document.overrides) check(node, false);

  const auto is_used = [&](const Node& node) { return used.contains(&node); };
  for (const Axis& axis : sweep.axes()) {
    for (const Column& column : axis.columns) {
      if (std::none_of(column.values.begin(), column.values.end(), is_used)) {
        reject_unused(study_keys(), *column.source, column.key);
      }
      for (const Node& value : column.values) {
        if (!is_used(value)) continue;
        for_each_leaf(value, [&](const Node& leaf, const std::string& path) {
          if (!is_used(leaf)) reject_unused(study_keys(), leaf, path);
        });
      }
    }
  }
  for (const Node& entry : document.files.children) {
    // --set may well have named another table.
    if (files.files().contains(entry.key) || (entry.file && !document.overrides.empty())) continue;
    reject(entry, join_path("files", entry.key), "no key names this table; remove it");
  }
}

/// Reads each position of a sweep's grid, and keeps those that are points of their own.
class Expansion {
 public:
  explicit Expansion(std::shared_ptr<StudySource> source)
      : source_(std::move(source)),
        document_(source_->document),
        sweep_(source_->sweep),
        files_(source_->files),
        filled_(sweep_),
        case_digests_(std::max<std::size_t>(sweep_.cases().size(), 1)) {}

  Study run() {
    Layers top{{&document_.base}, {}};
    for (const Node& node : document_.overrides) top.fixed.push_back(&node);
    read_layers(
        top, [&](Parameters& p) { declare_name(p, study_.name); }, files_, used_);
    study_.swept_keys = sweep_.keys();
    for (std::size_t index = 0; index < sweep_.size(); ++index) add_point(index);
    refuse_unused_keys(document_, sweep_, used_, files_);
    if (!idle_tune_.empty() && study_.tuned_keys.empty()) throw InputError(idle_tune_);
    refuse_equal_cases();
    if (!document_.fit.children.empty()) {
      warnings_.add_idle({"fit", "has no effect on a run; it is for lrmsim fit", &document_.fit});
    }
    study_.remarks = warnings_.all();
    study_.warnings = warnings_.lines();
    study_.filled_yaml = filled_.yaml(study_.name, copy_files());
    require_readable(study_.filled_yaml);
    study_.fingerprint = fingerprint();
    return std::move(study_);
  }

 private:
  void add_point(std::size_t index) {
    const Sweep::Position position = sweep_.position(index);
    Study::Entry entry;
    const Layers layers = sweep_.layers(position);
    std::optional<SolvingPoint> solving;
    std::optional<TuningPoint> tuning;
    Reading reading;
    try {
      if (tunes(layers)) {
        entry.point = tuning.emplace(source_, layers, used_).point();
        reading = tuning->readings().front();
      } else if (solves(layers)) {
        entry.point = solving.emplace(source_, layers, used_).point();
        reading = solving->readings().front();
      } else {
        reading = read_layers(
            layers, [&](Parameters& p) { entry.point.declare(p); }, files_, used_);
      }
    } catch (const InputError& error) {
      if (sweep_.size() == 1) throw;
      throw InputError(fmt::format("{} (at the point with {})", error.what(), describe(position)));
    }
    entry.labels = labels(position, reading);
    const auto [first, is_new] =
        index_by_labels_.try_emplace(fmt::format("{}", fmt::join(entry.labels, "\x1F")), index);
    if (!is_new)
      return refuse_repeated_value(sweep_.position(first->second), position, entry.labels);

    filled_.add(sweep_.case_at(position), reading);
    if (solving) {
      // A default that follows the key differs between the ends, and is then not written out.
      filled_.add(sweep_.case_at(position), solving->readings().back());
      const std::string legend = solving->goal().legend();
      if (std::ranges::count(study_.legends, legend) == 0) study_.legends.push_back(legend);
    }
    if (tuning) add_tuning(*tuning, sweep_.case_at(position));
    warnings_.add(reading);
    for (const Remark& remark : reading.warnings) entry.warnings.push_back(remark_line(remark));
    Digest settings;
    for (const Setting& setting : reading.settings) {
      if (setting.path == "trials" || !setting.given_items.empty()) continue;
      settings.add(setting.path);
      setting.is_table ? settings.add(files_.files().at(setting.text).digest)
                       : settings.add(setting.text);
    }
    case_digests_[sweep_.case_at(position)].add(settings).add(std::to_string(entry.point.trials));
    digest_.add(settings).add(first->first);
    study_.points.push_back(std::move(entry));
  }

  void add_tuning(const TuningPoint& tuning, std::size_t case_index) {
    for (const Reading& other : tuning.readings().subspan(1)) filled_.add(case_index, other);
    for (const Remark& remark : tuning.replaced()) warnings_.add_idle(remark);
    for (const TunedKey& key : tuning.keys()) {
      if (std::ranges::count(study_.tuned_keys, key.key) == 0) study_.tuned_keys.push_back(key.key);
    }
    if (tuning.keys().empty()) {
      idle_tune_ = placed(tuning.section(), kTunedKeys,
                          "no point has a key to tune; give some, or remove `tune`");
    }
  }

  std::vector<std::string> labels(const Sweep::Position& position, const Reading& reading) const {
    const std::vector<std::string>& keys = study_.swept_keys;
    std::vector<std::string> labels(keys.size());
    const auto label = [&](std::string_view key) -> std::string& {
      return labels[static_cast<std::size_t>(std::find(keys.begin(), keys.end(), key) -
                                             keys.begin())];
    };
    if (!sweep_.cases().empty())
      label("case") = sweep_.cases()[sweep_.case_at(position)].source->key;
    for (const Setting& setting : reading.settings) {
      if (setting.swept) label(setting.path) = setting.text;
    }
    return labels;
  }

  std::string describe(const Sweep::Position& position) const {
    std::vector<std::string> parts;
    if (!sweep_.cases().empty()) {
      parts.push_back("case " +
                      printable(sweep_.cases()[sweep_.case_at(position)].source->key, 60));
    }
    for (const Node* value : sweep_.layers(position).swept) {
      parts.push_back(fmt::format("{} {}", value->key, printable(yaml_flow(*value), 60)));
    }
    return fmt::format("{}", fmt::join(parts, ", "));
  }

  /// Two positions with the same labels are one point. That is as it should be where they differ in
  /// keys that the point does not use; otherwise the user listed a value twice.
  void refuse_repeated_value(const Sweep::Position& first, const Sweep::Position& second,
                             const std::vector<std::string>& labels) const {
    auto label = labels.begin();
    for (std::size_t i = 0; i < first.size(); ++i) {
      const std::vector<Column>& columns = sweep_.axes()[i].columns;
      const auto end = label + std::max<std::ptrdiff_t>(std::ssize(columns), 1);
      if (first[i] != second[i] && std::find(label, end, "") == end) {
        reject(columns[0].values[second[i]], columns[0].key,
               fmt::format("{} is swept twice{}; keep one, and write fractions with a point",
                           in_quotes(*label), columns.size() > 1 ? " with the same partners" : ""));
      }
      label = end;
    }
  }

  void refuse_equal_cases() const {
    std::unordered_map<std::uint64_t, const Case*> seen;
    for (std::size_t i = 0; i < sweep_.cases().size(); ++i) {
      const Case& one = sweep_.cases()[i];
      const auto [first, is_new] = seen.emplace(case_digests_[i].value(), &one);
      if (is_new) continue;
      reject(*one.source, one.path,
             fmt::format("gives the same points as the case {}{}; remove one, or make them differ",
                         in_quotes(first->second->source->key),
                         document_.overrides.empty() ? "" : " once --set is applied"));
    }
  }

  /// Returns the path of each table's copy.
  std::map<std::string, std::string> copy_files() {
    std::map<std::string, std::string> copies;
    std::set<std::string> taken;  // In lower case, as some file systems compare names.
    for (const auto& [name, file] : files_.files()) {
      std::string leaf = std::filesystem::path(name).filename().string();
      if (leaf.find_first_not_of('.') == std::string::npos) leaf = "table.csv";
      while (!taken.insert(lower_case(leaf)).second)
        leaf = fmt::format("{}-{}", copies.size() + 1, leaf);
      copies[name] = "inputs/" + leaf;
      study_.input_files[copies[name]] = file.bytes;
    }
    return copies;
  }

  /// The defaults make it longer than the original, and it is of no use past the limits.
  void require_readable(const std::string& filled) const {
    try {
      parse_yaml(filled, nullptr);
    } catch (const InputError&) {
      reject(document_.base, "",
             "with its defaults filled in, the configuration would pass the "
             "limits on size; use ranges, or split the study");
    }
  }

  std::uint64_t fingerprint() const {
    Digest digest = digest_;
    for (const std::string& key : study_.swept_keys) digest.add(key);
    const auto& points = study_.points;
    const auto differs = [&](const Study::Entry& e) {
      return e.point.trials != points[0].point.trials;
    };
    if (std::any_of(points.begin(), points.end(), differs)) {
      for (const Study::Entry& entry : points) digest.add(std::to_string(entry.point.trials));
    }
    return digest.value();
  }

  std::shared_ptr<StudySource> source_;
  const Document& document_;
  const Sweep& sweep_;
  InputFiles& files_;
  FilledConfig filled_;
  Warnings warnings_;
  UsedNodes used_;
  std::unordered_map<std::string, std::size_t> index_by_labels_;
  std::vector<Digest> case_digests_;
  std::string idle_tune_;  ///< The refusal, should no point tune a key.
  Digest digest_;
  Study study_;
};

}  // namespace

Study parse_study(std::string_view bytes, const std::filesystem::path& file,
                  std::span<const std::string> overrides) {
  const auto name = std::make_shared<const std::string>(printable(file.string()));
  Document document(parse_yaml(bytes, name), overrides);
  return Expansion(std::make_shared<StudySource>(std::move(document), file.parent_path())).run();
}

Study load_study(const std::filesystem::path& file, std::span<const std::string> overrides) {
  return parse_study(read_at_most(file, kMostConfigBytes), file, overrides);
}

}  // namespace lrmsim
