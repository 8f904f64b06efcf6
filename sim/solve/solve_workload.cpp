#include "sim/solve/solve_workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <utility>

#include "sim/solve/answer.hpp"
#include "sim/solve/pilot.hpp"

namespace lrmsim {
namespace {

template <class Value>
void add_under(const std::string& prefix, const Named<Value>& part, Named<Value>& all) {
  for (const auto& [name, value] : part.entries) all[prefix + name] += value;
}

template <class Value>
Named<Value> taken_from_under(const std::string& prefix, const Named<Value>& all) {
  Named<Value> part;
  for (auto entry = all.entries.lower_bound(prefix);
       entry != all.entries.end() && entry->first.starts_with(prefix); ++entry) {
    part.entries.emplace(entry->first.substr(prefix.size()), entry->second);
  }
  return part;
}

/// The point at one of the pilot's values.
struct Station {
  double at;
  /// It holds the value, so sums that were saved for other values are never taken for these.
  std::string prefix;
  std::shared_ptr<const Experiment> experiment;

  Totals own(const Totals& all) const {
    return {taken_from_under(prefix, all.moments), taken_from_under(prefix, all.histograms),
            taken_from_under(prefix, all.series)};
  }
};

class SolveExperiment final : public Experiment {
 public:
  SolveExperiment(Goal goal, Variants variants, Pilot pilot, std::uint64_t seed)
      : goal_(std::move(goal)),
        variants_(std::move(variants)),
        pilot_(std::move(pilot)),
        seed_(seed) {
    for (const double at : pilot_.values) stations_.push_back(station(at, goal_.spelt(at)));
  }

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const override {
    for (const Station& station : stations_) {
      Totals part;
      station.experiment->run(trial, part, cancel);
      add_under(station.prefix, part.moments, totals.moments);
      add_under(station.prefix, part.histograms, totals.histograms);
      add_under(station.prefix, part.series, totals.series);
    }
  }

  bool hopeless(const Totals& totals) const override {
    return std::ranges::all_of(stations_of(totals), [&](const Station& station) {
      return station.experiment->hopeless(station.own(totals));
    });
  }

  bool fits_by_chance() const override { return stations_.front().experiment->fits_by_chance(); }

  Metric main_rate(const Totals& totals) const override {
    Findings found = findings(totals);
    found.metrics.front().status = found.status;
    return found.metrics.front();
  }

  Findings findings(const Totals& totals) const override {
    if (!hopeless(totals)) return answer_from(goal_, variants_, pilot_, probes(totals)).findings;
    const Station first = stations_of(totals).front();
    Findings found = first.experiment->findings(first.own(totals));
    found.metrics.insert(found.metrics.begin(),
                         {.name = std::string(kSolved), .status = found.status});
    found.note = "it fits at no value tried; where " + goal_.key + " is " + goal_.shown(first.at) +
                 ", " + found.note;
    return found;
  }

  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override {
    if (hopeless(totals)) return;
    constexpr double kEmpty = std::numeric_limits<double>::quiet_NaN();
    const std::vector<Probe> all = probes(totals);
    for (const Probe& probe : all) {
      const Metric* const found = find_metric(probe.findings, goal_.metric);
      const Metric metric = found != nullptr ? *found : Metric{};
      const Estimate figure = metric.estimate.value_or(Estimate{kEmpty, kEmpty, kEmpty});
      const std::string status =
          name_of(probe.fits ? probe.findings.status_of(metric) : Status::kDoesNotFit);
      rows("solve", {{"at", probe.at},
                     {"value", figure.value},
                     {"ci_low", figure.low},
                     {"ci_high", figure.high},
                     {"status", status}});
    }
    const Station station =
        nearest(stations_of(totals), answer_from(goal_, variants_, pilot_, all).nearest->at);
    station.experiment->tables(station.own(totals), trials, rows);
  }

  bool illustrate(const Sink& rows) const override {
    return nearest(stations_, pilot_.centre).experiment->illustrate(rows);
  }

  void trace(std::uint64_t trial, const Sink& events) const override {
    const Station station = nearest(stations_, pilot_.centre);
    events("solve", {{"time_s", 0.0}, {"key", std::string_view(goal_.key)}, {"value", station.at}});
    station.experiment->trace(trial, events);
  }

 private:
  Station station(double at, const std::string& spelt) const {
    const std::lock_guard lock(mutex_);
    std::shared_ptr<const Experiment>& experiment = experiments_[at];
    if (!experiment) experiment = variants_(at).workload->prepare(seed_);
    return {at, spelt + "|", experiment};
  }

