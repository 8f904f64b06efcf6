// The event queue, the clock, and when requests arrive and are served.

#include <gmock/gmock.h>
#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "sim/workloads/counter/counter_trial.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/program.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::engine_test {
namespace {

using testing::DoubleNear;
using testing::ElementsAre;
using testing::Pointwise;
using Numbers = std::vector<double>;

/// Six cells count, in levels 1 V and four pulses apart, so every 19th increment erases.
const std::string kTally = R"(
trials: 1
scheme: {kind: tally, n: 10, levels: 4, base_cells: 4}
workload: {kind: counter, increments: 190}
device:
  preset: ideal
  program: {step_v: 0.25, max_v: 3}
  timing: {pulse: 10 us, sense: 5 us, erase: 1 ms}
)";
constexpr double kPushS = 40e-6;

Numbers column(const std::vector<Record>& records, const std::string& name, double less = 0) {
  Numbers values;
  for (const Record& record : records) values.push_back(record[name] - less);
  return values;
}

TEST(EventQueue, GivesEventsByTimeAndTiesInTheOrderScheduled) {
  Engine engine({1, 0});
  EventQueue<int> queue;
  std::vector<std::pair<Duration, int>> events;
  for (int i = 0; i < 2000; ++i) {
    // Nanoseconds apart, now and in a thousand years.
    events.emplace_back(1000 * kYear * engine.below(2) + Duration(engine.below(8)), i);
    queue.schedule(events.back().first, i);
  }
  std::sort(events.begin(), events.end());
  for (const auto& event : events) ASSERT_EQ(queue.pop().what, event.second);
  EXPECT_TRUE(queue.empty());
}

