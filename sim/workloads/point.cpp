#include "sim/workloads/point.hpp"

#include <fmt/core.h>

#include <limits>

#include "sim/workloads/counter/counter_effects.hpp"
#include "sim/workloads/counter/counter_workload.hpp"
#include "sim/workloads/storage/storage_effects.hpp"
#include "sim/workloads/storage/storage_workload.hpp"

namespace lrmsim {
namespace {

constexpr std::uint64_t kMostTrials = 1'000'000'000'000;

void declare_stop(Parameters& p, StopRule& stop) {
  p.section({"stop", "Ends a point before its `trials`, once any rule here is met."}, [&] {
    p.number({"relative_width", "Half the interval of the main error rate, over its value."},
             stop.relative_width, above(0, 10), "none");
    p.whole({"errors", "The errors behind the main error rate; a clump of them counts as one."},
            stop.errors, 1, kMostTrials, "none");
    p.when(stop.given(), "stop.relative_width or stop.errors", [&] {
      p.whole({"min_trials", "No rule applies before this many trials."}, stop.min_trials, 1,
              kMostTrials);
    });
  });
}

}  // namespace

void Point::declare(Parameters& p) {
  p.whole({"seed", "Picks the random numbers."}, seed, 0,
          std::numeric_limits<std::uint64_t>::max());
  p.whole({"trials", "Independent trials for each point; with `stop`, the most."}, trials, 1,
          kMostTrials);
  declare_stop(p, stop);
  Estimator estimator = Estimator::kPlain;
  p.choice({"estimator", "`rare` finds small error rates by importance sampling."}, estimator,
           {"plain", "rare"});

  enum class Kind { kCounter, kLifetime, kStorage };
  Kind kind = Kind::kCounter;
  constexpr std::string_view kCounting = "workload.kind: counter or lifetime";
  CounterPlan counter;
  StoragePlan storage;
  p.section({"workload", "What a trial does.", kRequired}, [&] {
    p.choice(
        {"kind",
         "Count for a while, count until the counter fails, or write data, age it and read it.",
         kRequired},
        kind, {"counter", "lifetime", "storage"});
    counter.lifetime = kind == Kind::kLifetime;
    counter.trials = trials;
    p.when(kind != Kind::kStorage, kCounting, [&] { counter.declare(p); });
    p.when(kind == Kind::kStorage, "workload.kind: storage", [&] { storage.declare(p); });
  });
  DeviceSettings device;
  p.section({"device", "The cells."}, [&] {
    device.declare(p, kind == Kind::kStorage);
    p.when(kind != Kind::kStorage, kCounting, [&] {
      p.section({"timing", "How long operations take."}, [&] { counter.timing.declare(p); });
    });
  });
  const auto scheme =
      declare_scheme(p, kind == Kind::kStorage ? Use::kStorage : Use::kCounter, device);
  p.when(kind != Kind::kStorage, kCounting, [&] {
    p.section({"controller", "The firmware of a counter."}, [&] { counter.controller.declare(p); });
  });

  p.when(kind == Kind::kStorage, "workload.kind: storage", [&] {
    p.section({"ecc", "The error-correcting code of stored data."},
              [&] { storage.ecc.declare(p); });
  });

  p.check("workload", [&] {
    scheme->review(p, device);
    if (stop.given() && stop.min_trials >= trials) {
      p.idle("stop", fmt::format("no rule applies before stop.min_trials, {}, and `trials` is {}; "
                                 "raise `trials`",
                                 stop.min_trials, trials));
    }
    if (kind == Kind::kStorage) {
      storage.complete(p, device, *scheme);
      review_settings(p, storage);
      p.check("estimator", [&] { workload = storage_workload(std::move(storage), estimator); });
    } else {
      const Counter::Traits traits = counter.complete(p, device, scheme);
      review_settings(p, counter, traits);
      p.check("estimator",
              [&] { workload = counter_workload(std::move(counter), traits, estimator); });
    }
  });
}

std::unique_ptr<Experiment> Point::prepare() const { return workload->prepare(seed); }
double Point::trial_cost() const { return workload->trial_cost(); }
double Point::trial_bytes() const { return workload->trial_bytes(); }
std::vector<std::string> Point::headline_metrics() const { return workload->headline_metrics(); }

}  // namespace lrmsim
