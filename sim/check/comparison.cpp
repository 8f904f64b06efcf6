#include "sim/check/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <span>

#include "sim/check/difference.hpp"
#include "sim/check/result_set.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/runner.hpp"
#include "sim/workloads/metric_catalog.hpp"

namespace lrmsim {
namespace {

enum class HeadroomChange { kReal, kChance, kUnknown };

/// The further trials may cost this much, or as much as the point's own if that is more.
constexpr double kMostProbeNanoseconds = 60e9;

/// Runs a trial that neither run has used, and says whether it had headroom.
using HeadroomProbe = std::function<bool()>;

/// Fisher's exact test: the chance that all failures fall among the probe's trials, and none among
/// the baseline's `passed`.
HeadroomChange judge_lost_headroom(const HeadroomProbe& probe, double passed, double affordable,
                                   double level) {
  const double trials = std::min(std::clamp(passed, 200.0, 1000.0), std::floor(affordable));
  double failures = 0;
  double chance = 1;
  for (std::uint64_t done = 0; done < static_cast<std::uint64_t>(trials); ++done) {
    if (interrupt_requested()) return HeadroomChange::kUnknown;
    if (probe()) continue;
    chance *= (trials - failures) / (trials + passed - failures);
    failures += 1;
    if (chance <= level) return HeadroomChange::kReal;
  }
  return HeadroomChange::kChance;
}

/// Of two equal runs, one lasts 1 / `level` times as long as the other with a chance of `level`.
HeadroomChange judge_won_headroom(const HeadroomProbe& probe, double lasted, double passed,
                                  double affordable, double level) {
  const double needed = std::ceil(lasted / level) - passed;
  if (needed > affordable) return HeadroomChange::kUnknown;
  for (std::int64_t done = 0; done < static_cast<std::int64_t>(needed); ++done) {
    if (interrupt_requested()) return HeadroomChange::kUnknown;
    if (!probe()) return HeadroomChange::kChance;
  }
  return HeadroomChange::kReal;
}

/// For a point that has headroom on just one side. A run ends at its first trial without any, which
/// says little of how often that happens, so this runs more trials of `point`, the settings behind
/// `after`. `level` is the chance, at most, of kReal if nothing has changed. It is kUnknown if
/// that many trials would take too long, or after an interruption.
HeadroomChange judge_headroom_change(const Point& point, const StoredPoint& before,
                                     const StoredPoint& after, double level) {
  const std::unique_ptr<Experiment> experiment = point.prepare();
  if (!experiment->fits_by_chance()) return HeadroomChange::kReal;
  auto next = static_cast<std::uint64_t>(std::max(before.trials, after.trials));
  const HeadroomProbe probe = [&] {
    Totals totals;
    experiment->run(next++, totals, false);
    return !experiment->hopeless(totals);
  };
  const double affordable =
      std::max(kMostProbeNanoseconds / point.trial_cost(), static_cast<double>(point.trials));
  return before.has_headroom()
             ? judge_lost_headroom(probe, before.trials, affordable, level)
             : judge_won_headroom(probe, before.trials, after.trials, affordable, level);
}

/// A baseline is called too small if a watched metric could rise by this much unnoticed.
constexpr double kLargeChange = 0.25;
/// The part of the false-alarm rate that goes to whether points have headroom.
constexpr double kHeadroomShare = 0.2;
/// How many times fewer errors the rare estimator may meet by the luck of its training run.
/// Assumed.
constexpr double kTrainingLuck = 10;

bool same(double a, double b) { return a == b || (std::isnan(a) && std::isnan(b)); }

std::string change(double before, double after) {
  const double percent = 100 * (after - before) / std::abs(before);
  if (!std::isfinite(percent)) return after > before ? "rose" : "fell";
  if (percent >= 900) return fmt::format("×{:.3g}", percent / 100 + 1);
  return fmt::format("{:+.3g}%", percent);
}

std::string shown(const StoredMetric& metric) {
  const std::string figure = describe_estimate(metric.estimate);
  return metric.status == name_of(Status::kOk) ? figure
                                               : fmt::format("{} ({})", figure, metric.status);
}

std::string in_full(const StoredMetric* metric) {
  if (metric == nullptr) return "";
  std::string text;
  for (const auto& [column, figure] :
       {std::pair("value", metric->estimate.value), std::pair("ci_low", metric->estimate.low),
        std::pair("ci_high", metric->estimate.high), std::pair("events", metric->events),
        std::pair("samples", metric->samples)}) {
    if (!std::isnan(figure)) text += fmt::format("{} {}, ", column, figure);
  }
  return text + "status " + metric->status;
}

bool is_rate(std::string_view metric) {
  const MetricInfo* const info = find_metric_info(metric);
  return info != nullptr && info->kind == MetricInfo::kRate;
}

/// One side of a comparison.
struct Side {
  const StoredPoint& point;
  const StoredMetric& metric;

