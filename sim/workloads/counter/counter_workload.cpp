#include "sim/workloads/counter/counter_workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "sim/workloads/counter/counter_replay.hpp"
#include "sim/workloads/counter/counter_tables.hpp"
#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/counter/fit_advice.hpp"
#include "sim/workloads/counter/lifetimes.hpp"
#include "sim/workloads/metrics.hpp"
#include "sim/workloads/rare/rare_counter.hpp"
#include "sim/workloads/rare/weighted_rates.hpp"

namespace lrmsim {
namespace {

/// A unit for each trial that did not fit, with the trial's number as x.
constexpr std::string_view kMisfits = "misfits";

class CounterExperiment final : public Experiment {
 public:
  CounterExperiment(CounterPlan plan, Estimator estimator, std::uint64_t seed, double trial_cost)
      : plan_(std::move(plan)),
        counter_(plan_.make_counter()),
        seed_(seed),
        trial_cost_(trial_cost) {
    if (estimator == Estimator::kRare) rare_.emplace(plan_, *counter_, seed);
  }

  void run(std::uint64_t index, Totals& totals, const std::atomic<bool>& cancel) const override {
    const Stream stream{seed_, index};
    try {
      CounterTrial trial(plan_, *counter_, stream);
      if (rare_) {
        rare_->run(trial, stream, totals, cancel);
      } else {
        while (trial.step() && !cancel.load(std::memory_order_relaxed)) {
        }
        add_reads(trial.log().reads, trial.log().reads.all, counter_->traits().cells, totals);
      }
      add_trial(plan_, trial, totals);
      if (plan_.lifetime) add_lifetime(trial, totals);
    } catch (const DoesNotFit&) {
      totals.moments[kMisfits].add(static_cast<double>(index), 1);
    }
  }

  bool hopeless(const Totals& totals) const override {
    return totals.moments.at(kMisfits).units > 0;
  }

  bool fits_by_chance() const override { return true; }

  Metric main_rate(const Totals& totals) const override {
    return plan_.lifetime ? trial_rate("failure_rate", totals)
                          : read_rate(kReadRates[0].name, totals);
  }

  Findings findings(const Totals& totals) const override {
    Findings found{plan_.lifetime ? lifetime_metrics(totals) : std::vector<Metric>()};
    for (const ReadRate& rate : kReadRates) found.metrics.push_back(read_rate(rate.name, totals));
    for (Metric& metric : counter_metrics(plan_, totals))
      found.metrics.push_back(std::move(metric));
    if (hopeless(totals)) {
      const FitAdvice advice = advise_on_fit(
          plan_, {seed_, static_cast<std::uint64_t>(totals.moments.at(kMisfits).max_x)});
      return does_not_fit(found.metrics, advice.needed_v, plan_.device.max_v, advice.text);
    }
    if (rare_) judge_weights(rare_->hits(kReadRates[0].name, totals), found);
    note_wraps(totals, found);
    note_extrapolation(plan_, totals, found);
    note_rollbacks(totals, found);
    note_if_untuned_wins(totals, found);
    return found;
  }

  void tables(const Totals& totals, std::uint64_t /*trials*/, const Sink& rows) const override {
    if (hopeless(totals)) return;
    give_wear_table(totals.histograms.at("wear"), totals.moments.at("erases").units, rows);
    give_counter_tables(plan_, counter_->traits(), totals, rows);
    give_survival_table(totals, rows);
  }

  bool illustrate(const Sink& rows) const override {
    illustrate_counter(plan_, *counter_, {seed_, 0}, rows);
    return true;
  }

  void trace(std::uint64_t index, const Sink& events) const override {
    trace_counter(plan_, *counter_, {seed_, index}, events);
  }

 private:
  Metric read_rate(std::string_view name, const Totals& totals) const {
    return rare_ ? rare_->rate(name, totals) : trial_rate(name, totals);
  }

  /// A scheme tunes itself by a model, which can be wrong. So the same trials are run without that,
  /// until the intervals part or a few seconds are spent.
  void note_if_untuned_wins(const Totals& totals, Findings& found) const {
    constexpr double kMostCost = 3e9;
    const std::optional<Scheme::Alternative> untuned = plan_.scheme->untuned();
    const Metric own = main_rate(totals);
    if (!untuned || !own.estimate || own.estimate->low == 0) return;
    CounterPlan plan = plan_;
    plan.scheme = untuned->scheme;
    const CounterExperiment control(std::move(plan), rare_ ? Estimator::kRare : Estimator::kPlain,
                                    seed_, trial_cost_);
    const auto trials = static_cast<std::uint64_t>(
        std::min(totals.moments.at("erases").units, kMostCost / trial_cost_));
    const std::atomic<bool> never = false;
    Totals seen;
    for (std::uint64_t done = 1; done <= trials && !control.hopeless(seen); ++done) {
      control.run(done - 1, seen, never);
      if (done < trials && (done < 8 || !std::has_single_bit(done))) continue;
      const Metric other = control.main_rate(seen);
      if (!other.estimate || other.status != "ok") continue;
      if (other.estimate->low > own.estimate->high) return;
      if (other.estimate->high >= own.estimate->low) continue;
      return found.add_note(fmt::format(
          "{} is lower without {}, at most {:.2g}; remove that key unless another figure needs it",
          own.name, untuned->change, other.estimate->high));
    }
  }

