#include "core/stats/survival.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "core/random/stream.hpp"

namespace lrmsim::survival_test {
namespace {

constexpr LogBins kBins{6};

Histogram ends_at(std::initializer_list<double> times) {
  Histogram histogram;
  for (const double time : times) histogram[kBins.bin(time)] += 1;
  return histogram;
}

TEST(Survival, MatchesACurveWorkedOnPaper) {
  // Ten trials end at 2, 3+, 5, 5, 5+, 8+, 9, 12, 15+ and 15+, where + is censored.
  const auto curve = kaplan_meier(ends_at({2, 5, 5, 9, 12}), ends_at({3, 5, 8, 15, 15}));
  const double after_5 = 9.0 / 10 * 6 / 8;
  const double after_12 = after_5 * 3 / 4 * 2 / 3;
  const std::vector<std::array<double, 3>> expected{{0, 10, 1},        {2, 10, 0.9},
                                                    {3, 9, 0.9},       {5, 8, after_5},
                                                    {8, 5, after_5},   {9, 4, after_5 * 3 / 4},
                                                    {12, 3, after_12}, {15, 2, after_12}};
  ASSERT_EQ(curve.size(), expected.size());
  for (std::size_t i = 0; i < curve.size(); ++i) {
    EXPECT_EQ(kBins.start(curve[i].bin), expected[i][0]);
    EXPECT_EQ(curve[i].at_risk, expected[i][1]);
    EXPECT_NEAR(curve[i].survival.value, expected[i][2], 1e-12);
  }
  EXPECT_EQ(median_lifetime(curve, kBins).value, 12);  // After 9 the curve is still at 0.506.
}

TEST(Survival, WithoutFailuresBoundsTheCurveAndTheMedianFromBelow) {
  Histogram censored;
  censored[100] = 50;
  const auto curve = kaplan_meier({}, censored);
  EXPECT_EQ(curve.back().survival.value, 1);
  EXPECT_NEAR(std::pow(curve.back().survival.low, 50), 0.025, 1e-9);
  const Estimate median = median_lifetime(curve, kBins);
  EXPECT_TRUE(std::isnan(median.value));
  EXPECT_EQ(median.low, 100);
  EXPECT_EQ(median.high, HUGE_VAL);
}

TEST(Survival, IntervalsCoverAnExponentialLifetimeUnderRandomCensoring) {
  constexpr int kStudies = 400;
  constexpr double kMean = 1000;
  const std::int64_t probe = kBins.bin(1200);
  const double survival = std::exp(-kBins.start(probe + 1) / kMean);
  const double median = kMean * std::log(2.0);
  Engine engine({3, 0});
  double curves = 0;
  double medians = 0;
  for (int study = 0; study < kStudies; ++study) {
    Histogram failed;
    Histogram censored;
    for (int trial = 0; trial < 60; ++trial) {
      const double life = kMean * engine.exponential();
      const double limit = 2 * kMean * engine.exponential();
      (life <= limit ? failed : censored)[kBins.bin(std::min(life, limit))] += 1;
    }
    const auto curve = kaplan_meier(failed, censored);
    Estimate at_probe;
    for (const SurvivalStep& step : curve) {
      if (step.bin <= probe) at_probe = step.survival;
    }
    curves += at_probe.low <= survival && survival <= at_probe.high ? 1 : 0;
    const Estimate middle = median_lifetime(curve, kBins);
    medians += middle.low <= median && median <= middle.high ? 1 : 0;
  }
  const double least = 0.95 - 3 * std::sqrt(0.95 * 0.05 / kStudies);
  EXPECT_GT(curves / kStudies, least);
  EXPECT_GT(medians / kStudies, least);
}

}  // namespace
}  // namespace lrmsim::survival_test
