// The drift law and program noise, and the properties that make them a path in time.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "core/stats/normal.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::test::drift_test {
namespace {

using namespace std::chrono_literals;

std::string drifting(const std::string& more = "") {
  return "preset: ideal, pe_cycles: 4000, retention: {model: drift, t0: 1 h, time_exponent: 0.2, "
         "drift: 0.002, neutral_v: 3, at_v: [1, 3, 5], spread_v: [0.03, 0.01, 0.02], "
         "doubling_cycles: 1000, wear_exponent: 0.5" +
         more + "}";
}

/// The law of `drifting`, from its description.
double progress(double age_h) { return 3 * (std::pow(1 + age_h, 0.2) - 1) / 0.2; }
double spread(double volts) {
  return volts < 3 ? 0.01 + 0.01 * (3 - std::max(volts, 1.0))
                   : 0.01 + 0.005 * (std::min(volts, 5.0) - 3);
}

std::vector<double> drift_scores(const Bench& bench, const std::vector<double>& written,
                                 double age_h) {
  std::vector<double> scores = minus(bench.volts(), written);
  for (std::size_t i = 0; i < scores.size(); ++i) {
    scores[i] = (scores[i] + 0.002 * (written[i] - 3) * progress(age_h)) /
                (spread(written[i]) * std::sqrt(progress(age_h)));
  }
  return scores;
}

TEST(Drift, CellsWrittenOnceFollowTheLaw) {
  Bench bench(drifting(), kMany);
  for (std::size_t part = 1; part < 5; ++part)
    bench.write(1.4 * static_cast<double>(part), part * kMany / 5, kMany / 5);
  const std::vector<double> written = bench.volts();
  bench.block.wait(kYear);
  EXPECT_LT(misfit(drift_scores(bench, written, 8760), normal_cdf), kMisfit);
}

TEST(Drift, PacesAreLognormalByCellAndByWordLine) {
  // Without spread, a cell's loss shows its pace.
  const std::string law =
      "preset: ideal, retention: {model: drift, at_v: [0], spread_v: [0], "
      "time_exponent: 0, t0: 1 h, drift: 1e-3, neutral_v: 0, ";
  const auto log_paces = [](Bench&& bench, std::size_t stride, double sigma) {
    bench.write(4);
    bench.block.wait(999h);
    const std::vector<double> volts = bench.volts();
    std::vector<double> scores;
    for (std::size_t i = 0; i < volts.size(); i += stride) {
      EXPECT_EQ(volts[i], volts[i + stride - 1]);
      scores.push_back(std::log((4 - volts[i]) / (4e-3 * std::log(1000))) / sigma);
    }
    return scores;
  };
  EXPECT_LT(misfit(log_paces(Bench(law + "cell_sigma: 0.8}", kMany), 1, 0.8), normal_cdf), kMisfit);
  EXPECT_LT(misfit(log_paces(Bench(law + "word_line_sigma: 0.3}", 20000, 4), 4, 0.3), normal_cdf),
            kMisfit);
}

TEST(Drift, AFastLeakerStaysOneUntilTheErase) {
  Bench bench(drifting(), 5000);
  bench.write(4);
  const std::vector<double> written = bench.volts();
  bench.block.wait(1h);
  const std::vector<double> early = drift_scores(bench, written, 1);
  bench.block.wait(999h);
  EXPECT_LT(largest_size(minus(early, drift_scores(bench, written, 1000))), 1e-3);
  bench.block.erase();
  bench.write(4);
  bench.block.wait(1h);
  EXPECT_LT(std::abs(correlation_score(early, drift_scores(bench, written, 1))), 4);
}

/// Tops the cells up twice, with each wait made of this many parts and a read after each.
std::vector<double> after_a_history(const std::string& device, int parts) {
  Bench bench(device, 203);
  for (const double level : {2.5, 3.5, 4.5}) {
    bench.write(level);
    for (int part = 0; part < parts; ++part) {
      bench.block.wait(kYear / parts);
      if (parts > 1) bench.read();
    }
  }
  return bench.volts();
}

TEST(Drift, NeitherReadsNorSplitBakesNorTheVectorTargetChangeAMeasuredChip) {
  for (const std::string& device :
       {drifting(", cell_sigma: 1"), std::string("preset: tlc-3d-li2021")}) {
    const std::vector<double> plain = after_a_history(device, 1);
    EXPECT_EQ(after_a_history(device, 100), plain);
    on_every_vector_target([&] { EXPECT_EQ(after_a_history(device, 1), plain); });
  }
}

TEST(Drift, ATopUpMovesACellByItsChargeAloneAndATinyOneRestartsNothing) {
  std::mt19937 random(7);
  for (int history = 0; history < 200; ++history) {
    Bench bench(drifting(", cell_sigma: 0.5"), 1);
    for (int i = 0; i < history % 8; ++i) {
      bench.block.wait(1s * (1 << random() % 24));
      const double before = bench.volts()[0];
      const double gain =
          bench.write(before + 0.01 * static_cast<double>(random() % 80 + 1)).gain_v;
      EXPECT_NEAR(bench.volts()[0], before + gain, 10 * kRoundingV);
    }
    bench.block.wait(1000h);
    Block untouched = bench.block;
    const double gain = bench.write(bench.volts()[0] + 0.0015).gain_v;
    bench.block.wait(kYear);
    untouched.wait(kYear);
    float other = 0;
    untouched.voltages(0, {&other, 1});
    EXPECT_NEAR(bench.volts()[0], other + gain, gain);
  }
}

TEST(Drift, WhatACellHasSpreadItKeepsAndANewWriteAgesAfresh) {
  // The cells wait where they spread fast, and are then written to where they spread slowly.
  Bench bench(
      "preset: ideal, retention: {model: drift, t0: 1 h, time_exponent: 0, drift: 0, "
      "at_v: [1, 2], spread_v: [0.05, 0.01]}",
      1000);
  bench.block.wait(999h);
  const std::vector<double> early = bench.volts();
  bench.write(4);
  const std::vector<double> written = bench.volts();
  bench.block.wait(99h);
  const std::vector<double> moved = minus(bench.volts(), written);
  const double fresh = 0.01 * std::sqrt(std::log(100)) / (0.05 * std::sqrt(std::log(1000)));
  for (std::size_t i = 0; i < moved.size(); ++i) EXPECT_NEAR(moved[i], fresh * early[i], 1e-5);
}

/// The mean loss after equal top-ups, over that of spans that are all kept apart: least and most.
std::pair<double, double> loss_ratios(int top_ups, Duration gap) {
  Bench bench(
      "preset: ideal, retention: {model: drift, at_v: [0], spread_v: [0], drift: 1e-4, "
      "neutral_v: 0, time_exponent: 0.15}",
      1);
  std::vector<std::pair<Duration, double>> parcels;
  Duration now{};
  double injected = 0;
  std::pair ratios{1.0, 1.0};
  const auto wait = [&](Duration time) {
    bench.block.wait(time);
    now += time;
    double exact = 0;
    for (const auto& [birth, volts] : parcels)
      exact += 1e-4 * volts * (std::pow(1 + seconds(now - birth) / 60, 0.15) - 1) / 0.15;
    const double ratio = (injected - bench.volts()[0]) / exact;
    ratios = {std::min(ratios.first, ratio), std::max(ratios.second, ratio)};
  };
  for (int i = 1; i <= top_ups; ++i) {
    parcels.emplace_back(now, bench.write(4.0 * i / top_ups).gain_v);
    injected += parcels.back().second;
    wait(gap);
  }
  while (now < 15 * kYear) wait(now / 4);
  return ratios;
}

TEST(Drift, TwoSpansStayNearExactSuperpositionAsDocumented) {
  for (const auto& [top_ups, most] : {std::pair{2, 0.001}, {4, 0.1}, {16, 0.2}}) {
    double worst = 0;
    for (const Duration gap : {Duration(1h), Duration(24h), kYear}) {
      const auto [low, high] = loss_ratios(top_ups, gap);
      worst = std::max({worst, 1 - low, high - 1});
    }
    EXPECT_LT(worst, most) << top_ups;
  }
}

TEST(Drift, StopsAtTheNeutralVoltageHoweverLongAndHot) {
  Bench bench(
      "preset: ideal, temperature_c: 400, arrhenius: {activation_ev: 2, reference_c: -40}, "
      "retention: {model: drift, t0: 1 us, time_exponent: 1, at_v: [0], spread_v: [0], neutral_v: "
      "3}",
      20);
  for (const double level : {1, 5, 6}) {
    bench.write(level);
    bench.block.wait(kLongestDuration);
    if (level == 1) {
      EXPECT_NEAR(bench.volts()[0], 3, 1e-3);
    }
    for (const double volts : bench.volts()) EXPECT_TRUE(volts > 0 && volts < 7) << volts;
  }
}

TEST(ProgramNoise, IsNormalAboutTheTargetAndSmallForASmallTopUp) {
  Bench bench(
      "preset: ideal, pe_cycles: 3000, program: {step_v: 1e-5, max_v: 10}, "
      "program_noise: {model: normal, sigma_v: 0.04, doubling_cycles: 1000}",
      kMany + 1);
  bench.write(3, 0, kMany);
  std::vector<double> scores = bench.volts();
  EXPECT_EQ(scores.back(), 0);
  scores.pop_back();
  for (double& score : scores) score = (score - 3) / 0.08;
  EXPECT_LT(misfit(scores, normal_cdf), kMisfit);
  const double before = bench.volts()[0];
  bench.write(before + 0.001, 0, 1);
  EXPECT_NEAR(bench.volts()[0], before + 0.001, 0.001);
}

TEST(NormalTable, AgreesWithTheLibrary) {
  for (int i = -800; i <= 3600; i += 7) {
    const double z = i / 100.0;
    const double tolerance = z <= 8 ? 1e-6 : 1e-3;
    EXPECT_NEAR(normal_tail(z) / (std::erfc(z / std::sqrt(2)) / 2), 1, tolerance) << z;
    EXPECT_NEAR(normal_density(z) * std::sqrt(2 * M_PI) / std::exp(-z * z / 2), 1, tolerance) << z;
  }
}

}  // namespace
}  // namespace lrmsim::test::drift_test