  CounterPlan plan_;
  std::unique_ptr<const Counter> counter_;
  std::uint64_t seed_;
  double trial_cost_;
  std::optional<RareCounter> rare_;
};

class CounterWorkload final : public Workload {
 public:
  CounterWorkload(CounterPlan plan, const Counter::Traits& traits, Estimator estimator)
      : plan_(std::move(plan)),
        cells_(static_cast<double>(traits.cells)),
        comparisons_(traits.comparisons),
        estimator_(estimator) {
    if (estimator == Estimator::kRare) require_steerable(plan_);
    // A large counter's reads pass over most of its cells, if they can.
    constexpr double kLargeCells = 1024;
    if (cells_ > kLargeCells && estimator != Estimator::kRare && !plan_.controller.scrub_margin_v &&
        plan_.make_counter()->decisions()) {
      share_read_ = std::max(kLargeCells / cells_, 1.0 / 16);
    }
  }

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    return std::make_unique<CounterExperiment>(plan_, estimator_, seed, trial_cost());
  }

  double trial_cost() const override {
    const ControllerSettings& controller = plan_.controller;
    const double pushes = plan_.unit == Unit::kAnchor ? std::sqrt(cells_) : 1;
    const auto asked = static_cast<double>(plan_.requests.increments);
    // A lifetime is costed as if it never failed, at two pushes a cell between erases.
    const double lasts = 2 * cells_ / pushes * (plan_.endurance_cycles - plan_.device.pe_cycles);
    const double increments = plan_.lifetime ? std::min(asked, lasts) : asked;
    const double span_s = plan_.requests.span_s() * increments / asked;
    const auto timed = [&](const std::optional<Duration>& period) {
      return period ? span_s / seconds(*period) : 0;
    };

    const double read = (100 + share_read_ * (2 * cells_ + comparisons_ / 4)) *
                        static_cast<double>(controller.votes);
    const double reads = increments * static_cast<double>(plan_.reads_per_increment +
                                                          (controller.memoryless() ? 1 : 0)) +
                         timed(plan_.read_every);
    const bool on_wall = plan_.power_loss.clock == PowerLoss::Clock::kWall;
    const double rewrites =
        1 + timed(controller.scrub_every) + (on_wall ? timed(plan_.power_loss.every) : 0);
    const double cost = 10000 + 250 * pushes * increments + read * reads + 100 * cells_ * rewrites;
    return estimator_ == Estimator::kRare ? 6 * cost : cost;
  }

  double trial_bytes() const override { return 1e5 + 1000 * cells_ + comparisons_; }

  std::vector<std::string> headline_metrics() const override {
    if (plan_.lifetime)
      return {"failure_rate", "median_increments_to_failure", "increments_served"};
    std::vector<std::string> names{"misread_rate", "silent_error_rate", "increments_per_erase"};
    if (plan_.power_loss.happens()) {
      names = {"misread_rate", "recovered_earlier_rate", "recovered_later_rate",
               "recovered_none_rate"};
    } else if (plan_.controller.memoryless()) {
      names = {"misread_rate", "wrong_count_rate", "lost_count_rate", "increments_per_erase"};
    }
    if (plan_.requests.has_bakes()) names.emplace_back("bake_error_rate");
    return names;
  }

  Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const override {
    CounterWorkload part = *this;
    std::uint64_t& increments = part.plan_.requests.increments;
    while (!plan_.requests.trace && increments > 1 && part.trial_cost() > kSampleCost) {
      increments /= 2;
    }
    const TimedSample sample = time_sample(part, seed, trials, budget_s);
    Forecast found = sample.forecast;
    const Named<Moments>& m = sample.totals.moments;
    const Moments& served = m.at("increments_per_erase");
    if (served.x == 0) return found;
    // How many times as long the real trials are, at most.
    double factor = static_cast<double>(plan_.requests.increments) * served.units / served.x;
    if (plan_.lifetime) {
      const double ended = m.at("failure_rate").x + m.at("worn_out_rate").x;
      if (ended == served.units) return found;
      const double erases_left = (plan_.endurance_cycles - plan_.device.pe_cycles) *
                                 (plan_.controller.two_blocks() ? 2 : 1);
      found.bound = served.y > 0 ? Forecast::Bound::kAtMost : Forecast::Bound::kAtLeast;
      factor = served.y > 0 ? std::min(factor, erases_left * served.units / served.y) : 1;
    }
    found.trial_s *= factor;
    return found;
  }

  std::string doubt_on_fit(std::uint64_t seed) const override {
    const std::optional<double> needed_v = voltage_at_risk(plan_, seed);
    if (!needed_v) return "";
    constexpr double kBudgetS = 0.02;
    const std::string misfit = forecast(seed, plan_.trials, kBudgetS).misfit;
    if (!misfit.empty()) return "does not fit: " + misfit;
    return fmt::format(
        "may not fit: its deepest state can need {:.2f} V, and device.program.max_v is {} V; raise "
        "that, or lower the margin",
        *needed_v, plan_.device.max_v);
  }

 private:
  CounterPlan plan_;
  double cells_;
  double comparisons_;
  double share_read_ = 1;
  Estimator estimator_;
};

}  // namespace

std::shared_ptr<const Workload> counter_workload(CounterPlan plan, const Counter::Traits& traits,
                                                 Estimator estimator) {
  return std::make_shared<CounterWorkload>(std::move(plan), traits, estimator);
}

}  // namespace lrmsim
