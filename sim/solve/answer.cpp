#include "sim/solve/answer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

/// As a power law where that can be, and otherwise along a line.
double blend(double first, double second, double share) {
  if (first == second || !std::isfinite(first) || !std::isfinite(second)) {
    return share <= 0.5 ? first : second;
  }
  if (!std::isnormal(first) || !std::isnormal(second) || first < 0 || second < 0) {
    return first + share * (second - first);
  }
  return first * portable::exp(share * (portable::log(second) - portable::log(first)));
}

/// A metric at any value of the key, from the probes on either side that have a figure for it.
Metric metric_at(const Goal& goal, std::span<const Probe> probes, const Metric& nearest,
                 double at) {
  const Metric* below = nullptr;
  double below_at = 0;
  for (const Probe& probe : probes) {
    const Metric* const above = find_metric(probe.findings, nearest.name);
    if (above == nullptr || !above->estimate) continue;
    if (probe.at < at) {
      below = above;
      below_at = probe.at;
      continue;
    }
    if (probe.at == at || below == nullptr || !below->estimate) return *above;
    const Estimate& a = *below->estimate;
    const Estimate& b = *above->estimate;
    const double share =
        (goal.place(at) - goal.place(below_at)) / (goal.place(probe.at) - goal.place(below_at));
    const auto count = [&](std::optional<double> first, std::optional<double> second) {
      return first && second ? std::optional(std::round(blend(*first, *second, share))) : first;
    };
    // Some metrics only repeat the key, and should do so exactly.
    const bool is_key = a.value == below_at && b.value == probe.at && a.low == a.high;
    return {nearest.name,
            is_key ? Estimate{at, at, at}
                   : Estimate{blend(a.value, b.value, share), blend(a.low, b.low, share),
                              blend(a.high, b.high, share)},
            count(below->events, above->events), count(below->samples, above->samples),
            below->status == Status::kOk ? above->status : below->status};
  }
  return below != nullptr ? *below : nearest;
}

/// The same at the solved value, with an interval that holds wherever in its own that value lies.
Metric metric_over(const Goal& goal, std::span<const Probe> probes, const Metric& nearest,
                   const Estimate& solved) {
  if (!nearest.estimate) return nearest;
  Metric metric = metric_at(goal, probes, nearest, solved.value);
  if (!metric.estimate || (metric.name == goal.metric && !goal.whole())) return metric;
  Estimate& estimate = *metric.estimate;
  for (const double at : {solved.low, solved.high}) {
    const Estimate there = metric_at(goal, probes, nearest, at).estimate.value_or(estimate);
    estimate.low = std::min({estimate.low, there.low, estimate.value});
    estimate.high = std::max({estimate.high, there.high, estimate.value});
  }
  return metric;
}

/// A whole number is the last that meets the limit.
Estimate solved_estimate(const Goal& goal, const Variants& variants, const Crossing& crossing) {
  Estimate solved = crossing.estimate;
  if (!goal.whole()) return solved;
  const double end = crossing.met->at < crossing.missed->at ? goal.from : goal.to;
  for (double* const part : {&solved.value, &solved.low, &solved.high}) {
    *part = first_allowed(goal, variants, *part, end).value_or(end);
  }
  return solved;
}

bool is_unreliable(const Goal& goal, const Probe& probe) {
  const Metric* const metric = find_metric(probe.findings, goal.metric);
  return probe.findings.status == Status::kUnreliable ||
         (metric != nullptr && metric->status == Status::kUnreliable);
}

/// What the pilot and the point's own trials show together. A turn in either outweighs a trend.
Course joint_course(const Goal& goal, const Pilot& pilot, std::span<const Probe> probes) {
  const Course own = course_of(goal, probes);
  return own == Course::kTurn || pilot.course == Course::kLevel ? own : pilot.course;
}

/// Where to look for a crossing that was not found.
std::string where_to_look(const Goal& goal, Course course, const Probe& closest) {
  if (course == Course::kTrend) return "widen the range, or change the limit";
  return fmt::format(
      "a {} between the values tried may have been missed, so narrow the range {}, or change the "
      "limit",
      closest.meets(goal) == goal.at_most ? "peak" : "dip",
      course == Course::kTurn ? "around that value" : "to where you expect one");
}

