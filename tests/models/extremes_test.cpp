// The models at the ends of their keys' ranges.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>

#include "tests/models/bench.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::extremes_test {
namespace {

/// Either end of a range, or its default.
double extreme(Engine& engine, double least, double usual, double most) {
  return std::array{least, usual, most}[engine.below(3)];
}

std::string extreme_heat(Engine& engine) {
  const std::array values{extreme(engine, -100, 400, 400), extreme(engine, 0, 2, 2),
                          extreme(engine, -40, -40, 200)};
  return fmt::format("temperature_c: {}, arrhenius: {{activation_ev: {}, reference_c: {}}}",
                     values[0], values[1], values[2]);
}

TEST(Extremes, LeakageFollowsItsLawHoweverLateAndHot) {
  Engine engine({1, 0});
  int past_floats = 0;
  for (int setting = 0; setting < 200; ++setting) {
    const double t0_s = extreme(engine, 1e-6, 1, 3e13);
    const std::string keys = fmt::format(
        "preset: ideal, pe_cycles: 100, {}, retention: {{model: detrapping, km: 0, x0_v: 0, t0: {} "
        "s}}",
        extreme_heat(engine), t0_s);
    Bench bench(keys, 5);
    const Duration wait = scaled(kLongestDuration, std::pow(10, -9 * engine.uniform()));
    const double age = seconds(wait) * bench.device.acceleration(bench.device.temperature_c) / t0_s;
    past_floats += age > 1e39 ? 1 : 0;
    // Two parcels, of three waits' age and of one.
    bench.block.wait(wait);
    const double first_v = bench.write(2).gain_v / 5;
    bench.block.wait(2 * wait);
    const double second_v = bench.write(4).gain_v / 5;
    bench.block.wait(wait);
    const double stress = first_v * std::log1p(3 * age) + second_v * std::log1p(age);
    for (const double volts : bench.volts()) {
      EXPECT_NEAR(volts, first_v + second_v - 0.333 * 4e-4 * 10 * stress, 1e-5) << keys;
    }
  }
  EXPECT_GT(past_floats, 10);
}

TEST(Extremes, LongerIntervalsMisreadNoLess) {
  double least = 0.5;
  for (const char* interval : {"100 y", "1000 y", "1e6 y"}) {
    const double rate = Simulation(fmt::format(
        "trials: 2\ndevice: {{preset: ideal, pe_cycles: 100, temperature_c: 400, arrhenius: "
        "{{activation_ev: 2, reference_c: -40}}, retention: {{model: detrapping, km: 0, t0: 1 "
        "s}}}}\n"
        "scheme: {{kind: tally, n: 8, levels: 2, verify_v: [4], read_v: [3.8]}}\n"
        "workload: {{kind: counter, increments: 3, interval: {}}}\n",
        interval))["misread_rate"];
    EXPECT_GE(rate, least) << interval;
    least = rate;
  }
}

std::string extreme_device(Engine& engine) {
  std::string keys = extreme_heat(engine);
  const auto add = [&](const char* before, double least, double usual, double most) {
    keys += fmt::format("{}{}", before, extreme(engine, least, usual, most));
  };
  add(", pe_cycles: ", 0, 1000, 1e7);
  add(", erase: {sigma_v: ", 0, 0.35, 100);
  add(", mean_v: ", -1000, 1.4, 5);
  add("}, program: {step_v: ", 0.001, 0.3, 100);
  add(", max_v: ", 6, 6.5, 1000);
  add("}, wear: {model: charge, cycle_v: ", 0.001, 1.725, 1000);
  add("}, speed: {model: lognormal, cell_sigma: ", 0, 0.1, 1);
  add("}, telegraph: {scale_v: ", 0, 4e-4, 1);
  add("}, coupling: {same_word_line: ", 0, 0.1, 0.4);
  for (const char* disturb : {"read_disturb", "program_disturb"}) {
    keys += fmt::format("}}, {}: {{model: tunnelling", disturb);
    add(", rate_v: ", 1e-300, 1e-6, 1);
    add(", reference_v: ", -1000, 1.4, 1000);
    add(", falloff_v: ", 0.001, 0.5, 1000);
    add(", cell_sigma: ", 0, 0.3, 3);
    add(", doubling_cycles: ", 1, 3000, 1e9);
  }
  add("}, retention: {ks: ", 0, 0.333, 100);
  add(", x0_v: ", -1000, 1.4, 1000);
  add(", kd: ", 0, 4e-4, 1);
  add(", km: ", 0, 2e-6, 1);
  add(", t0: ", 1e-6, 3600, 3e13);
  return keys + " s}";
}

TEST(Extremes, EveryVoltageStaysFinite) {
  Engine engine({2, 0});
  for (int setting = 0; setting < 300; ++setting) {
    const std::string keys = extreme_device(engine);
    Bench bench(keys, 9);
    for (int step = 1; step <= 12; ++step) {
      bench.write(bench.device.max_v * engine.uniform());
      bench.block.count_reads(extreme(engine, 0, 1, 1e18));
      // Up to the most increments at the longest interval.
      bench.block.wait(scaled(kLongestDuration, extreme(engine, 1e-22, 1e-6, 1e12)));
      for (const double volts : bench.read()) ASSERT_TRUE(std::isfinite(volts)) << keys;
      if (step % 5 == 0) bench.block.erase(1);
    }
  }
}

}  // namespace
}  // namespace lrmsim::test::extremes_test
