#include "sim/point/point.hpp"

#include <fmt/format.h>

#include <limits>

#include "sim/rare/rare_estimator.hpp"
#include "sim/workloads/counter/counter_workload.hpp"
#include "sim/workloads/storage/storage_workload.hpp"

namespace lrmsim {
namespace {

constexpr std::uint64_t kMostTrials = 1'000'000'000'000;

void declare_stop(Parameters& p, StopRule& stop) {
  p.section({"stop", "Ends a point before its `trials`, once any rule here is met."}, [&] {
    p.number({"relative_width", "Half the interval of the main error rate, over its value."},
             stop.relative_width, above(0, 10), "none");
    p.whole({"errors", "The errors behind the main error rate; a burst of them counts as one."},
            stop.errors, 1, kMostTrials, "none");
    p.when(stop.given(), "stop.relative_width or stop.errors", [&] {
      p.whole({"min_trials", "No rule applies before this many trials."}, stop.min_trials, 1,
              kMostTrials);
    });
  });
}

/// One plan's part in the sections of a point.
struct PlanKeys {
  std::vector<std::string> kinds;  ///< The values of workload.kind that it serves.
  Use use;
  std::function<void(std::size_t kind, std::uint64_t trials)> choose;
  std::function<void(Parameters&)> workload, device, sections;
  std::function<void(Parameters&, const DeviceSettings&, std::shared_ptr<const Scheme>)> complete;
  std::function<std::shared_ptr<const Workload>(bool rare)> make;
};

template <class Plan>
PlanKeys keys_of(std::vector<std::string> kinds) {
  const auto plan = std::make_shared<Plan>();
  return {std::move(kinds),
          Plan::kUse,
          std::bind_front(&Plan::choose, plan),
          std::bind_front(&Plan::declare, plan),
          std::bind_front(&Plan::declare_device, plan),
          std::bind_front(&Plan::declare_sections, plan),
          std::bind_front(&Plan::complete, plan),
          [plan](bool rare) {
            return make_workload(*plan, rare ? rare_estimator(*plan) : plain_estimator(*plan));
          }};
}

std::vector<PlanKeys> all_plans() {
  return {
      keys_of<CounterPlan>({"counter", "lifetime"}),
      keys_of<StoragePlan>({"storage"}),
  };
}

}  // namespace

void Point::declare(Parameters& p) {
  p.whole({"seed", "Picks the random numbers."}, seed, 0,
          std::numeric_limits<std::uint64_t>::max());
  p.whole({"trials", "Independent trials for each point; with `stop`, the most."}, trials, 1,
          kMostTrials);
  declare_stop(p, stop);
  bool rare = false;
  p.choice({"estimator", "`rare` finds small error rates by importance sampling."}, rare,
           {"plain", "rare"});

  const std::vector<PlanKeys> plans = all_plans();
  const PlanKeys* chosen = plans.data();
  const auto declare_each = [&](auto part) {
    for (const PlanKeys& plan : plans) {
      p.when(&plan == chosen, fmt::format("workload.kind: {}", fmt::join(plan.kinds, " or ")),
             [&] { (plan.*part)(p); });
    }
  };
  p.section({"workload", "What a trial does.", kRequired}, [&] {
    std::vector<std::string> names;
    for (const PlanKeys& plan : plans)
      names.insert(names.end(), plan.kinds.begin(), plan.kinds.end());
    std::size_t kind = 0;
    p.choice(
        {"kind",
         "Count for a while, count until the counter fails, or write data, age it and read it.",
         kRequired},
        kind, names);
    for (; kind >= chosen->kinds.size(); ++chosen) kind -= chosen->kinds.size();
    chosen->choose(kind, trials);
    declare_each(&PlanKeys::workload);
  });
  DeviceSettings device;
  p.section({"device", "The cells."}, [&] {
    device.declare(p, chosen->use == Use::kStorage);
    declare_each(&PlanKeys::device);
  });
  const auto scheme = declare_scheme(p, chosen->use, device);
  declare_each(&PlanKeys::sections);

  p.check("workload", [&] {
    scheme->review(p, device);
    if (!device.has_coarse_pulses()) {
      const char* const why = "no pulse is coarse; set device.program.coarse_step_v above step_v";
      if (device.coarse_step_v) p.idle("device.program.coarse_step_v", why);
      if (device.coarse_until_v) p.idle("device.program.coarse_until_v", why);
    }
    if (stop.given() && stop.min_trials >= trials) {
      p.idle("stop", fmt::format("no rule applies before stop.min_trials, {}, and `trials` is {}; "
                                 "raise `trials`",
                                 stop.min_trials, trials));
    }
    chosen->complete(p, device, scheme);
    p.check("estimator", [&] { workload = chosen->make(rare); });
  });
}

std::unique_ptr<Experiment> Point::prepare() const { return workload->prepare(seed); }
double Point::trial_cost() const { return workload->trial_cost(); }
double Point::trial_bytes() const { return workload->trial_bytes(); }
std::vector<std::string> Point::headline_metrics() const { return workload->headline_metrics(); }

}  // namespace lrmsim
