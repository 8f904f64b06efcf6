#include "sim/tune/tune_workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "sim/solve/crossing.hpp"
#include "sim/tune/race.hpp"

namespace lrmsim {
namespace {

/// Every trial leaves a unit under this and its setting, so that sums which were saved for another
/// setting never pass for those of this one.
constexpr std::string_view kSettingMark = "tuned|";

class TunedExperiment final : public Wrapping<> {
 public:
  TunedExperiment(Tuning tuning, const Effort& effort, Winner winner, Variant variant,
                  std::uint64_t seed)
      : Wrapping(variant.workload->prepare(seed)),
        tuning_(std::move(tuning)),
        effort_(effort),
        winner_(std::move(winner)),
        variant_(std::move(variant)),
        mark_(fmt::format("{}{}", kSettingMark, fmt::join(variant_.values, "|"))) {}

  std::vector<std::pair<std::string, std::string>> values() const {
    std::vector<std::pair<std::string, std::string>> all;
    all.reserve(tuning_.keys.size());
    for (std::size_t i = 0; i < tuning_.keys.size(); ++i)
      all.emplace_back(tuning_.keys[i].key, variant_.values[i]);
    return all;
  }

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const override {
    inner_->run(trial, totals, cancel);
    totals.moments[mark_].add(0, 1);
  }

  Metric main_rate(const Totals& totals) const override { return inner_->main_rate(totals); }

  Findings findings(const Totals& totals) const override {
    const Findings own = inner_->findings(totals);
    Findings found{own.metrics, own.status};
    const double trials = totals.moments.at(mark_).units;
    if (has_other_settings(totals)) {
      found.status = Status::kUnreliable;
      found.note = "some saved trials ran at a setting that this version does not choose; run anew";
    } else if (hopeless(totals)) {
      found.note = misfit_note();
    } else if (trials > 0) {
      judge_limits(own, trials, found);
      note_doubts_on_optimum(own, found);
    }
    if (!own.note.empty()) found.add_note(own.note);
    for (const std::string& warning : variant_.warnings) found.add_note(warning);
    return found;
  }

  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override {
    for (const auto& [key, value] : values()) rows("tuned", {{"key", key}, {"value", value}});
    inner_->tables(totals, trials, rows);
  }

  void trace(std::uint64_t trial, const Sink& events) const override {
    events("search", {{"time_s", 0.0},
                      {"settings", static_cast<double>(winner_.settings)},
                      {"trials", static_cast<double>(winner_.trials)}});
    for (const auto& [key, value] : values())
      events("tuned", {{"time_s", 0.0}, {"key", key}, {"value", value}});
    inner_->trace(trial, events);
  }

 private:
  bool has_other_settings(const Totals& totals) const {
    return std::ranges::any_of(totals.moments.entries, [&](const auto& entry) {
      return entry.first.starts_with(kSettingMark) && entry.first != mark_;
    });
  }

  std::string misfit_note() const {
    if (tuning_.keys.empty()) return "";
    std::vector<std::string> parts;
    for (const auto& [key, value] : values()) parts.push_back(fmt::format("{} {}", key, value));
    return fmt::format(
        fmt::runtime(winner_.score.fits
                         ? "the best setting, {1}, fitted in the search but not in a later trial; "
                           "narrow the ranges, or raise tune.search_trials"
                         : "it fits at none of the {0} settings tried; the figure is for {1}"),
        winner_.settings, fmt::join(parts, " and "));
  }

  void judge_limits(const Findings& own, double trials, Findings& found) const {
    for (const Limit& limit : tuning_.limits) {
      if (confirms(own, limit)) continue;
      const Metric* const metric = find_metric(own, limit.metric);
      const std::optional<Estimate> figure = figure_of(metric);
      const bool misses = figure && !limit.meets(figure->value);
      const bool is_clear = misses && !limit.meets(figure->low) && !limit.meets(figure->high);
      if (misses && own.status_of(*metric) == Status::kOk &&
          (tuning_.keys.empty() ? is_clear : winner_.score.missed)) {
        found.status = Status::kNeverMet;
        found.add_note(never_met_note(limit, figure->value));
        continue;
      }
      if (found.status == Status::kOk) found.status = Status::kUnreliable;
      // So few samples could show it for no setting, even if they were independent.
      if (figure && limit.at_most && saw_nothing(*metric) &&
          own.status_of(*metric) == Status::kOk &&
          kMostUnseen / metric->samples.value_or(1) > limit.bound) {
        found.status = Status::kNeverMet;
      }
      found.add_note(fmt::format("the limit of {} is not confirmed: {}", limit.request(),
                                 figure ? doubt(own, limit, *metric, *figure, trials)
                                        : "the metric has no figure; raise trials"));
    }
  }

  std::string never_met_note(const Limit& limit, double figure) const {
    if (tuning_.keys.empty()) {
      return fmt::format("it misses the limit of {} with {:.3g}, and has no key to tune",
                         limit.request(), figure);
    }
    return fmt::format(
        "none of the {} settings tried meets the limits. The figures are for the closest, which "
        "misses that of {} with {:.3g}; widen the ranges, or change the limit",
        winner_.settings, limit.request(), figure);
  }

