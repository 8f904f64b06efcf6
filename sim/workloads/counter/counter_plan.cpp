#include "sim/workloads/counter/counter_plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/workloads/counter/operation_trace.hpp"

namespace lrmsim {
namespace {

void declare_trace(Parameters& p, CounterPlan& plan) {
  p.table({"trace", "A CSV file of timed operations, in place of the keys that make them."},
          {"operation"}, [&](const CsvTable& table) {
            OperationTrace trace = read_operation_trace(table);
            plan.requests.increments = trace.increments;
            plan.requests.trace =
                std::make_shared<const std::vector<Request>>(std::move(trace.requests));
            plan.power_loss.times = std::move(trace.power_losses);
            if (plan.power_loss.happens()) plan.power_loss.clock = PowerLoss::Clock::kWall;
          });
}

void check_controller(Parameters& p, const CounterPlan& plan, const Counter::Traits& traits) {
  const ControllerSettings& controller = plan.controller;
  p.check(controller.repair ? "controller.repair" : "controller.rereads", [&] {
    if (traits.detects_errors || controller.votes > 1) return;
    if (!controller.repair && (controller.rereads == 0 || controller.two_blocks())) return;
    throw InputError(
        "every sensing of this scheme is a codeword, so this would do nothing; remove "
        "it, or use controller.votes");
  });
  p.check("controller.flag_v", [&] {
    const DeviceSettings& device = plan.device;
    const double flag_v = controller.flag_v.value_or(device.max_v);
    if (!controller.two_blocks() || (flag_v > device.erased_top_v() && flag_v <= device.max_v))
      return;
    throw InputError(
        fmt::format("a flag must lie above the erased cells, {:g} V, and not above the "
                    "ceiling, {:g} V; move it, or widen the window",
                    device.erased_top_v(), device.max_v));
  });
}

void check_lifetime(Parameters& p, const CounterPlan& plan) {
  p.check("workload.reads_per_increment", [&] {
    if (plan.reads_per_increment > 0 || plan.read_every || plan.controller.memoryless()) return;
    if (plan.power_loss.happens() || plan.requests.has_bakes()) return;
    throw InputError(
        "a counter that is never read cannot be seen to fail; give 1 or more, "
        "workload.read_every, or controller.mode: memoryless");
  });
  p.check("workload.endurance_cycles", [&] {
    if (!plan.device.wears()) {
      throw InputError("cells that never wear reach no endurance; give device.wear a model");
    }
    if (plan.endurance_cycles > plan.device.pe_cycles) return;
    throw InputError(
        fmt::format("the cells are worn out from the start; give more than "
                    "device.pe_cycles, {}",
                    plan.device.pe_cycles));
  });
}

}  // namespace

void CounterPlan::declare(Parameters& p) {
  if (lifetime) requests.increments = 1'000'000'000'000;
  p.when(!lifetime, "workload.kind: counter", [&] { declare_trace(p, *this); });
  p.when(!requests.trace, "no workload.trace", [&] { requests.declare(p); });
  p.when(lifetime, "workload.kind: lifetime", [&] {
    p.number({"endurance_cycles", "A trial that reaches this wear ends without having failed."},
             endurance_cycles, above(0, 1e7));
  });
  p.digits({"start", "The anchor that a trial starts from."}, start, "random");
  p.choice({"unit",
            "An increment is one push, or the pushes to the next anchor. In `rm` and `tally` every "
            "count is an anchor, so the two are the same."},
           unit, {"push", "anchor"});
  p.whole({"reads_per_increment", "Reads that follow each increment at once."}, reads_per_increment,
          0, 1'000'000);
  p.duration({"read_every", "The time between further reads, on a timer."}, read_every,
             std::chrono::microseconds(1), "never");
  p.when(!power_loss.happens(), "no power loss in workload.trace", [&] {
    p.section({"power_loss", "Failures of the power, after which the controller must boot."},
              [&] { power_loss.declare(p); });
  });
}

void CounterPlan::declare_device(Parameters& p) { timing.declare(p); }

void CounterPlan::declare_sections(Parameters& p) {
  p.section({"controller", "The firmware of a counter."}, [&] { controller.declare(p); });
}

void CounterPlan::complete(Parameters& p, const DeviceSettings& settings,
                           std::shared_ptr<const Scheme> chosen) {
  device = settings;
  scheme = std::move(chosen);
  p.check("scheme.kind", [&] {
    const std::unique_ptr<Counter> counter = scheme->counter(device);
    traits = counter->traits();
    has_decisions = counter->decisions().has_value();
  });
  p.check("workload.start",
          [&] { check_index("anchor", mpz_class(start.value_or("0")), traits.anchors); });
  p.check("device.retention", [&] { device.check({device.pe_cycles, 0, device.max_v, true}); });
  check_controller(p, *this, traits);
  if (lifetime) check_lifetime(p, *this);
  review(p);
}

std::unique_ptr<Counter> CounterPlan::make_counter() const {
  std::unique_ptr<Counter> counter = scheme->counter(device);
  const mpz_class anchor(start.value_or("0"));
  check_index("anchor", anchor, counter->traits().anchors);
  if (anchor != 0) counter->jump({anchor});
  return counter;
}

std::unique_ptr<Counter> CounterPlan::starting(const Counter& made, Stream stream) const {
  std::unique_ptr<Counter> counter = made.clone();
  if (start) return counter;
  // With 64 bits to spare, the remainder is as good as uniform.
  const mpz_class& anchors = made.traits().anchors;
  Engine engine(stream.child("start"));
  mpz_class random;
  for (std::size_t bits = 0; bits < mpz_sizeinbase(anchors.get_mpz_t(), 2) + 64; bits += 64) {
    random = (random << 64) + mpz_class(engine());
  }
  counter->jump({random % anchors});
  return counter;
}

}  // namespace lrmsim