  double value() const { return metric.estimate.value; }
  bool has_interval() const {
    return !std::isnan(metric.estimate.low) && !std::isnan(metric.estimate.high);
  }
  bool has_spread() const { return metric.estimate.low != metric.estimate.high; }
  /// As with a mean over the few trials in which something happened.
  bool is_sparse() const { return metric.samples < point.trials; }
  bool is_unreliable() const { return metric.status == name_of(Status::kUnreliable); }
  /// Weights that were not met can only raise a rate. A bound with no events owes them nothing.
  bool is_lower_bound() const { return is_unreliable() && is_rate(metric.name) && value() > 0; }
  Measurement measurement() const {
    Estimate estimate = metric.estimate;
    if (is_lower_bound()) estimate.high = std::max(estimate.high, 1.0);
    return {estimate, is_sparse() ? metric.samples : point.trials};
  }
};

/// One heavy weight can make any figure unreliable, so the weights prove nothing. The errors that
/// were met do, if the reliable side's interval shows that they came in many bursts.
bool reliability_changed(const Side& before, const Side& after) {
  if (before.is_unreliable() == after.is_unreliable()) return false;
  const StoredMetric& firm = (before.is_unreliable() ? after : before).metric;
  const StoredMetric& weak = (before.is_unreliable() ? before : after).metric;
  return is_rate(firm.name) && firm.estimate.low > 0.75 * firm.estimate.value &&
         firm.events > kTrainingLuck * weak.events;
}

bool is_unsolved(const StoredPoint& point) {
  const StoredMetric* const solved = point.find("solved");
  return solved != nullptr && std::isnan(solved->estimate.value);
}

class Comparison {
 public:
  Comparison(const CheckRules& rules, const Study* study) : rules_(rules), study_(study) {}

  /// One of the two may be missing.
  void add_point(const StoredPoint* before, const StoredPoint* after) {
    const std::size_t first = verdicts_.size();
    if (before != nullptr && after != nullptr) {
      add_pair(*before, *after);
    } else if (const StoredPoint* const lone = before != nullptr ? before : after) {
      add_lone(lone->name, "point", lone->status, lone == before);
    }
    for (CheckOutcome& verdict : std::span(verdicts_).subspan(first)) {
      if (after != nullptr) {
        verdict.after_in_full = in_full(after->find(verdict.metric));
        verdict.note = after->note;
      }
      if (before == nullptr) continue;
      verdict.before_in_full = in_full(before->find(verdict.metric));
      if (before->note != verdict.note) verdict.baseline_note = before->note;
    }
  }

  /// The tests wait until here, when it is known how many share the false-alarm rate.
  std::vector<CheckOutcome> finish() {
    const double level =
        (1 - kHeadroomShare) * rules_.false_alarm_rate / static_cast<double>(waiting_.size());
    for (const auto& [index, before, after] : waiting_)
      test(verdicts_[index], before, after, level);
    return std::move(verdicts_);
  }

 private:
  struct Waiting {
    std::size_t verdict;
    Side before;
    Side after;
  };

  void add_pair(const StoredPoint& before, const StoredPoint& after) {
    const std::string& name = after.name;
    add_headroom(name, before, after);
    // How much headroom a point lacks depends on the seed, and has no interval.
    if (before.has_headroom() != after.has_headroom() || (!before.has_headroom() && !rules_.exact))
      return;
    if (!before.tuned.empty() && !after.tuned.empty() && before.tuned != after.tuned)
      return add_retuned(name, before, after);
    if (!rules_.exact && (is_unsolved(before) || is_unsolved(after)))
      return add_unsolved(name, before, after);
    for (const StoredMetric& metric : before.metrics) {
      if (const StoredMetric* const other = after.find(metric.name)) {
        add_metric(name, {before, metric}, {after, *other});
      } else {
        add_lone(name, metric.name, shown(metric), true);
      }
    }
    for (const StoredMetric& metric : after.metrics) {
      if (before.find(metric.name) != nullptr) continue;
      verdicts_.push_back({name, metric.name, CheckOutcome::kNew, "-", shown(metric), "new"});
    }
  }

