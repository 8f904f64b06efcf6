#include "sim/solve/crossing.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <utility>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

constexpr double kUnbounded = std::numeric_limits<double>::infinity();
constexpr double kNoShare = std::numeric_limits<double>::quiet_NaN();

/// The value of a metric, or one end of its interval, against the key.
class Curve {
 public:
  /// `probes` run from the side that meets the limit to the side that misses it.
  Curve(const Goal& goal, std::span<const Probe* const> probes, double Estimate::*part)
      : goal_(goal), probes_(probes), part_(part) {
    logarithmic_ = goal.limit > 0 && std::ranges::none_of(probes, [&](const Probe* probe) {
                     return probe->figure && (*probe->figure).*part < 0;
                   });
  }

  bool meets(std::size_t i) const {
    const std::optional<Estimate>& figure = probes_[i]->figure;
    return figure && goal_.meets((*figure).*part_);
  }

  /// The crossing between probe `i`, which meets the limit, and the next, which does not.
  struct Root {
    double chord;
    double earliest;
    double latest;
  };

  /// A curve that bends one way crosses between its chord and the lines that continue the chords on
  /// either side. At a jump those lines point to both ends of the gap.
  Root root(std::size_t i) const {
    const double chord = share(i, i);
    if (std::isnan(chord)) {
      return {value(i, probes_[i + 1]->fits ? 0.5 : 0), value(i, 0), value(i, 1)};
    }
    const double before = i > 0 ? share(i - 1, i) : kNoShare;
    const double after = i + 2 < probes_.size() ? share(i + 1, i) : kNoShare;
    const double least = std::fmin(before, after) - chord;
    const double most = std::fmax(before, after) - chord;
    double back = most < 0 ? -most : std::fmax(-least, 0.0);
    double ahead = least > 0 ? least : std::fmax(most, 0.0);
    if (std::isnan(before) || std::isnan(after)) {
      back = ahead = std::isnan(least) ? 1 : std::abs(least);
    }
    return {value(i, chord), value(i, chord - back), value(i, chord + ahead)};
  }

 private:
  /// How far the probe is past the limit, if that is finite.
  std::optional<double> excess(std::size_t i) const {
    const std::optional<Estimate>& figure = probes_[i]->figure;
    if (!figure) return std::nullopt;
    const double y = (*figure).*part_;
    if (logarithmic_ ? !std::isnormal(y) : !std::isfinite(y)) return std::nullopt;
    const double above =
        logarithmic_ ? portable::log(y) - portable::log(goal_.limit) : y - goal_.limit;
    return goal_.at_most ? above : -above;
  }

  double place(std::size_t i) const { return goal_.place(probes_[i]->at); }

  /// Where the line through the probes `line` and `line + 1` reaches the limit, as a share of the
  /// gap after the probe `gap`.
  double share(std::size_t line, std::size_t gap) const {
    const std::optional<double> first = excess(line);
    const std::optional<double> second = excess(line + 1);
    if (!first || !second) return kNoShare;
    if (*second <= *first) return line < gap ? 1 : 0;
    const double where =
        place(line) + (place(line + 1) - place(line)) * *first / (*first - *second);
    return std::clamp((where - place(gap)) / (place(gap + 1) - place(gap)), 0.0, 1.0);
  }

  double value(std::size_t gap, double part) const {
    const double start = probes_[gap]->at;
    double end = probes_[gap + 1]->at;
    // A whole number is later rounded towards the start, and must not come out as the end.
    if (goal_.whole()) end += end > start ? -0.5 : 0.5;
    if (part <= 0) return start;
    return std::clamp(goal_.value_at(place(gap) + part * (place(gap + 1) - place(gap))),
                      std::min(start, end), std::max(start, end));
  }

  const Goal& goal_;
  std::span<const Probe* const> probes_;
  double Estimate::*part_;
  bool logarithmic_ = false;
};

/// `probes` are as for Curve, and the values cross after the probe `gap`.
Crossing measure_crossing(const Goal& goal, std::span<const Probe* const> probes, std::size_t gap) {
  const bool rising = probes.front()->at < probes.back()->at;
  const Curve::Root centre = Curve(goal, probes, &Estimate::value).root(gap);
  const Curve worst(goal, probes, goal.at_most ? &Estimate::high : &Estimate::low);
  const Curve best(goal, probes, goal.at_most ? &Estimate::low : &Estimate::high);

  std::size_t first = gap;
  while (first > 0 && !worst.meets(first)) --first;
  std::size_t last = gap;
  while (last + 2 < probes.size() && best.meets(last + 1)) ++last;
  const auto range_end = [&](bool upper) {
    const double end = upper ? goal.to : goal.from;
    return Curve::Root{end, end, end};
  };
  const Curve::Root early = worst.meets(first) ? worst.root(first) : range_end(!rising);
  const Curve::Root late = best.meets(last + 1) ? range_end(rising) : best.root(last);
  const auto [low, high] = std::minmax({early.earliest, centre.chord, late.latest});
  return {probes[gap],
          probes[gap + 1],
          {centre.chord, low, high},
          std::abs(late.chord - early.chord),
          !worst.meets(first) || best.meets(last + 1)};
}

}  // namespace