  /// Those that trials ran at. The pilot of an earlier version may have picked other values.
  std::vector<Station> stations_of(const Totals& totals) const {
    std::set<std::string> values;
    for (const auto& [name, sums] : totals.moments.entries)
      values.insert(name.substr(0, name.find('|')));
    if (std::ranges::all_of(values, [&](const std::string& spelt) {
          return std::ranges::count(stations_, spelt + "|", &Station::prefix) > 0;
        }))
      return stations_;
    std::vector<Station> all;
    all.reserve(values.size());
    for (const std::string& spelt : values) all.push_back(station(goal_.value_of(spelt), spelt));
    std::ranges::sort(all, {}, &Station::at);
    return all;
  }

  static Station nearest(const std::vector<Station>& stations, double value) {
    return std::ranges::min(stations, {},
                            [&](const Station& station) { return std::abs(station.at - value); });
  }

  std::vector<Probe> probes(const Totals& totals) const {
    std::vector<Probe> all;
    for (const Station& station : stations_of(totals)) {
      all.push_back(Probe::of(goal_, station.at, *station.experiment, station.own(totals)));
    }
    return all;
  }

  Goal goal_;
  Variants variants_;
  Pilot pilot_;
  std::uint64_t seed_;
  mutable std::mutex mutex_;
  mutable std::map<double, std::shared_ptr<const Experiment>> experiments_;
  std::vector<Station> stations_;
};

/// Runs each trial at all the pilot's values, with the same random numbers, and keeps their totals
/// apart by name. To the scheduler, the journal and the shards it is a point like any other.
std::unique_ptr<Experiment> solve_experiment(Goal goal, Variants variants, Pilot pilot,
                                             std::uint64_t seed) {
  return std::make_unique<SolveExperiment>(std::move(goal), std::move(variants), std::move(pilot),
                                           seed);
}

class SolveWorkload final : public Workload {
 public:
  SolveWorkload(Goal goal, Variants variants)
      : goal_(std::move(goal)),
        variants_(std::move(variants)),
        first_(variants_(goal_.from).workload),
        last_(variants_(goal_.to).workload) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    return solve_experiment(goal_, variants_, run_pilot(goal_, variants_, seed, pilot_trials()),
                            seed);
  }

  double trial_cost() const override { return kUsualChosenValues * cost_at_one_value(); }

  double trial_bytes() const override {
    return std::max(first_->trial_bytes(), last_->trial_bytes());
  }

  std::vector<std::string> headline_metrics() const override {
    std::vector<std::string> names = first_->headline_metrics();
    std::erase(names, goal_.metric);
    names.insert(names.begin(), {std::string(kSolved), goal_.metric});
    return names;
  }

  /// The pilot may be too slow to run here, so the middle of the range stands for the answer.
  Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const override {
    const double middle = goal_.value_at((goal_.place(goal_.from) + goal_.place(goal_.to)) / 2);
    Forecast found;
    for (const double at : {first_allowed(goal_, variants_, middle, goal_.to).value_or(goal_.to),
                            goal_.to, goal_.from}) {
      found = variants_(at).workload->forecast(seed, trials, budget_s);
      if (found.misfit.empty()) break;
    }
    found.setup_s = (kUsualPilotValues + kUsualChosenValues) * found.setup_s +
                    kUsualPilotValues * static_cast<double>(pilot_trials()) * found.trial_s;
    found.trial_s *= kUsualChosenValues;
    return found;
  }

  std::string doubt_on_headroom(std::uint64_t seed) const override {
    for (const double at : {goal_.from, goal_.to}) {
      const std::string doubt = variants_(at).workload->doubt_on_headroom(seed);
      if (!doubt.empty()) return fmt::format("with {} {} {}", goal_.key, goal_.shown(at), doubt);
    }
    return "";
  }

 private:
  double cost_at_one_value() const { return std::max(first_->trial_cost(), last_->trial_cost()); }

  std::uint64_t pilot_trials() const {
    constexpr double kCostOfAValue = 2e7;
    return goal_.pilot_trials.value_or(
        static_cast<std::uint64_t>(std::clamp(kCostOfAValue / cost_at_one_value(), 16.0, 1024.0)));
  }

  Goal goal_;
  Variants variants_;
  std::shared_ptr<const Workload> first_;
  std::shared_ptr<const Workload> last_;
};

}  // namespace

std::shared_ptr<const Workload> solve_workload(Goal goal, Variants variants) {
  return std::make_shared<SolveWorkload>(std::move(goal), std::move(variants));
}

}  // namespace lrmsim