  void add_lone(const std::string& point, const std::string& metric, const std::string& text,
                bool in_baseline) {
    verdicts_.push_back({point, metric, CheckOutcome::kFailed, in_baseline ? text : "-",
                         in_baseline ? "-" : text,
                         in_baseline ? "missing from this run" : "missing from the baseline"});
  }

  /// A point's other statuses follow from those of its figures, which are compared there.
  void add_headroom(const std::string& name, const StoredPoint& before, const StoredPoint& after) {
    CheckOutcome& verdict = verdicts_.emplace_back(
        CheckOutcome{name, "status", CheckOutcome::kPassed, before.status, after.status});
    if (before.has_headroom() == after.has_headroom()) return;
    HeadroomChange found = HeadroomChange::kReal;
    if (study_ != nullptr && !rules_.exact) {
      // Each point can raise an alarm in either direction.
      const double level =
          kHeadroomShare * rules_.false_alarm_rate / 2 / static_cast<double>(study_->points.size());
      found = judge_headroom_change(study_->points.at(static_cast<std::size_t>(after.number)).point,
                                    before, after, level);
    }
    verdict.in_doubt = true;
    verdict.outcome =
        found == HeadroomChange::kReal ? CheckOutcome::kFailed : CheckOutcome::kUntested;
    verdict.remark = found == HeadroomChange::kReal     ? "changed"
                     : found == HeadroomChange::kChance ? "within chance, so near the limit"
                                                        : "too slow to tell from chance";
  }

  /// Chance may pick another setting, whose figures need not agree with those of the first.
  void add_retuned(const std::string& name, const StoredPoint& before, const StoredPoint& after) {
    const auto values = [](const StoredPoint& point) {
      std::string text;
      for (const auto& [key, value] : point.tuned) text += (text.empty() ? "" : ", ") + value;
      return text;
    };
    const auto are = [&](Status first, Status second) {
      return before.status == name_of(first) && after.status == name_of(second);
    };
    const bool fails =
        rules_.exact || are(Status::kOk, Status::kNeverMet) || are(Status::kNeverMet, Status::kOk);
    CheckOutcome& verdict = verdicts_.emplace_back(
        CheckOutcome{name, "tuned", fails ? CheckOutcome::kFailed : CheckOutcome::kUntested,
                     values(before), values(after)});
    verdict.in_doubt = !fails;
    verdict.remark = before.status != after.status ? before.status + " became " + after.status
                                                   : "another setting was chosen";
  }

  /// Without a crossing, chance may pick the value of the key that the other metrics are for.
  void add_unsolved(const std::string& name, const StoredPoint& before, const StoredPoint& after) {
    CheckOutcome& verdict = verdicts_.emplace_back(
        CheckOutcome{name, "solved", CheckOutcome::kPassed, before.status, after.status});
    if (before.status == name_of(Status::kUnreliable) ||
        after.status == name_of(Status::kUnreliable)) {
      verdict.in_doubt = true;
      verdict.outcome = CheckOutcome::kUntested;
      verdict.remark = "too few trials to tell whether the limit is crossed";
    } else if (before.status != after.status) {
      verdict.outcome = CheckOutcome::kFailed;
      verdict.remark = before.status + " became " + after.status;
    }
  }

  void add_metric(const std::string& point, const Side& before, const Side& after) {
    CheckOutcome& verdict =
        verdicts_.emplace_back(CheckOutcome{point, before.metric.name, CheckOutcome::kPassed,
                                            shown(before.metric), shown(after.metric)});
    const auto conclude = [&](CheckOutcome::Outcome outcome, std::string remark) {
      verdict.outcome = outcome;
      verdict.remark = std::move(remark);
    };
    const auto either = [&](auto has) { return has(before) || has(after); };
    verdict.in_doubt = either([](const Side& s) { return s.is_unreliable(); });
    if (rules_.exact && before.metric.samples == 0 && std::isnan(before.value()) &&
        after.metric.samples > 0) {
      conclude(CheckOutcome::kNew, "new");  // The baseline's trials are older than the metric.
    } else if (rules_.exact ? before.metric.status != after.metric.status
                            : reliability_changed(before, after)) {
      conclude(CheckOutcome::kFailed, before.metric.status + " became " + after.metric.status);
    } else if (rules_.exact) {
      const std::string difference = first_difference(before.metric, after.metric);
      if (!difference.empty()) conclude(CheckOutcome::kFailed, difference);
    } else if (either([](const Side& s) { return std::isnan(s.value()); })) {
      // Having no samples can be chance. A figure that is just gone cannot.
      const bool lost = either([](const Side& s) {
        return std::isnan(s.value()) && std::isnan(s.metric.samples) && !s.has_interval();
      });
      if (lost && !same(before.value(), after.value())) {
        conclude(CheckOutcome::kFailed, "the value is missing");
      } else {
        conclude(CheckOutcome::kUntested, "no samples");
      }
    } else if (either([](const Side& s) { return !s.has_interval(); })) {
      conclude(CheckOutcome::kUntested, "no interval");
    } else if (before.is_lower_bound() && after.is_lower_bound()) {
      conclude(CheckOutcome::kUntested, "unreliable on both sides");
    } else if (either([](const Side& s) { return s.is_sparse() && !s.has_spread(); })) {
      conclude(CheckOutcome::kUntested, "too few samples to show a spread");
    } else if (either([](const Side& s) { return s.has_spread(); })) {
      waiting_.push_back({verdicts_.size() - 1, before, after});
    } else if (!nearly_equal(before.value(), after.value())) {
      conclude(CheckOutcome::kFailed, change(before.value(), after.value()));
    }
  }

