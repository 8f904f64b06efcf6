#include "sim/solve/pilot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "sim/workloads/search.hpp"

namespace lrmsim {
namespace {

constexpr int kScanGaps = 8;
/// Halvings around the value that comes closest, in case the limit is crossed and crossed back.
constexpr int kCloserLooks = 4;
/// Where no crossing shows, dips are followed for so many halvings, and the scan is refined so far.
constexpr int kDipHalvings = 12;
constexpr int kMostScanGaps = 64;
constexpr std::size_t kMostProbes = 128;
constexpr int kMostHalvings = 64;

class Bisection {
 public:
  Bisection(const Goal& goal, const Variants& variants, std::uint64_t seed, std::uint64_t trials)
      : goal_(goal), variants_(variants), seed_(seed), trials_(trials) {}

  Pilot run() {
    scan(kScanGaps);
    for (int i = 0; i < kCloserLooks && !find_crossing(goal_, probes_); ++i) look_closer();
    if (!find_crossing(goal_, probes_)) {
      const std::vector<Probe> first = probes_;
      search_for_dips();
      if (!find_crossing(goal_, probes_)) {
        // Stored trials count only at the values that they ran at, so those move only for a reason.
        const Probe* const before = closest_probe(goal_, first);
        const Probe* const after = closest_probe(goal_, probes_);
        return without_crossing(
            before != nullptr && !is_clearly_closer(goal_, *after, *before) ? first : probes_);
      }
    }
    std::optional<Crossing> crossing = find_crossing(goal_, probes_);
    if (!crossing) return without_crossing(probes_);
    const double fallback = crossing->met->at;
    for (int i = 0; crossing && i < kMostHalvings; ++i) {
      if (!halve(crossing->met->at, crossing->missed->at)) break;
      crossing = find_crossing(goal_, probes_);
    }
    return crossing ? around(*crossing, fallback) : without_crossing(probes_);
  }

 private:
  /// Returns whether the value is new.
  bool add(std::optional<double> value) {
    if (!value) return false;
    const auto next = std::ranges::lower_bound(probes_, *value, {}, &Probe::at);
    if (next != probes_.end() && next->at == *value) return false;
    const std::unique_ptr<Experiment> experiment = variants_(*value).workload->prepare(seed_);
    Totals totals;
    Search::run(*experiment, 0, trials_, totals);
    probes_.insert(next, Probe::of(goal_, *value, *experiment, totals));
    return true;
  }

  std::optional<double> allowed(double place, double end) const {
    return first_allowed(goal_, variants_, goal_.tidy(goal_.value_at(place)), end);
  }

  void scan(int gaps) {
    add(goal_.from);
    add(goal_.to);
    const double start = goal_.place(goal_.from);
    const double gap = (goal_.place(goal_.to) - start) / gaps;
    for (int i = 1; i < gaps; ++i) add(allowed(start + gap * i, goal_.to));
  }

  /// Returns whether there was a value worth trying between the two.
  bool halve(double one, double other) {
    const double low = std::min(one, other);
    const double high = std::max(one, other);
    if (high - low <= goal_.resolution(low)) return false;
    const double middle = (goal_.place(low) + goal_.place(high)) / 2;
    return add(allowed(middle, high)) || add(allowed(middle, low));
  }

  void look_closer() {
    const Probe* const closest = closest_probe(goal_, probes_);
    if (closest == nullptr || closest == &probes_.back()) return;
    const double at = closest->at;
    const double above = closest[1].at;
    if (closest != &probes_.front()) {
      halve(closest[-1].at, at);
    } else if (closest[1].fits) {
      return;
    }
    halve(at, above);
  }

  /// Halves the gaps beside each probe that lies nearer to the limit than its neighbours, until
  /// their intervals overlap. Returns whether there was a value worth trying.
  bool follow_dips() {
    std::vector<std::pair<double, double>> gaps;
    const std::vector<const Probe*> known = with_figures(probes_);
    for (std::size_t i = 0; i < known.size(); ++i) {
      const Probe& here = *known[i];
      const Probe& below = *known[i > 0 ? i - 1 : i];
      const Probe& above = *known[std::min(i + 1, known.size() - 1)];
      if (is_clearly_closer(goal_, below, here) || is_clearly_closer(goal_, above, here)) continue;
      if (is_clearly_closer(goal_, here, below) || is_clearly_closer(goal_, here, above)) {
        gaps.insert(gaps.end(), {{below.at, here.at}, {here.at, above.at}});
      }
    }
    bool added = false;
    for (const auto& [low, high] : gaps) {
      if (probes_.size() < kMostProbes) added |= halve(low, high);
    }
    return added;
  }