TEST(Clock, KeepsNanosecondsAfterAThousandYearsAndTakesNoStepsToIdle) {
  std::vector<int> steps;
  for (const auto& [text, interval] :
       {std::pair{"1 us", Duration(1000)}, std::pair{"1000 y", 1000 * kYear}}) {
    const CounterPlan plan = counter_plan(std::string(R"(
scheme: {kind: tally, n: 10, levels: 4}
device: {preset: ideal, program: {step_v: 0.25, max_v: 3}, timing: {pulse: 1 ns, sense: 3 ns}}
workload: {increments: 5, interval: )") + text +
                                          "}");
    CounterTrial trial(plan, *plan.make_counter(), {1, 0});
    for (steps.push_back(0); trial.step();) ++steps.back();
    EXPECT_TRUE(trial.controller().flash().now() == 5 * interval + Duration(4 + 3)) << text;
  }
  EXPECT_EQ(steps[0], steps[1]);
}

TEST(Arrivals, PeriodicOnesKeepToTheirIntervalAndBurstsToTheirGap) {
  const auto arrivals = [](std::vector<std::string> keys) {
    keys.insert(keys.end(), {"workload.increments=5", "workload.interval=10 s"});
    return column(Simulation(kTally, keys).trace("increment"), "time_s", kPushS);
  };
  EXPECT_THAT(arrivals({}), Pointwise(DoubleNear(1e-9), Numbers{10, 20, 30, 40, 50}));
  EXPECT_THAT(arrivals({"workload.burst_size=3", "workload.burst_gap=1 s"}),
              Pointwise(DoubleNear(1e-9), Numbers{10, 11, 12, 20, 21}));
  EXPECT_THAT(arrivals({"workload.bake={every: 2, duration: 100 s}"}),
              Pointwise(DoubleNear(1e-9), Numbers{10, 20, 130, 140, 250}));
}

TEST(Arrivals, PoissonOnesAreAnExponentialTimeApart) {
  const Simulation study(kTally, {"workload.increments=4000", "workload.arrivals=poisson"});
  Numbers gaps = column(study.trace("increment"), "time_s");
  std::adjacent_difference(gaps.begin(), gaps.end(), gaps.begin());
  EXPECT_LT(misfit(gaps, [](double gap) { return 1 - std::exp(-gap / 3600); }), kMisfit);
}

TEST(Arrivals, ReadsFollowEachIncrementAndATimer) {
  const Simulation study(kTally, {"workload.reads_per_increment=3", "workload.read_every=7 h"});
  EXPECT_EQ(study.metric("misread_rate").samples, 3 * 190 + 190 / 7);
}

TEST(Arrivals, ATraceIsPlayedRowByRow) {
  const Sandbox box;
  box.write("log.csv",
            "time,operation,count,duration\n1 s,increment,2,\n5 s,read,3,\n6 s,bake,,1 min\n"
            "70 s,power_loss,,\n80 s,increment,,\n");
  const Simulation study(kTally, {"workload={kind: counter, reads_per_increment: 0, trace: " +
                                  box.path("log.csv").string() + "}"});
  std::vector<std::string> events;
  for (const Record& event : study.trace()) {
    if (event.numbers.contains("block")) continue;
    events.push_back(event.kind + " " + std::to_string(std::lround(event["time_s"])));
  }
  EXPECT_THAT(events,
              ElementsAre("start 0", "increment 1", "increment 1", "read 5", "read 5", "read 5",
                          "bake 66", "boot 66", "power_loss 70", "boot 70", "increment 80"));
  EXPECT_EQ(study["recovered_old_rate"], 1);
}

TEST(Bakes, LoseTheCountWhenTheLeakageLawSays) {
  // A cell at 3 V loses 3 V * ks * kd * ln(1 + t / 1 h), which is the 1.5 V to its threshold at
  // t = e^10 h = 2.514 years, or 4.05 h at 100 °C.
  const auto lost = [](const std::string& bake) {
    return Simulation(kTally,
                      {"scheme.levels=2", "workload.increments=1", "device.pe_cycles=1",
                       "device.retention={model: detrapping, ks: 1, kd: 0.05, km: 0, x0_v: 0}",
                       "workload.bake={every: 1, " + bake + "}"})["bake_error_rate"];
  };
  EXPECT_EQ(lost("duration: 2.45 y"), 0);
  EXPECT_EQ(lost("duration: 2.55 y"), 1);
  EXPECT_EQ(lost("duration: 3.95 h, temperature_c: 100"), 0);
  EXPECT_EQ(lost("duration: 4.15 h, temperature_c: 100"), 1);
}

TEST(Latency, IsThePulsesOfAPushWithATailAtErases) {
  const Simulation study(kTally);
  const double erase_s = 1e-3 + 12 * 10e-6;  // The base's cells go to 3 V together.
  EXPECT_NEAR(study["latency_mean_s"], (18 * kPushS + erase_s) / 19, 1e-12);
  EXPECT_NEAR(study["latency_at_erase_s"], erase_s, 1e-12);
  EXPECT_NEAR(study["latency_max_s"], erase_s, 1e-12);
  EXPECT_NEAR(study["latency_p50_s"], kPushS, kPushS / 128);
  EXPECT_NEAR(study["latency_p99_s"], erase_s, erase_s / 128);
  const std::vector<Record> bins = study.table("latency");
  EXPECT_THAT(column(bins, "count"), ElementsAre(180, 10));
  EXPECT_LE(bins.back()["from_s"], erase_s);
  EXPECT_GT(bins.back()["to_s"], erase_s);
}

TEST(Latency, IncludesTheWaitBehindEarlierRequestsOfABurst) {
  const Simulation study(kTally, {"workload.increments=10", "workload.burst_size=5"});
  EXPECT_NEAR(study["latency_max_s"], 5 * kPushS + 4 * 5e-6, 1e-12);
  EXPECT_NEAR(study["latency_mean_s"], 3 * kPushS + 2 * 5e-6, 1e-12);
}

TEST(Timeline, IsBoundedAndAddsUpToTheTotals) {
  for (const std::string increments : {"7", "333", "20000"}) {
    const Simulation study(kTally, {"trials=2", "workload.increments=" + increments,
                                    "device.read={model: normal, noise_v: 0.3}",
                                    "device.wear.model=cycles", "device.pe_cycles=50"});
    const std::vector<Record> rows = study.table("timeline");
    EXPECT_LE(rows.size(), 3 * 32);
    std::map<std::string, double> events;
    for (const Record& row : rows) events[row.text("metric")] += row["events"];
    EXPECT_EQ(events["misread_rate"], study.events("misread_rate"));
    EXPECT_EQ(events["erases_per_increment"], study.events("erases"));
    EXPECT_EQ(rows.back()["increments"], std::stod(increments));
    EXPECT_EQ(rows.back()["value"], 50 + std::stoi(increments) / 19);
  }
}

TEST(Memory, DoesNotGrowWithTheIncrements) {
  const CounterPlan plan = counter_plan(R"(
scheme: {kind: lrm, n: 16}
device: {read: {noise_v: 0.1}, wear: {model: none}}
workload: {increments: 100000, interval: 1 ms, arrivals: poisson, read_every: 5 ms}
)");
  CounterTrial trial(plan, *plan.make_counter(), {1, 0});
  const auto heap_at = [&](std::uint64_t increments) {
    while (trial.log().increments < increments) trial.step();
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
  };
  const double early = heap_at(1000);
  EXPECT_LT(heap_at(100'000) - early, 100'000);  // A byte for each increment.
}

}  // namespace
}  // namespace lrmsim::test::engine_test
