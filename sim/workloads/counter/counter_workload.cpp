#include "sim/workloads/counter/counter_workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/workloads/counter/counter_experiment.hpp"
#include "sim/workloads/counter/counter_headroom.hpp"

namespace lrmsim {
namespace {

class CounterWorkload final : public Workload {
 public:
  CounterWorkload(CounterPlan plan, Estimator<CounterPlan> estimator)
      : plan_(std::move(plan)), estimator_(estimator) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    return estimator_.prepare(plan_, seed);
  }
  double trial_cost() const override { return estimator_.trial_cost(plan_); }
  double trial_bytes() const override {
    return 1e5 + 1000 * static_cast<double>(plan_.traits.cells) + plan_.traits.comparisons;
  }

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

  std::string doubt_on_headroom(std::uint64_t seed) const override {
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
  Estimator<CounterPlan> estimator_;
};

}  // namespace

std::shared_ptr<const Workload> make_workload(CounterPlan plan, Estimator<CounterPlan> estimator) {
  return std::make_shared<CounterWorkload>(std::move(plan), estimator);
}

Estimator<CounterPlan> plain_estimator(const CounterPlan& /*plan*/) {
  return {[](const CounterPlan& plan, std::uint64_t seed) -> std::unique_ptr<Experiment> {
            return std::make_unique<CounterExperiment>(plan, seed);
          },
          [](const CounterPlan& plan) { return counter_cost(plan, true); }};
}

double counter_cost(const CounterPlan& plan, bool skips_cells) {
  // A large counter's reads pass over most of its cells, if they can.
  constexpr double kLargeCells = 1024;
  const auto cells = static_cast<double>(plan.traits.cells);
  const bool skips = skips_cells && plan.has_decisions && !plan.controller.scrub_margin_v;
  const double share_read = skips ? std::clamp(kLargeCells / cells, 1.0 / 16, 1.0) : 1;
  const ControllerSettings& controller = plan.controller;
  const double pushes = plan.unit == Unit::kAnchor ? std::sqrt(cells) : 1;
  const auto asked = static_cast<double>(plan.requests.increments);
  // A lifetime is costed as if it never failed, at two pushes a cell between erases.
  const double lasts = 2 * cells / pushes * (plan.endurance_cycles - plan.device.pe_cycles);
  const double increments = plan.lifetime ? std::min(asked, lasts) : asked;
  const double span_s = plan.requests.span_s() * increments / asked;
  const auto timed = [&](const std::optional<Duration>& period) {
    return period ? span_s / seconds(*period) : 0;
  };

  const double read = (100 + share_read * (2 * cells + plan.traits.comparisons / 4)) *
                      static_cast<double>(controller.votes);
  const double reads = increments * static_cast<double>(plan.reads_per_increment +
                                                        (controller.memoryless() ? 1 : 0)) +
                       timed(plan.read_every);
  const bool on_wall = plan.power_loss.clock == PowerLoss::Clock::kWall;
  const double rewrites =
      1 + timed(controller.scrub_every) + (on_wall ? timed(plan.power_loss.every) : 0);
  return 10000 + 250 * pushes * increments + read * reads + 100 * cells * rewrites;
}

}  // namespace lrmsim
