#pragma once

#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "sim/study/scheduler.hpp"
#include "sim/workloads/counter/counter_plan.hpp"
#include "sim/workloads/storage/storage_plan.hpp"

namespace lrmsim {

// Tests name a status as the result files do.
inline bool operator==(Status status, std::string_view name) { return name_of(status) == name; }
inline void PrintTo(Status status, std::ostream* out) { *out << name_of(status); }

}  // namespace lrmsim

namespace lrmsim::test {

/// A row of a table, or an event of a trace.
struct Record {
  std::string kind;
  std::map<std::string, double> numbers;
  std::map<std::string, std::string> texts;

  double operator[](const std::string& name) const { return numbers.at(name); }
  const std::string& text(const std::string& name) const { return texts.at(name); }
};

/// Runs a configuration of one point, in this process.
class Simulation {
 public:
  /// `overrides` are as given to --set.
  explicit Simulation(const std::string& yaml, const std::vector<std::string>& overrides = {});

  const Findings& findings() const { return result_.findings; }
  const std::string& stop_reason() const { return result_.stop_reason; }
  std::uint64_t trials() const { return result_.trials; }
  const Metric& metric(const std::string& name) const;
  Estimate estimate(const std::string& name) const { return metric(name).estimate.value(); }
  double operator[](const std::string& name) const { return estimate(name).value; }
  double events(const std::string& name) const { return metric(name).events.value(); }

  std::vector<Record> table(const std::string& kind) const;
  /// The events of one kind, or all of them.
  std::vector<Record> trace(const std::string& kind = "", std::uint64_t trial = 0) const;

 private:
  PointResult result_;
};

/// What two estimates reach when each is known to a tenth.
inline constexpr double kPrecision = 0.25;

/// Whether the two differ by no more than their intervals allow. Equal ones fail once in 1,000.
/// It also fails if the intervals would allow a difference of over `precision`, as a share of the
/// larger value, since wide intervals agree with anything.
testing::AssertionResult agree(const Estimate& a, const Estimate& b, double precision = kPrecision);
inline testing::AssertionResult agree(const Estimate& a, double exact,
                                      double precision = kPrecision) {
  return agree(a, {exact, exact, exact}, precision);
}

/// Half the interval over the value.
inline double relative_width(const Estimate& e) { return (e.high - e.low) / 2 / e.value; }

/// From a configuration with no other keys than `workload`, `scheme`, `device` and `controller`.
CounterPlan counter_plan(const std::string& yaml);
StoragePlan storage_plan(const std::string& yaml);

}  // namespace lrmsim::test