  /// Sums over different numbers of equal trials round differently.
  static bool nearly_equal(double a, double b) {
    return a == b || std::abs(a - b) < 1e-9 * std::min(std::abs(a), std::abs(b));
  }

  static std::string first_difference(const StoredMetric& a, const StoredMetric& b) {
    for (const auto& [column, before, after] :
         {std::tuple("value", a.estimate.value, b.estimate.value),
          std::tuple("ci_low", a.estimate.low, b.estimate.low),
          std::tuple("ci_high", a.estimate.high, b.estimate.high),
          std::tuple("events", a.events, b.events), std::tuple("samples", a.samples, b.samples)}) {
      if (!same(before, after)) return fmt::format("{} {} became {}", column, before, after);
    }
    return "";
  }

  void test(CheckOutcome& verdict, const Side& before, const Side& after, double level) const {
    const bool of_rate = is_rate(verdict.metric);
    if (DifferenceTest(before.measurement(), after.measurement(), of_rate, level).differs()) {
      verdict.outcome = CheckOutcome::kFailed;
      verdict.remark = change(before.value(), after.value());
      return;
    }
    // A rise shows in the lower end, which even an unreliable rate has.
    const Measurement risen{after.metric.estimate, after.measurement().units};
    const double least =
        DifferenceTest(before.measurement(), risen, of_rate, level).noticeable_rise();
    if (std::count(rules_.watched.begin(), rules_.watched.end(), verdict.metric) == 0 ||
        least <= before.value() * (1 + kLargeChange)) {
      return;
    }
    verdict.blind_spot = std::isinf(least)     ? "none"
                         : before.value() == 0 ? fmt::format("a rise to {:.2g}", least)
                                               : change(before.value(), least);
  }

  const CheckRules& rules_;
  const Study* study_;
  std::vector<CheckOutcome> verdicts_;
  std::vector<Waiting> waiting_;
};

}  // namespace

std::vector<CheckOutcome> compare(const ResultSet& baseline, const ResultSet& run,
                                  const CheckRules& rules, const Study* study) {
  std::vector<const StoredPoint*> partners(baseline.size());
  std::set<const StoredPoint*> taken;
  // Labels as written come first, since the cases 1.1 and 1.10 are two.
  for (const bool as_numbers : {false, true}) {
    const auto labels = [&](const StoredPoint& point) {
      std::map<std::string, std::string> found;
      if (as_numbers) found = point.respelt;
      found.insert(point.swept.begin(), point.swept.end());
      return found;
    };
    std::multimap<std::map<std::string, std::string>, const StoredPoint*> unmatched;
    for (const StoredPoint& point : run) {
      if (!taken.contains(&point)) unmatched.emplace(labels(point), &point);
    }
    for (std::size_t i = 0; i < baseline.size(); ++i) {
      const auto [match, end] = unmatched.equal_range(labels(baseline[i]));
      if (partners[i] != nullptr || match == end) continue;
      partners[i] = match->second;
      taken.insert(match->second);
      unmatched.erase(match);
    }
  }
  Comparison comparison(rules, study);
  for (std::size_t i = 0; i < baseline.size(); ++i) comparison.add_point(&baseline[i], partners[i]);
  for (const StoredPoint& point : run) {
    if (!taken.contains(&point)) comparison.add_point(nullptr, &point);
  }
  return comparison.finish();
}

std::size_t count(const std::vector<CheckOutcome>& verdicts, CheckOutcome::Outcome outcome) {
  return static_cast<std::size_t>(std::ranges::count(verdicts, outcome, &CheckOutcome::outcome));
}

}  // namespace lrmsim
