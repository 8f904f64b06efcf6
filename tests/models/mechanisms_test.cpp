// Coupling, the disturbs, speed, wear by charge and stuck cells, each against its law.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "models/kernels/disturb_kernel.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::test::mechanisms_test {
namespace {

const std::string kIdeal = "preset: ideal, ";

const Mechanism& model(const DeviceSettings& device, const std::string& section) {
  for (const auto& model : device.models) {
    if (model.section == section) return *model.prototype;
  }
  throw std::logic_error("no model for " + section);
}

std::vector<double> logarithms(std::vector<double> values, double unit) {
  for (double& value : values) value = std::log(value / unit);
  return values;
}

TEST(Presets, TurnOnOnlyWhatTheyHaveASourceFor) {
  const auto sections = [](const std::string& keys) {
    std::string names;
    for (const auto& model : device_from(keys).models) names += model.section + " ";
    return names;
  };
  EXPECT_EQ(sections(""), "wear retention coupling telegraph ");
  EXPECT_EQ(sections("preset: ideal"), "wear ");
}

TEST(Coupling, GammasAreCutNormalsFixedForLife) {
  Bench bench(kIdeal + "coupling: {model: linear, diagonal: 0}", 2 * kMany, kMany);
  bench.write(1, kMany, kMany);
  const std::vector<double> first = bench.volts();
  const std::vector<double> gammas(first.begin(), first.begin() + kMany);
  const auto cdf = [](double gamma) {
    return (normal_cdf((gamma - 0.08) / 0.032) - normal_cdf(-0.25)) / (1 - 2 * normal_cdf(-0.25));
  };
  EXPECT_LT(misfit(gammas, cdf), kMisfit);
  EXPECT_NEAR(largest_size(minus(gammas, std::vector(kMany, 0.08))), 0.008, 1e-5);
  bench.block.erase();
  bench.write(1, kMany, kMany);
  EXPECT_EQ(bench.volts(), first);
}

TEST(Coupling, ReachesJustTheNeighboursOnThisAndTheEarlierWordLine) {
  constexpr int kWidth = 5;
  constexpr int kCells = 13;
  for (int source = 0; source < kCells; ++source) {
    Bench bench(kIdeal + "coupling: {model: linear, same_word_line: 0.02}", kCells, kWidth);
    bench.write(2, static_cast<std::size_t>(source), 1);
    const std::vector<double> volts = bench.volts();
    for (int cell = 0; cell < kCells; ++cell) {
      const int back = source / kWidth - cell / kWidth;
      const int aside = std::abs(source % kWidth - cell % kWidth);
      double share = 0;
      if (back == 0 && aside <= 1) share = aside == 0 ? 1 : 0.02;
      if (back == 1 && aside <= 1) share = aside == 0 ? 0.08 : 0.0048;
      EXPECT_NEAR(volts[static_cast<std::size_t>(cell)], 2 * share, 0.2 * share)
          << source << " " << cell;
    }
  }
}

TEST(Coupling, StopsAtTheCeiling) {
  Bench bench("", 200, 100);
  bench.write(6.4);
  EXPECT_NEAR(largest_size(bench.volts()), 6.5, 1e-6);
}

/// The disturb law by Runge and Kutta's midpoint rule; `dose_v` is the doses times the rate.
double disturbed(double volts, double dose_v) {
  constexpr int kSteps = 2000;
  const auto slope = [&](double v) { return dose_v / kSteps * std::exp((1.4 - v) / 0.5); };
  for (int i = 0; i < kSteps; ++i) volts += slope(volts + slope(volts) / 2);
  return volts;
}

TEST(ReadDisturb, SolvesItsEquationAcrossTopUpsAndWear) {
  Bench bench(
      "retention: {model: none}, pe_cycles: 6000, read_disturb: {model: tunnelling, cell_sigma: 0}",
      20);
  for (const double target : {0.0, 2.5, 4.0}) {
    bench.write(target, 10, 10);
    std::vector<double> expected = bench.volts();
    for (double& volts : expected) volts = disturbed(volts, 3 * 1e-6 * 2e5);
    bench.block.count_reads(2e5);
    EXPECT_LT(largest_size(minus(bench.volts(), expected)), 1e-5) << target;
  }
  bench.block.erase();
  const FloatArray& erased = bench.block.cells().volts;
  EXPECT_EQ(bench.volts(), std::vector<double>(erased.begin(), erased.end()));
}

TEST(ReadDisturb, ManyReadsAtOnceEqualOneAtATime) {
  Bench singly("read_disturb: {model: tunnelling}", 8);
  Bench at_once("read_disturb: {model: tunnelling}", 8);
  for (int read = 0; read < 1'000'000; ++read) singly.block.count_reads(1);
  at_once.block.count_reads(1e6);
  EXPECT_EQ(singly.volts(), at_once.volts());
}

TEST(ReadDisturb, PronenessIsLognormalAndFixedForLife) {
  // With so long a falloff, the shift is the rate times the reads.
  Bench bench(kIdeal +
                  "read_disturb: {model: tunnelling, reference_v: 0, falloff_v: 1000, "
                  "doubling_cycles: never}",
              kMany);
  bench.block.count_reads(1000);
  const std::vector<double> first = bench.volts();
  EXPECT_LT(misfit(logarithms(first, 1e-3), [](double x) { return normal_cdf(x / 0.3); }), kMisfit);
  bench.block.erase();
  bench.block.count_reads(1000);
  EXPECT_EQ(bench.volts(), first);
}

TEST(ReadDisturb, ItsKernelHoldsFromNanovoltsToVoltsOnEveryTarget) {
  constexpr std::size_t kCells = 207;  // Whole strips, and every kind of remainder.
  std::vector<float> doses;
  std::vector<float> volts;
  std::vector<float> normals;
  for (std::size_t i = 0; i < kCells; ++i) {
    doses.push_back(i == 0 ? 0 : std::pow(1.14F, static_cast<float>(i)));
    volts.push_back(static_cast<float>(i % 7));
    normals.push_back(static_cast<float>(i % 11) - 5);
  }
  const std::vector<float> settled(kCells, 0.25F);
  std::vector<float> first;
  on_every_vector_target([&] {
    std::vector<float> rises = doses;
    doses_to_rises({1e-6F, 2, 0.5F, 0.4F, {1.5F}, normals.data(), volts.data(), settled.data()},
                   rises);
    for (std::size_t i = 0; i < kCells; ++i) {
      const double linear = 2.5e-6 * doses[i] * std::exp(0.4 * normals[i]);
      const double exact = 0.5 * std::log1p(linear / 0.5 * std::exp((1.75 - volts[i]) / 0.5));
      ASSERT_NEAR(rises[i], exact, 1e-5 * exact) << i;
    }
    if (first.empty()) first = rises;
    EXPECT_EQ(rises, first);
  });
}

TEST(ReadDisturb, StaysFiniteFarFromTheReference) {
  Bench bench(kIdeal + "read_disturb: {model: tunnelling, reference_v: 500, falloff_v: 0.001}", 2);
  bench.write(1000, 1, 1);
  bench.block.count_reads(1000);
  EXPECT_NEAR(bench.volts()[0], 500, 0.01);
  EXPECT_NEAR(bench.volts()[1], 1000, 0.01);
}

TEST(ProgramDisturb, DosesEachCellWithThePulsesThatItSitsOut) {
  Bench bench(kIdeal +
                  "program: {step_v: 0.25}, program_disturb: {model: tunnelling, cell_sigma: 0, "
                  "rate_v: 0.001, other_word_lines: 0.1}",
              8, 4);
  bench.block.program(4, std::vector{Block::kInhibit, 1.0F, 2.5F});
  const double elsewhere = disturbed(0, 0.001);
  const double idle = disturbed(0, 0.010);
  EXPECT_LT(largest_size(minus(bench.volts(), {elsewhere, elsewhere, elsewhere, elsewhere, idle,
                                               disturbed(1, 0.006), 2.5, idle})),
            1e-6);
}

TEST(Speed, IsLognormalByCellAndByWordLineAndFixedForLife) {
  for (const bool by_line : {false, true}) {
    Bench bench(kIdeal + "speed: {model: lognormal, " +
                    (by_line ? "cell_sigma: 0, word_line_sigma: 0.2}"
                             : "cell_sigma: 0.2, word_line_sigma: 0}"),
                kMany, 2);
    const auto one_pulse = [&] {
      for (std::size_t i = 0; i < kMany; i += 2) bench.block.program(i, std::vector(2, 9.0F), 1);
      return logarithms(bench.volts(), 0.001);
    };
    const std::vector<double> speeds = one_pulse();
    std::vector<double> left;
    std::vector<double> right;
    for (std::size_t i = 0; i < kMany; ++i) (i % 2 == 0 ? left : right).push_back(speeds[i]);
    EXPECT_LT(misfit(left, [](double x) { return normal_cdf(x / 0.2); }), kMisfit);
    EXPECT_EQ(left == right, by_line);
    EXPECT_EQ(std::abs(correlation_score(left, right)) > 4, by_line);
    EXPECT_EQ(bench.device.reach.lines == Reach::Lines::kInWriting, by_line);
    bench.block.erase();
    EXPECT_EQ(one_pulse(), speeds);
  }
}

TEST(ChargeWear, FollowsEachCellsChargeAndDrivesItsNoise) {
  Bench bench(
      kIdeal + "pe_cycles: 10, wear: {model: charge, cycle_v: 0.1}, telegraph: {model: laplace}",
      kMany);
  for (int cycle = 0; cycle < 3; ++cycle) {
    bench.write(5, 0, kMany / 2);
    bench.block.erase();
  }
  EXPECT_NEAR(bench.block.cells().wear, 85, 1e-3);
  std::vector<double> noise = bench.read();
  for (std::size_t i = 0; i < kMany; ++i) noise[i] /= 4e-4 * std::sqrt(i < kMany / 2 ? 160 : 10);
  EXPECT_LT(misfit(noise, laplace_cdf), kMisfit);
}

TEST(ChargeWear, CountsRandomTwoBitDataAsOneCycle) {
  Bench bench("wear: {model: charge}", kMany);
  std::size_t first = 0;
  for (const double level : {2.85, 3.55, 4.25}) bench.write(level, first += kMany / 4, kMany / 4);
  bench.block.erase();
  EXPECT_NEAR(bench.block.cells().wear, 1, 4 * 0.35 / 1.725 / std::sqrt(kMany));
}

TEST(StuckCells, AreARandomShareThatNothingMoves) {
  Bench bench(
      "pe_cycles: 5000, read_disturb: {model: tunnelling}, stuck: {model: random, fraction: 0.05}",
      kMany, 1000);
  const std::vector<double> at_first = bench.volts();
  bench.block.erase();
  bench.write(4);
  bench.block.wait(kYear);
  bench.block.count_reads(1e6);
  const std::vector<double> moved = minus(bench.volts(), at_first);
  std::vector<double> places;
  for (std::size_t i = 0; i < kMany; ++i) {
    if (moved[i] != 0) continue;
    places.push_back(static_cast<double>(i) / kMany);
    EXPECT_LT(bench.block.cells().charge[i], 1e-20);
  }
  EXPECT_NEAR(static_cast<double>(places.size()), 0.05 * kMany, 4 * std::sqrt(0.05 * kMany));
  EXPECT_LT(misfit(places, [](double x) { return x; }), kMisfit);
}

TEST(StuckCells, HoldTheGivenVoltageAndUseUpThePulses) {
  for (const std::string verify : {"exact", "noisy"}) {
    Bench bench(
        "stuck: {model: random, fraction: 1, voltage_v: 3}, program: {verify: " + verify + "}", 10);
    EXPECT_EQ(bench.write(2).pulses, 0);
    EXPECT_EQ(bench.write(4).pulses, 10 * bench.device.pulse_limit());
    EXPECT_EQ(bench.volts(), std::vector(10, 3.0));
  }
}

TEST(RareDraws, AreRefusedWhereBiasingWouldMissARandomNumber) {
  const auto draws = [](const std::string& section, const std::string& keys) {
    return model(device_from(section + ": {model: " + keys + "}"), section).rare_draws().size();
  };
  EXPECT_EQ(draws("wear", "charge"), 0U);
  EXPECT_EQ(draws("read_disturb", "tunnelling, cell_sigma: 0"), 0U);
  EXPECT_THROW(draws("read_disturb", "tunnelling"), InputError);
  EXPECT_THROW(draws("program_disturb", "tunnelling, cell_sigma: 0"), InputError);
  EXPECT_THROW(draws("speed", "lognormal"), InputError);
  EXPECT_THROW(draws("stuck", "random"), InputError);
}

}  // namespace
}  // namespace lrmsim::test::mechanisms_test
