#include "sim/solve/solve_experiment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "sim/solve/answer.hpp"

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
      const std::string& status = metric.status == "ok" ? probe.findings.status : metric.status;
      rows("solve", {{"at", probe.at},
                     {"value", figure.value},
                     {"ci_low", figure.low},
                     {"ci_high", figure.high},
                     {"status", probe.fits ? std::string_view(status) : "does_not_fit"}});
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

}  // namespace

std::unique_ptr<Experiment> solve_experiment(Goal goal, Variants variants, Pilot pilot,
                                             std::uint64_t seed) {
  return std::make_unique<SolveExperiment>(std::move(goal), std::move(variants), std::move(pilot),
                                           seed);
}

}  // namespace lrmsim
