// Erasing, programming and sensing, and what holds for a block under any mechanisms.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::test::block_test {
namespace {

using namespace std::chrono_literals;

TEST(Erase, IsNormalAndFreshEachTime) {
  Bench bench("", kMany);
  const std::vector<double> first = bench.volts();
  bench.write(4);
  bench.block.erase();
  const auto cdf = [](double v) { return normal_cdf((v - 1.4) / 0.35); };
  EXPECT_LT(misfit(first, cdf), kMisfit);
  EXPECT_LT(misfit(bench.volts(), cdf), kMisfit);
  EXPECT_LT(std::abs(correlation_score(first, bench.volts())), 4);
  EXPECT_EQ(bench.block.cells().wear, 1);
}

TEST(Erase, CutShortGoesPartOfTheWay) {
  Bench bench("preset: ideal", 4);
  bench.write(4);
  bench.block.erase(0.25);
  EXPECT_NEAR(bench.volts()[3], 3, 1e-5);
}

TEST(Injection, OvershootsUniformlyWithinOneStep) {
  Bench bench("", kMany);
  const Programmed done = bench.write(4.25);
  EXPECT_LT(misfit(bench.volts(), [](double v) { return (v - 4.25) / 0.3; }), kMisfit);
  EXPECT_NEAR(done.gain_v / done.pulses, 0.3, 1e-6);
  EXPECT_EQ(bench.write(4.25).pulses, 0);
  EXPECT_EQ(bench.write(Block::kInhibit).pulses, 0);
}

TEST(Injection, ReportsItsSumsAlikeAtEveryLengthOnEveryTarget) {
  for (const std::size_t cells : {1U, 2U, 15U, 16U, 17U, 255U, 256U, 273U, 1000U}) {
    std::vector<double> gains;
    on_every_vector_target([&] {
      Bench bench("", cells);
      const std::vector<double> before = bench.volts();
      const Programmed done = bench.write(4.25, 0, cells);
      Programmed plain;
      for (const double gain : minus(bench.volts(), before)) {
        plain = {plain.pulses + std::round(gain / 0.3), plain.gain_v + gain,
                 std::max(plain.longest_train, std::round(gain / 0.3))};
      }
      EXPECT_EQ(done.pulses, plain.pulses);
      EXPECT_EQ(done.longest_train, plain.longest_train);
      EXPECT_NEAR(done.gain_v / plain.gain_v, 1, 1e-6);
      gains.push_back(done.gain_v);
    });
    EXPECT_EQ(std::ranges::min(gains), std::ranges::max(gains)) << cells;
  }
}

TEST(Injection, PulseByPulseAgreesWithTheClosedForm) {
  Bench closed("", 1000);
  Bench stepped("program: {verify: noisy}", 1000);
  for (const double target : {1.5, 4.25, 9.0}) {
    EXPECT_EQ(closed.write(target).pulses, stepped.write(target).pulses);
    EXPECT_LT(largest_size(minus(closed.volts(), stepped.volts())), kRoundingV);
  }
  EXPECT_NEAR(largest_size(closed.volts()), 6.5, kRoundingV);
}

TEST(Injection, StepsAreNormalAndNeverNegative) {
  Bench bench("preset: ideal, program: {step_v: 0.3, step_sigma_v: 0.3}", kMany);
  bench.block.program(0, std::vector(kMany, 100.0F), 1);
  std::vector<double> steps = bench.volts();
  const double nothing = normal_cdf(-1);
  EXPECT_NEAR(static_cast<double>(std::erase(steps, 0.0)) / kMany, nothing,
              4 * std::sqrt(nothing / kMany));
  EXPECT_GT(*std::min_element(steps.begin(), steps.end()), 0);
  EXPECT_LT(
      misfit(steps, [&](double v) { return (normal_cdf(v / 0.3 - 1) - nothing) / (1 - nothing); }),
      kMisfit);
}

// The far verifies draw no noise of their own, yet must stop as many cells as if they did.
TEST(Injection, NoisyVerifyStopsAtTheFirstReadingThatPasses) {
  constexpr std::size_t kCells = 1'000'000;
  for (const auto& [normal_v, laplace_v] : {std::pair{0.1, 0.0}, {0.0, 0.05}, {0.06, 0.04}}) {
    Bench bench(
        fmt::format("preset: ideal, pe_cycles: 1, program: {{step_v: 0.05, verify: noisy}}, "
                    "read: {{noise_v: {}}}, telegraph: {{model: laplace, scale_v: {}}}",
                    normal_v, laplace_v),
        kCells);
    const auto passes = [sigma = normal_v, b = laplace_v](double gap) {
      if (b == 0) return normal_cdf(-gap / sigma);
      if (sigma == 0) return laplace_cdf(-gap / b);
      const auto side = [&](double x) {
        return std::exp(sigma * sigma / (2 * b * b) - x / b) * normal_cdf(x / sigma - sigma / b) /
               2;
      };
      return normal_cdf(-gap / sigma) + side(gap) - side(-gap);
    };
    bench.write(1);
    std::vector<double> stopped(100);
    for (const double volts : bench.volts())
      ++stopped.at(static_cast<std::size_t>(std::lround(volts / 0.05)));
    double going = kCells;
    for (std::size_t pulses = 0; pulses < 30; ++pulses) {
      const double expected = going * passes(1 - 0.05 * static_cast<double>(pulses));
      EXPECT_NEAR(stopped[pulses], expected, 4 * std::sqrt(expected) + 1)
          << laplace_v << ' ' << pulses;
      going -= expected;
    }
  }
}

TEST(Sensing, NoiseFollowsItsLawAndIsFreshEachTime) {
  Bench telegraph("pe_cycles: 2500", kMany);
  const std::vector<double> noise = minus(telegraph.read(), telegraph.volts());
  EXPECT_LT(misfit(noise, [](double v) { return laplace_cdf(v / (4e-4 * 50)); }), kMisfit);
  EXPECT_LT(std::abs(correlation_score(noise, minus(telegraph.read(), telegraph.volts()))), 4);
  Bench sense("preset: ideal, read: {noise_v: 0.02}", kMany);
  EXPECT_LT(misfit(sense.read(), [](double v) { return normal_cdf(v / 0.02); }), kMisfit);
}

const std::string kEverything =
    "pe_cycles: 3000, program: {step_v: 0.1}, read: {noise_v: 0.01}, wear: {model: charge}, "
    "coupling: {same_word_line: 0.02}, speed: {model: lognormal}, read_disturb: {model: "
    "tunnelling}, program_disturb: {model: tunnelling}, stuck: {model: random, fraction: 0.01}";

std::vector<double> life(Bench& bench) {
  Block& block = bench.block;
  std::vector<double> seen;
  for (int cycle = 0; cycle < 2; ++cycle) {
    for (const double target : {2.5, 3.5, 4.5, 7.0}) {
      seen.push_back(bench.write(target).gain_v);
      block.wait(100h);
      block.count_reads(1000);
      const std::vector<double> read = bench.read();
      seen.insert(seen.end(), read.begin(), read.end());
    }
    block.erase();
  }
  return seen;
}

TEST(Block, GivesTheSameBitsOnEveryVectorTarget) {
  for (const std::string& keys :
       {kEverything, kWorn + ", program: {verify: noisy, step_sigma_v: 0.05}"}) {
    Bench reference(keys, 2500, 1093);
    const std::vector<double> expected = life(reference);
    on_every_vector_target([&] {
      Bench bench(keys, 2500, 1093);
      EXPECT_TRUE(life(bench) == expected);
    });
  }
}

TEST(Block, ACopyGoesOnAsTheOriginalDoes) {
  Bench original(kEverything, 100, 30);
  Bench copy(kEverything, 100, 30);
  original.write(2);
  original.read();
  copy.block = original.block;
  EXPECT_EQ(life(copy), life(original));
}

TEST(Block, OneMechanismDoesNotShiftAnothersNumbers) {
  // The erase, then what a year and a reading add. The others are too weak here to move a float.
  const auto observe = [](const std::string& more) {
    Bench bench(kWorn + more, 200, 50);
    bench.read();
    bench.block.erase();
    bench.block.wait(kYear);
    return std::pair(bench.volts(), bench.read());
  };
  const auto plain = observe("");
  for (const std::string more :
       {"read: {noise_v: 1e-20}", "coupling: {model: none}", "speed: {model: lognormal}",
        "read_disturb: {model: tunnelling, rate_v: 1e-20}", "program_disturb: {model: tunnelling}",
        "stuck: {model: random, fraction: 1e-20}"}) {
    EXPECT_EQ(observe(", " + more), plain) << more;
  }
  EXPECT_EQ(observe(", telegraph: {model: none}").first, plain.first);
  const auto tight = observe(", retention: {model: none}");
  EXPECT_LT(largest_size(minus(minus(tight.second, tight.first), minus(plain.second, plain.first))),
            kRoundingV);
}

}  // namespace
}  // namespace lrmsim::test::block_test