const Metric* find_metric(const Findings& findings, std::string_view name) {
  const auto found = std::ranges::find(findings.metrics, name, &Metric::name);
  return found == findings.metrics.end() ? nullptr : &*found;
}

Probe Probe::of(const Goal& goal, double at, const Experiment& experiment, const Totals& totals) {
  if (experiment.hopeless(totals)) return {at};
  Probe probe{at, true, experiment.findings(totals)};
  const Metric* const metric = find_metric(probe.findings, goal.metric);
  if (metric == nullptr || !metric->estimate) return probe;
  auto [value, low, high] = *metric->estimate;
  if (std::isnan(low)) low = -kUnbounded;
  if (std::isnan(high)) high = kUnbounded;
  if (std::isnan(value)) {
    // A median lifetime that was not reached has only a bound, which may be enough.
    if (goal.meets(low) != goal.meets(high)) return probe;
    value = low >= goal.limit ? kUnbounded : -kUnbounded;
  }
  probe.figure = {value, std::min(low, value), std::max(high, value)};
  return probe;
}

bool Probe::is_clear(const Goal& goal) const {
  return figure && goal.meets(figure->low) == goal.meets(figure->high);
}

std::optional<Crossing> find_crossing(const Goal& goal, std::span<const Probe> probes) {
  std::vector<const Probe*> known;
  for (const Probe& probe : probes) {
    if (probe.figure || !probe.fits) known.push_back(&probe);
  }
  for (const bool must_fit : {true, false}) {
    for (std::size_t i = 0; i + 1 < known.size(); ++i) {
      if (known[i]->meets(goal) == known[i + 1]->meets(goal)) continue;
      if (must_fit && !(known[i]->fits && known[i + 1]->fits)) continue;
      if (known[i]->meets(goal)) return measure_crossing(goal, known, i);
      std::ranges::reverse(known);
      return measure_crossing(goal, known, known.size() - 2 - i);
    }
  }
  return std::nullopt;
}

const Probe* closest_probe(const Goal& goal, std::span<const Probe> probes) {
  const Probe* closest = nullptr;
  std::pair<double, double> least;
  for (const Probe& probe : probes) {
    if (!probe.figure) continue;
    const auto [value, low, high] = *probe.figure;
    const bool below = goal.meets(value) == goal.at_most;
    const auto distance = below ? std::pair(-value, -high) : std::pair(value, low);
    if (closest != nullptr && distance >= least) continue;
    closest = &probe;
    least = distance;
  }
  return closest;
}

bool is_clearly_closer(const Goal& goal, const Probe& one, const Probe& other) {
  if (!one.figure || !other.figure) return false;
  return one.meets(goal) == goal.at_most ? one.figure->low > other.figure->high
                                         : one.figure->high < other.figure->low;
}

std::vector<const Probe*> with_figures(std::span<const Probe> probes) {
  std::vector<const Probe*> known;
  for (const Probe& probe : probes) {
    if (probe.figure) known.push_back(&probe);
  }
  return known;
}

Course course_of(const Goal& goal, std::span<const Probe> probes) {
  const std::vector<const Probe*> known = with_figures(probes);
  if (known.empty()) return Course::kLevel;
  if (known.front()->meets(goal) != known.back()->meets(goal)) return Course::kTrend;
  for (auto middle = known.begin(); middle != known.end(); ++middle) {
    const auto is_further = [&](const Probe* other) {
      return is_clearly_closer(goal, **middle, *other);
    };
    if ((*middle)->meets(goal) != known.front()->meets(goal) ||
        (std::any_of(known.begin(), middle, is_further) &&
         std::any_of(middle, known.end(), is_further))) {
      return Course::kTurn;
    }
  }
  // The probes share their random numbers, so a steady slope shows even within the intervals.
  constexpr std::size_t kTooManyForChance = 7;
  const auto value = [](const Probe* probe) { return probe->figure.value_or(Estimate{}).value; };
  if (known.size() >= kTooManyForChance &&
      (std::ranges::adjacent_find(known, std::less_equal(), value) == known.end() ||
       std::ranges::adjacent_find(known, std::greater_equal(), value) == known.end())) {
    return Course::kTrend;
  }
  const double tenth = (goal.place(goal.to) - goal.place(goal.from)) / 10;
  const auto nears_limit_at = [&](auto end, auto last) {
    const auto inner = std::find_if(end, last, [&](const Probe* probe) {
      return std::abs(goal.place(probe->at) - goal.place((*end)->at)) >= tenth;
    });
    return inner != last && is_clearly_closer(goal, **end, **inner) &&
           std::none_of(end, last,
                        [&](const Probe* probe) { return is_clearly_closer(goal, *probe, **end); });
  };
  return nears_limit_at(known.begin(), known.end()) || nears_limit_at(known.rbegin(), known.rend())
             ? Course::kTrend
             : Course::kLevel;
}

}  // namespace lrmsim
