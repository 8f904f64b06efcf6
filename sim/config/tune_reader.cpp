#include "sim/config/tune_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text/scalars.hpp"
#include "sim/config/key_checks.hpp"
#include "sim/config/solve_keys.hpp"
#include "sim/tune/tune_workload.hpp"

namespace lrmsim::config {
namespace {

std::vector<Node> nodes_at(std::span<const KeyEntry> entries, const Candidate& candidate) {
  std::vector<Node> nodes;
  nodes.reserve(entries.size());
  for (std::size_t i = 0; i < entries.size(); ++i)
    nodes.push_back(entries[i].node_at(candidate[i]));
  return nodes;
}

}  // namespace

TuningPoint::TuningPoint(const std::shared_ptr<StudySource>& source, const Layers& layers,
                         UsedNodes& used)
    : source_(*source), layers_(layers), used_(used), entries_(read_tuned_keys(layers)) {
  Reading own = read_tune(layers, tuning_, source_.files, used);
  section_ = find(layers.fixed, "tune").node;
  if (section_ == nullptr) section_ = find(layers.swept, "tune").node;
  if (solves(layers)) {
    reject(*section_, "tune",
           "cannot go with `solve`; remove one. To find how far a key can go, tune it too, or "
           "sweep it");
  }
  if (!entries_.empty() && tuning_.objective.empty())
    reject(*section_, "tune", "the objective is missing; give maximise or minimise a metric");
  for (const KeyEntry& entry : entries_) {
    const std::string& key = entry.key.key;
    if (const Found swept = find(layers.swept, key); swept.exact)
      reject(*swept.node, key, "is both swept and tuned; take it out of the sweep or of tune.keys");
    if (const Node* const set = source_.document.override_of(key); set && find(*set, key).exact)
      reject(*set, key, "has no effect, since tune.keys varies it; take it out of tune.keys");
    tuning_.keys.push_back(entry.key);
  }
  find_start();
  read_each_value();
  keep_used_keys();
  check_metrics(own);
  merge_readings(std::move(own));
  tuning_.variant = [read = variant_reader(source, layers, readings_[0].warnings),
                     entries = entries_](const Candidate& candidate) {
    return read(nodes_at(entries, candidate));
  };
  points_.front().workload = tune_workload(tuning_);
}

bool TuningPoint::read_at(const Candidate& candidate) {
  const std::vector<Node>& values = values_.emplace_back(nodes_at(entries_, candidate));
  Point point;
  UsedNodes used;
  try {
    readings_.push_back(read_with(
        layers_, values, [&](Parameters& p) { point.declare(p); }, source_.files, used));
  } catch (const InputError& error) {
    std::vector<std::string> parts(values.size());
    std::ranges::transform(values, parts.begin(), [](const Node& value) {
      return fmt::format("{} {}", value.key, printable(yaml_flow(value), 60));
    });
    const auto* const bad = dynamic_cast<const BadValue*>(&error);
    bad_key_ = bad != nullptr ? bad->path : "";
    refusal_ = error.what();
    if (bad == nullptr && !parts.empty()) {
      refusal_ +=
          fmt::format(" (with {}; the other settings sampled from tune.keys are refused too)",
                      fmt::join(parts, ", "));
    }
    values_.pop_back();
    return false;
  }
  for (const Node& value : values) used.erase(&value);
  used_.merge(used);
  points_.push_back(std::move(point));
  return true;
}

void TuningPoint::find_start() {
  constexpr std::uint64_t kMostAttempts = 256;
  std::string first_refusal;
  for (std::uint64_t i = 0; i < (entries_.empty() ? 1 : kMostAttempts); ++i) {
    tuning_.start = tuning_.spread(i);
    if (read_at(tuning_.start)) return;
    if (i == 0) first_refusal = refusal_;
  }
  throw PlacedError(first_refusal);
}

/// A setting that is refused is merely no candidate. A value that its key never takes is a slip.
void TuningPoint::read_each_value() {
  constexpr std::uint64_t kPartners = 8;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const TunedKey& key = tuning_.keys[i];
    std::vector<double> values{key.from, key.to};
    for (std::size_t choice = 1; !key.is_range && choice + 1 < entries_[i].choices.size(); ++choice)
      values.push_back(static_cast<double>(choice));
    for (const double value : values) {
      std::string slip;
      for (std::uint64_t partner = 0; partner < kPartners; ++partner) {
        Candidate candidate = partner == 0 ? tuning_.start : tuning_.spread(partner);
        candidate[i] = value;
        if (read_at(candidate)) {
          slip.clear();
          break;
        }
        if (bad_key_ == key.key) slip = refusal_;
      }
      if (!slip.empty()) throw PlacedError(slip + " (in tune.keys)");
    }
  }
}

/// As in a sweep, a key need not apply to every point.
void TuningPoint::keep_used_keys() {
  for (std::size_t i = entries_.size(); i-- > 0;) {
    const std::string& key = entries_[i].key.key;
    if (std::ranges::any_of(readings_, [&](const Reading& one) { return one.find(key); })) {
      used_.insert(entries_[i].leaves.begin(), entries_[i].leaves.end());
      if (const Found set = find(layers_.fixed, key); set.exact) {
        used_.insert(set.node);
        replaced_.push_back({key, "has no effect, since tune.keys varies it", set.node});
      }
      continue;
    }
    const auto at = static_cast<std::ptrdiff_t>(i);
    entries_.erase(entries_.begin() + at);
    tuning_.keys.erase(tuning_.keys.begin() + at);
    tuning_.start.erase(tuning_.start.begin() + at);
  }
}

void TuningPoint::check_metrics(const Reading& own) const {
  for (const Setting& setting : own.settings) {
    if (setting.node == nullptr) continue;
    const std::string_view section = parent_path(setting.path);
    if (section != "tune") {
      require_metric(std::string(relative_path(section, parent_path(section))), points_,
                     *setting.node, section);
    } else if (setting.is_free_text && !setting.text.empty()) {
      require_metric(setting.text, points_, *setting.node, setting.path);
    }
  }
}

void TuningPoint::merge_readings(Reading own) {
  keep_common_remarks(readings_);
  std::vector<std::string> entries;
  for (const KeyEntry& entry : entries_) {
    hide_key(readings_, entry.key.key, *entry.leaves[0], std::string(kTunedKeys));
    entries.push_back(fmt::format("{}: {}", entry.key.key, entry.yaml));
  }
  Reading& first = readings_.front();
  for (const Reading& other : std::span(readings_).subspan(1)) {
    for (const Setting& setting : other.settings) {
      if (first.find(setting.path) == nullptr) first.settings.push_back(setting);
    }
  }
  if (!entries_.empty()) {
    first.settings.push_back({.path = std::string(kTunedKeys),
                              .text = fmt::format("{{{}}}", fmt::join(entries, ", ")),
                              .node = entries_[0].leaves[0]});
  }
  for (Setting& setting : own.settings) {
    if (!setting.swept && setting.path.ends_with("imize")) setting.path.end()[-2] = 's';
    first.settings.push_back(std::move(setting));
  }
}

}  // namespace lrmsim::config