  std::string doubt(const Findings& own, const Limit& limit, const Metric& metric,
                    const Estimate& figure, double trials) const {
    if (own.status_of(metric) != Status::kOk) return "its figure is unreliable; raise trials";
    if (saw_nothing(metric) && limit.at_most && figure.high < 1) {
      // Odds, since with few trials the bound falls more slowly than the trials rise.
      const double enough = trials * figure.high / (1 - figure.high) / limit.bound;
      return fmt::format(
          "none was seen, which shows only that it is below {:.2g}; about {:.6g} trials with none "
          "would settle it, or estimator: rare may",
          figure.high, std::ceil(with_digits(1.05 * enough, 2)));
    }
    const std::string interval =
        fmt::format("its interval is {:.3g} to {:.3g}", figure.low, figure.high);
    if (!limit.meets(figure.value) && !tuning_.keys.empty()) {
      return fmt::format("{}; raise trials, and tune.search_trials from {}", interval,
                         effort_.trials);
    }
    return interval + "; raise trials";
  }

  void note_doubts_on_optimum(const Findings& own, Findings& found) const {
    if (tuning_.keys.empty()) return;
    for (std::size_t i = 0; i < tuning_.keys.size(); ++i) {
      if (winner_.edges[i] == 0 || variant_.values[i].empty()) continue;
      found.add_note(fmt::format(
          "the best {} lies at or next to the {} edge of its range, or is no better than that "
          "edge; widen the range if the key can go further",
          tuning_.keys[i].key, winner_.edges[i] < 0 ? "lower" : "upper"));
    }
    const Metric* const objective = find_metric(own, tuning_.objective);
    if (objective == nullptr || std::isinf(winner_.score.loss) ||
        (winner_.score.loss == 0 && objective->events)) {
      found.add_note(
          fmt::format("the search saw too little of {} to tell the best settings apart; raise "
                      "tune.search_trials from {}, or make each trial longer",
                      tuning_.objective, effort_.trials));
    }
  }

  Tuning tuning_;
  Effort effort_;
  Winner winner_;
  Variant variant_;
  std::string mark_;
};

class TuneWorkload final : public Workload {
 public:
  explicit TuneWorkload(Tuning tuning)
      : tuning_(std::move(tuning)),
        start_(tuning_.variant(tuning_.start).workload),
        effort_(Effort::of(tuning_, start_->trial_cost())) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    Winner winner = tuning_.keys.empty() ? Winner{} : run_race(tuning_, effort_, seed);
    Variant variant = tuning_.variant(winner.candidate);
    return std::make_unique<TunedExperiment>(tuning_, effort_, std::move(winner),
                                             std::move(variant), seed);
  }

  double trial_cost() const override { return start_->trial_cost(); }

  double trial_bytes() const override {
    double most = 0;
    for (const auto& workload : samples()) most = std::max(most, workload->trial_bytes());
    return most;
  }

  std::vector<std::string> headline_metrics() const override {
    std::vector<std::string> names = start_->headline_metrics();
    const auto add = [&](const std::string& name) {
      if (!name.empty() && std::ranges::count(names, name) == 0) names.push_back(name);
    };
    add(tuning_.objective);
    for (const Limit& limit : tuning_.limits) add(limit.metric);
    return names;
  }

  /// The search may be too slow to run here, so the first setting that fits stands for all.
  Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const override {
    Forecast found;
    for (const auto& workload : samples()) {
      found = workload->forecast(seed, trials, budget_s);
      if (found.misfit.empty()) break;
    }
    found.setup_s += static_cast<double>(effort_.settings) * found.setup_s +
                     effort_.usual_trials() * found.trial_s;
    if (!found.misfit.empty() && !tuning_.keys.empty())
      found.misfit =
          "none of the few settings sampled does, though others may; at the last, " + found.misfit;
    return found;
  }

  /// The search passes over the settings that do not fit.
  std::string doubt_on_headroom(std::uint64_t seed) const override {
    return tuning_.keys.empty() ? start_->doubt_on_headroom(seed) : "";
  }

 private:
  /// The start, and the lowest and highest values of all keys.
  std::vector<std::shared_ptr<const Workload>> samples() const {
    std::vector<std::shared_ptr<const Workload>> all{start_};
    if (tuning_.keys.empty()) return all;
    for (const auto end : {&KeyRange::from, &KeyRange::to}) {
      Candidate candidate;
      for (const TunedKey& key : tuning_.keys) candidate.push_back(key.*end);
      if (auto workload = tuning_.variant(candidate).workload) all.push_back(std::move(workload));
    }
    return all;
  }

  Tuning tuning_;
  std::shared_ptr<const Workload> start_;
  Effort effort_;
};

}  // namespace

std::shared_ptr<const Workload> tune_workload(Tuning tuning) {
  return std::make_shared<TuneWorkload>(std::move(tuning));
}

std::vector<std::pair<std::string, std::string>> tuned_values(const Experiment* experiment) {
  const auto* const tuned = dynamic_cast<const TunedExperiment*>(experiment);
  if (tuned == nullptr) return {};
  return tuned->values();
}

}  // namespace lrmsim
