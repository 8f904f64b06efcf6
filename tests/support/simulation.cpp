#include "tests/support/simulation.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "sim/config/parameter_reader.hpp"
#include "sim/study/runner.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test {
namespace {

Sink collect(const std::string& wanted, std::vector<Record>& records) {
  return [&](std::string_view kind, std::initializer_list<Field> fields) {
    if (!wanted.empty() && kind != wanted) return;
    Record& record = records.emplace_back();
    record.kind = kind;
    for (const Field& field : fields) {
      const std::string name(field.name);
      if (const auto* number = std::get_if<double>(&field.value)) record.numbers[name] = *number;
      if (const auto* text = std::get_if<std::string_view>(&field.value))
        record.texts[name] = *text;
    }
  };
}

}  // namespace

Simulation::Simulation(const std::string& yaml, const std::vector<std::string>& overrides) {
  run_study(parse_study(yaml, source_path("study.yaml"), overrides), {},
            [&](const PointResult& result) { result_ = result; });
}

const Metric& Simulation::metric(const std::string& name) const {
  for (const Metric& each : findings().metrics) {
    if (each.name == name) return each;
  }
  throw std::out_of_range("no metric " + name);
}

std::vector<Record> Simulation::table(const std::string& kind) const {
  std::vector<Record> rows;
  result_.experiment->tables(result_.totals, result_.trials, collect(kind, rows));
  return rows;
}

std::vector<Record> Simulation::trace(const std::string& kind, std::uint64_t trial) const {
  std::vector<Record> events;
  result_.experiment->trace(trial, collect(kind, events));
  return events;
}

testing::AssertionResult agree(const Estimate& a, const Estimate& b, double precision) {
  constexpr double kFrom95To999 = 3.2905 / 1.96;
  const Estimate& lower = a.value < b.value ? a : b;
  const Estimate& upper = a.value < b.value ? b : a;
  const double allowed =
      kFrom95To999 * std::hypot(lower.high - lower.value, upper.value - upper.low);
  const double reached = kFrom95To999 * std::hypot(a.high - a.low, b.high - b.low) / 2 /
                         std::max(std::abs(a.value), std::abs(b.value));
  return testing::AssertionResult(upper.value - lower.value <= allowed && reached <= precision)
         << a.value << " [" << a.low << ", " << a.high << "] against " << b.value << " [" << b.low
         << ", " << b.high << "], to a precision of " << reached << " where " << precision
         << " is needed";
}

CounterPlan counter_plan(const std::string& yaml) {
  CounterPlan plan;
  read_parameters(yaml, [&](Parameters& p) {
    DeviceSettings device;
    p.section({"workload", ""}, [&] { plan.declare(p); });
    p.section({"device", ""}, [&] {
      device.declare(p);
      plan.timing.declare(p);
    });
    const auto scheme = declare_scheme(p, Use::kCounter, device);
    p.section({"controller", ""}, [&] { plan.controller.declare(p); });
    p.check("workload", [&] { plan.complete(p, device, scheme); });
  });
  return plan;
}

StoragePlan storage_plan(const std::string& yaml) {
  StoragePlan plan;
  read_parameters(yaml, [&](Parameters& p) {
    DeviceSettings device;
    p.section({"workload", ""}, [&] { plan.declare(p); });
    p.section({"device", ""}, [&] { device.declare(p); });
    const auto scheme = declare_scheme(p, Use::kStorage, device);
    p.check("workload", [&] { plan.complete(p, device, scheme); });
  });
  return plan;
}

}  // namespace lrmsim::test