  /// Looks between the values tried, until a crossing shows or the metric has a plain trend.
  void search_for_dips() {
    for (int gaps = 2 * kScanGaps;; gaps *= 2) {
      for (int i = 0; i < kDipHalvings && !find_crossing(goal_, probes_); ++i) {
        if (!follow_dips()) break;
      }
      const Probe* const closest = closest_probe(goal_, probes_);
      if (gaps > kMostScanGaps || find_crossing(goal_, probes_) || closest == nullptr ||
          course_of(goal_, probes_) == Course::kTrend) {
        return;
      }
      scan(gaps);
    }
  }

  /// The point's own trials may still find one, most likely where the pilot came closest.
  Pilot without_crossing(const std::vector<Probe>& probes) const {
    std::set<double> values{goal_.from, goal_.to};
    const Probe* closest = closest_probe(goal_, probes);
    if (closest == nullptr) closest = &probes[probes.size() / 2];
    values.insert(closest->at);
    if (closest != &probes.front()) values.insert(closest[-1].at);
    if (closest != &probes.back()) values.insert(closest[1].at);
    return {{values.begin(), values.end()}, closest->at, false, "", course_of(goal_, probes_)};
  }

  /// Three values on each side. The inner ones suit a run of many more trials than the pilot's, and
  /// the outer ones still hold the interval of a run of a few.
  Pilot around(const Crossing& crossing, double fallback) const {
    constexpr double kFewTrials = 16;
    const auto [value, low, high] = crossing.estimate;
    const double centre = goal_.place(value);
    const double least = (goal_.place(value + goal_.resolution(value)) - centre) / 2;
    const double below = std::max(centre - goal_.place(low), least);
    const double above = std::max(goal_.place(high) - centre, least);
    const double reach = 4 * std::sqrt(std::max(static_cast<double>(trials_) / kFewTrials, 1.0));

    std::set<double> values;
    for (const double end : {goal_.from, goal_.to}) {
      const double side = end == goal_.from ? -1 : 1;
      const double room = std::abs(goal_.place(end) - centre);
      const double outer = std::min(reach * (side < 0 ? below : above), room);
      const double inner = std::min(std::min(below, above) / 2, outer);
      std::optional<double> last;
      for (const double distance : {inner, std::sqrt(inner * outer), outer}) {
        std::optional<double> next = distance < room ? allowed(centre + side * distance, end) : end;
        if (goal_.whole() && last && last != end && side * (next.value_or(end) - *last) <= 0) {
          next = first_allowed(goal_, variants_, *last + side, end);
        }
        last = next.value_or(end);
        values.insert(*last);
      }
    }
    // More trials of a counter meet deeper states, and may fit at none of those values.
    if (!crossing.missed->fits) values.insert({fallback, crossing.met->at});
    return {{values.begin(), values.end()},
            value,
            true,
            further_crossing(crossing),
            course_of(goal_, probes_)};
  }

  std::string further_crossing(const Crossing& first) const {
    const Probe* before = nullptr;
    for (const Probe& probe : probes_) {
      if (!probe.figure || probe.at < std::max(first.met->at, first.missed->at)) continue;
      if (before == nullptr || probe.meets(goal_) == before->meets(goal_)) {
        before = &probe;
      } else if (probe.is_clear(goal_) || (probe.figure->value == 0 && before->is_clear(goal_))) {
        return fmt::format(
            "{} is not monotone in {}: this is the first crossing, and it crosses back between {} "
            "and {}; raise solve.from to find that one",
            goal_.metric, goal_.key, goal_.shown(before->at), goal_.shown(probe.at));
      }
    }
    return "";
  }

  const Goal& goal_;
  const Variants& variants_;
  std::uint64_t seed_;
  std::uint64_t trials_;
  std::vector<Probe> probes_;  ///< Rising in the key.
};

}  // namespace

Pilot run_pilot(const Goal& goal, const Variants& variants, std::uint64_t seed,
                std::uint64_t trials) {
  return Bisection(goal, variants, seed, trials).run();
}

}  // namespace lrmsim
