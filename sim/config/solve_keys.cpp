#include "sim/config/solve_keys.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text/scalars.hpp"
#include "sim/config/document.hpp"
#include "sim/config/key_checks.hpp"

namespace lrmsim::config {
namespace {

Goal::Kind kind_of_key(const std::string& key) {
  if (key.empty()) throw InputError("give a dotted key, such as device.pe_cycles");
  if (steers_the_run(key)) {
    throw InputError(
        fmt::format("{} steers the run, not what is simulated; pick another key", in_quotes(key)));
  }
  if (study_keys().find(key).empty()) {
    throw InputError(
        fmt::format("{} is an unknown key; {}", in_quotes(key), suggestion(study_keys(), key)));
  }
  if (const auto kind = kind_of_quantity(key)) return *kind;
  throw InputError(fmt::format(
      "{} takes neither one number nor a duration; pick a key that does, or sweep this one", key));
}

}  // namespace

std::optional<KeyRange::Kind> kind_of_quantity(const std::string& key) {
  for (const KeyInfo* const info : study_keys().find(key)) {
    if (info->shape != KeyInfo::Shape::kValue) continue;
    if (info->value.type == Declaration::Type::kNumber) return KeyRange::Kind::kNumber;
    if (info->value.type == Declaration::Type::kWhole) return KeyRange::Kind::kWhole;
    if (info->value.type == Declaration::Type::kDuration) return KeyRange::Kind::kDuration;
  }
  return std::nullopt;
}

double end_of_range(KeyRange::Kind kind, const std::string& text) {
  if (kind == Goal::Kind::kNumber) return parse_number(text);
  if (kind == Goal::Kind::kDuration) return seconds(parse_duration(text));
  constexpr std::uint64_t kMostWhole = 1'000'000'000'000'000;  // Exact as a double, with its half.
  const std::uint64_t whole = parse_whole(text);
  if (whole > kMostWhole) throw InputError("too large to search; give at most 1e15");
  return static_cast<double>(whole);
}

bool steers_the_run(std::string_view key) {
  return within(key, "seed") || within(key, "trials") || within(key, "stop") ||
         within(key, "solve") || within(key, "tune");
}

void declare_solve(Parameters& p, Goal& goal) {
  p.section(
      {"solve", "Finds, for each point, the value of one key at which a metric reaches a limit."},
      [&] {
        constexpr Bounds kAnyLimit{-1e30, 1e30};
        std::string from;
        std::string to;
        std::optional<double> at_most;
        std::optional<double> at_least;
        p.text({"key", "The dotted key to vary: a number or a duration.", kRequired}, goal.key);
        p.text({"from", "The least value of the key to try.", kRequired}, from);
        p.text({"to", "The greatest.", kRequired}, to);
        p.text({"metric", "Any metric of results.csv.", kRequired}, goal.metric);
        p.number({"at_most", "The limit, in the metric's unit."}, at_most, kAnyLimit, "none");
        p.number({"at_least", "The same for a lower limit."}, at_least, kAnyLimit, "none");
        p.whole({"pilot_trials", "Trials at each value of the first, rough search."},
                goal.pilot_trials, 2, 1'000'000'000, "auto");

        p.check("key", [&] { goal.kind = kind_of_key(goal.key); });
        p.check("from", [&] { goal.from = end_of_range(goal.kind, from); });
        p.check("to", [&] {
          goal.to = end_of_range(goal.kind, to);
          if (goal.from < goal.to) return;
          throw InputError(fmt::format(
              "must be above solve.from, {}; give the lower end first, whichever way the metric "
              "goes",
              goal.spelt(goal.from)));
        });
        p.check("", [&] {
          if (at_most.has_value() != at_least.has_value()) return;
          throw InputError(at_most ? "at_most and at_least are both given; keep one"
                                   : "the limit is missing; give at_most or at_least");
        });
        goal.at_most = at_most.has_value();
        goal.limit = at_most.value_or(at_least.value_or(0));
      });
}

bool solves(const Layers& layers) {
  return std::ranges::any_of(study_keys().keys(), [&](const KeyInfo& key) {
    return parent_path(key.path) == "solve" &&
           (find(layers.fixed, key.path).exact || find(layers.swept, key.path).exact);
  });
}

}  // namespace lrmsim::config
