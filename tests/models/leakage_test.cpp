// The detrapping law, and the properties that make it a path in time.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"

namespace lrmsim::test::leakage_test {
namespace {

using namespace std::chrono_literals;

/// Each cell's loss in standard deviations of the law at 10,000 cycles. `exposure` is the sum of
/// volts * ln(1 + hours) over its charge.
double leak_score(double loss, double exposure) {
  const double u = 0.333 * exposure;
  return (loss - u * 4e-4 * std::sqrt(1e4)) / std::sqrt(u * 2e-6 * std::pow(1e4, 0.6));
}

std::vector<double> leak_scores(const Bench& bench, const std::vector<double>& written,
                                double age_h) {
  std::vector<double> scores = minus(written, bench.volts());
  for (std::size_t i = 0; i < scores.size(); ++i) {
    scores[i] = leak_score(scores[i], (written[i] - 1.4) * std::log1p(age_h));
  }
  return scores;
}

TEST(Leakage, CellsWrittenOnceFollowTheLaw) {
  Bench bench(kWorn, kMany);
  bench.write(2.85, 0, kMany / 2);
  bench.write(4.25, kMany / 2, kMany / 2);
  const std::vector<double> written = bench.volts();
  bench.block.wait(kYear);
  EXPECT_LT(misfit(leak_scores(bench, written, 8760), normal_cdf), kMisfit);
}

TEST(Leakage, SparesCellsUnderX0) {
  Bench bench(kWorn, 100);
  const std::vector<double> erased = bench.volts();
  bench.block.wait(kYear);
  const std::vector<double> aged = bench.volts();
  for (std::size_t i = 0; i < aged.size(); ++i) EXPECT_EQ(aged[i] == erased[i], erased[i] <= 1.4);
}

TEST(Leakage, AFastLeakerStaysOneUntilTheErase) {
  Bench bench(kWorn, 5000);
  bench.write(4);
  std::vector<double> written = bench.volts();
  bench.block.wait(1h);
  const std::vector<double> early = leak_scores(bench, written, 1);
  bench.block.wait(999h);
  EXPECT_LT(largest_size(minus(early, leak_scores(bench, written, 1000))), 1e-3);
  bench.block.erase();
  bench.write(4);
  written = bench.volts();
  bench.block.wait(1h);
  EXPECT_LT(std::abs(correlation_score(early, leak_scores(bench, written, 1))), 4);
}

TEST(Leakage, LookingChangesNothing) {
  const std::string keys = kWorn + ", read: {noise_v: 0.01}, program: {verify: noisy}";
  Bench watched(keys, 64);
  Bench alone(keys, 64);
  for (const double target : {3.0, 4.0}) {
    watched.write(target);
    alone.write(target);
    for (int read = 0; read < 1000; ++read) {
      watched.block.wait(1h);
      watched.read();
    }
    alone.block.wait(1000h);
    EXPECT_EQ(watched.volts(), alone.volts());
  }
}

std::vector<double> baked(std::initializer_list<std::pair<double, double>> celsius_and_hours) {
  Bench bench(kWorn, 100);
  bench.write(4);
  for (const auto& [celsius, length] : celsius_and_hours) {
    bench.block.set_temperature(celsius);
    bench.block.wait(scaled(1h, length));
  }
  return bench.volts();
}

TEST(Leakage, TwoHalfBakesEqualAWholeOne) {
  EXPECT_EQ(baked({{85, 12}, {85, 12}}), baked({{85, 24}}));
  EXPECT_LT(largest_size(minus(baked({{85, 12}, {40, 5}, {85, 12}}), baked({{40, 5}, {85, 24}}))),
            kRoundingV);
}

// Li et al., HotStorage 2021. Their figures are those of Boltzmann's constant rounded to 8.62e-5
// eV/K, which is the same as a slightly lower activation energy.
TEST(Leakage, BakesEqualAYearAtRoomTemperature) {
  const std::vector<double> year = baked({{25, 8760}});
  const DeviceSettings device;
  DeviceSettings rounded;
  rounded.activation_ev *= 8.617333262 / 8.62;
  for (const auto& [celsius, length] : {std::pair{60.0, 97.65}, {80.0, 11.16}, {100.0, 1.61}}) {
    EXPECT_NEAR(8760 / rounded.acceleration(celsius), length, 0.005);
    EXPECT_LT(largest_size(minus(baked({{celsius, 8760 / device.acceleration(celsius)}}), year)),
              kRoundingV);
  }
  EXPECT_GT(largest_size(minus(baked({{60, 1.1 * 97.65}}), year)), 2e-3);
}

TEST(Leakage, ATopUpMovesACellByItsChargeAlone) {
  // In a cell with no stress yet, the law's square root magnifies one rounding of the charge to
  // 4 sigma * sqrt(Ks Km N^0.6 * 2.4e-7 V * ln(1000 y / 1 h)).
  constexpr double kMagnifiedRoundingV = 1e-4;
  Bench bench(kWorn + ", read_disturb: {model: tunnelling}", 100);
  for (const Duration age : {Duration(1s), kYear, Duration(1h), 1000 * kYear, Duration(1ms)}) {
    bench.block.wait(age);
    bench.block.count_reads(1e5);
    const std::vector<double> before = bench.volts();
    bench.block.program(0, std::vector(100, 6.5F), 1);
    EXPECT_LT(largest_size(minus(minus(bench.volts(), before), std::vector(100, 0.3))),
              kMagnifiedRoundingV);
  }
}

TEST(Leakage, ATinyTopUpDoesNotRestartTheAgeing) {
  const std::string keys = kWorn + ", program: {step_v: 0.0001}";
  Bench topped(keys, 100);
  Bench alone(keys, 100);
  topped.write(4);
  alone.write(4);
  for (int year = 0; year < 10; ++year) {
    topped.block.wait(kYear);
    topped.block.program(0, std::vector(100, 6.5F), 1);
  }
  topped.block.wait(kYear);
  alone.block.wait(11 * kYear);
  EXPECT_LT(largest_size(minus(topped.volts(), alone.volts())), 10 * 0.0001);
}

/// Counts the times that the block calls on a mechanism.
struct Spy : Cloneable<Spy> {
  int* calls = nullptr;
  Traits traits() const override { return {kEachCellAlone}; }
  bool integrate(const History&, Mixture&) const override { return false; }
  void bound_drift(const Cells&, Horizon, std::size_t, std::span<float>) const override {}
  void gaining(const Cells&, std::size_t, std::span<const float>) override { ++*calls; }
  void drift(const Cells&, std::size_t, std::span<float>) const override { ++*calls; }
};

TEST(Leakage, IdleTimeIsFree) {
  for (const Duration age : {Duration(1s), 10 * kYear, kLongestDuration}) {
    int calls = 0;
    auto spy = std::make_shared<Spy>();
    spy->calls = &calls;
    DeviceSettings device = device_from(kWorn);
    device.add("spy", spy);
    Block block(device, 16, 16, {1, 0});
    block.wait(age);
    EXPECT_EQ(calls, 0);
    std::vector<float> volts(16);
    block.sense(Sensing::kRead, 0, volts);
    EXPECT_EQ(calls, 1);
  }
}

/// The largest share by which a cell's mean loss falls short of that of parcels kept apart, while
/// equal top-ups take it through 4 V and for 15 years after. `gap_h` gives the hours after each.
double merging_shortfall(int top_ups, const std::function<double()>& gap_h) {
  Bench bench(kWorn + ", erase: {sigma_v: 0}, retention: {km: 0}, program: {step_v: " +
                  std::to_string(4.0 / top_ups) + "}",
              1);
  std::vector<double> ages;
  double worst = 0;
  const auto wait_and_compare = [&](double length) {
    bench.block.wait(scaled(1h, length));
    double loss = 0;
    for (double& age : ages) loss += 0.333 * 0.04 * bench.device.step_v * std::log1p(age += length);
    const double shortfall = loss - (bench.block.cells().volts[0] - bench.volts()[0]);
    EXPECT_GT(shortfall, -kRoundingV);
    worst = std::max(worst, (shortfall - kRoundingV) / loss);
  };
  for (int i = 0; i < top_ups; ++i) {
    bench.block.program(0, std::vector{6.5F}, 1);
    ages.push_back(0);
    const double gap = gap_h();
    for (const double part : {0.01, 0.09, 0.4, 0.5}) wait_and_compare(part * gap);
  }
  for (int doubling = 0; doubling < 17; ++doubling) wait_and_compare(std::ldexp(1, doubling));
  return worst;
}

// The percentages are those that the manual states. With even gaps they are exact. With irregular
// ones they are round bounds, since the worst history of a sample differs from seed to seed.
TEST(Leakage, TwoParcelsFallShortOfExactSuperpositionAsDocumented) {
  struct Row {
    int top_ups;
    double even;
    double most_irregular;
  };
  for (const Row row : {Row{2, 0, 0}, {4, 0.6, 10}, {8, 2.2, 15}, {16, 3.6, 20}, {100, 11.0, 20}}) {
    double even = 0;
    for (const double gap : {0.01, 1.0, 24.0, 8760.0}) {
      even = std::max(even, merging_shortfall(row.top_ups, [&] { return gap; }));
    }
    Engine engine({5, 0});
    const auto random_gap = [&] { return std::pow(10, 6 * engine.uniform() - 2); };
    double irregular = 0;
    for (int history = 0; history < 10000 / row.top_ups; ++history) {
      irregular = std::max(irregular, merging_shortfall(row.top_ups, random_gap));
    }
    EXPECT_NEAR(100 * even, row.even, 0.05) << row.top_ups;
    EXPECT_LE(100 * irregular, row.most_irregular + 0.05) << row.top_ups;
  }
}

}  // namespace
}  // namespace lrmsim::test::leakage_test