void judge_crossing(const Goal& goal, Course course, const Crossing& crossing,
                    const Estimate& solved, Findings& found) {
  const double width = solved.high - solved.low;
  if (!crossing.missed->fits) {
    found.status = Status::kLimitedByFit;
    found.add_note(fmt::format(
        "{} is still {} where {} is {}, but at {} the scheme does not fit the device; raise "
        "device.program.max_v to go further",
        goal.metric, goal.request(), goal.key, goal.shown(crossing.met->at),
        goal.shown(crossing.missed->at)));
  } else if (crossing.is_open) {
    found.status = Status::kUnreliable;
    found.add_note(fmt::format(
        "on one side of the crossing the interval of {} holds the limit at every value tried, so "
        "the interval of solved is cut off at the end of the range; raise trials, or {} the "
        "range",
        goal.metric, course == Course::kTrend ? "widen" : "narrow"));
  } else if (is_unreliable(goal, *crossing.met) || is_unreliable(goal, *crossing.missed)) {
    found.status = Status::kUnreliable;
    found.add_note(
        fmt::format("{} is unreliable next to the crossing, and so is solved; more trials may help",
                    goal.metric));
  } else if (width > 3 * crossing.sampling_width &&
             width > std::max(4 * goal.resolution(solved.value), goal.whole() ? 1.0 : 0.0)) {
    found.add_note(
        "most of the interval of solved comes from the gaps between the values tried, which more "
        "trials do not close; raise solve.pilot_trials, or narrow the range");
  }
}

Answer answer_at(const Goal& goal, const Variants& variants, std::span<const Probe> probes,
                 Course course, const Crossing& crossing) {
  const Estimate solved = solved_estimate(goal, variants, crossing);
  const auto distance = [&](const Probe* probe) { return std::abs(probe->at - solved.value); };
  const Probe* const nearest =
      crossing.missed->fits && distance(crossing.missed) < distance(crossing.met) ? crossing.missed
                                                                                  : crossing.met;
  Findings found{{{std::string(kSolved), solved}}};
  for (const Metric& metric : nearest->findings.metrics) {
    found.metrics.push_back(metric_over(goal, probes, metric, solved));
  }
  judge_crossing(goal, course, crossing, solved, found);
  for (const std::string& warning : variants(solved.value).warnings) found.add_note(warning);
  return {std::move(found), nearest};
}

Answer answer_without_crossing(const Goal& goal, const Variants& variants, const Pilot& pilot,
                               std::span<const Probe> probes) {
  const Probe* closest = closest_probe(goal, probes);
  if (closest == nullptr) closest = &*std::ranges::find(probes, true, &Probe::fits);
  Findings found{closest->findings.metrics, Status::kUnreliable};
  found.metrics.insert(found.metrics.begin(), Metric{std::string(kSolved)});
  const std::string where = fmt::format("{} is {}", goal.key, goal.shown(closest->at));
  if (!closest->figure) {
    found.note = fmt::format(
        "{} has no figure at any value tried; raise trials, or pick another metric. The other "
        "metrics are for where {}",
        goal.metric, where);
    for (const std::string& warning : variants(closest->at).warnings) found.add_note(warning);
    return {std::move(found), closest};
  }
  const bool met = closest->meets(goal);
  const bool all_fit = std::ranges::all_of(probes, &Probe::fits);
  const bool at_end = closest->at == goal.from || closest->at == goal.to;
  std::string cure = where_to_look(goal, joint_course(goal, pilot, probes), *closest);
  if (!closest->is_clear(goal)) {
    cure = fmt::format("its interval there, {:.3g} to {:.3g}, holds the limit, so raise trials",
                       closest->figure->low, closest->figure->high);
  } else if (is_unreliable(goal, *closest)) {
    cure = "but it is unreliable there, so that proves nothing";
  } else if (pilot.crossed && !at_end) {
    cure = "the pilot put the crossing in the wrong place, so raise solve.pilot_trials";
  } else {
    found.status = met ? Status::kAlwaysMet : Status::kNeverMet;
  }
  found.note = fmt::format(
      "{} is {} at {} value tried{}. It comes closest to the limit, with {:.3g}, where {}, and the "
      "other metrics are for that value; {}",
      goal.metric, goal.request(), met ? "every" : "no",
      all_fit ? "" : ", and at some the scheme does not fit", closest->figure->value, where, cure);
  for (const std::string& warning : variants(closest->at).warnings) found.add_note(warning);
  return {std::move(found), closest};
}

}  // namespace

Answer answer_from(const Goal& goal, const Variants& variants, const Pilot& pilot,
                   std::span<const Probe> probes) {
  const std::optional<Crossing> crossing = find_crossing(goal, probes);
  Answer answer =
      crossing ? answer_at(goal, variants, probes, joint_course(goal, pilot, probes), *crossing)
               : answer_without_crossing(goal, variants, pilot, probes);
  for (const std::string& note : {pilot.note, answer.nearest->findings.note}) {
    if (!note.empty()) answer.findings.add_note(note);
  }
  return answer;
}

}  // namespace lrmsim
