#include "sim/solve/solve_workload.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "sim/solve/solve_experiment.hpp"

namespace lrmsim {
namespace {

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

  std::string doubt_on_fit(std::uint64_t seed) const override {
    for (const double at : {goal_.from, goal_.to}) {
      const std::string doubt = variants_(at).workload->doubt_on_fit(seed);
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
