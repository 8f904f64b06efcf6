#include "core/stats/intervals.hpp"

#include <gtest/gtest.h>

#include <boost/random/binomial_distribution.hpp>
#include <cmath>
#include <functional>

#include "core/random/stream.hpp"

namespace lrmsim::intervals_test {
namespace {

constexpr int kStudies = 1000;
/// Three standard errors of a coverage of 95% that is measured over kStudies.
constexpr double kSlack = 0.021;
constexpr int kReads = 1000;

/// How often `interval` holds `truth`, over studies of `trials` trials that `add_trial` makes.
double coverage(int trials, double truth, const std::function<void(Engine&, Moments&)>& add_trial,
                const std::function<Estimate(const Moments&)>& interval) {
  Engine engine({7, 0});
  double covered = 0;
  for (int study = 0; study < kStudies; ++study) {
    Moments moments;
    for (int trial = 0; trial < trials; ++trial) add_trial(engine, moments);
    const Estimate estimate = interval(moments);
    if (estimate.low <= truth && truth <= estimate.high) ++covered;
  }
  return covered / kStudies;
}

Estimate by_trial(const Moments& moments) { return rate_interval(moments, moments.units); }
Estimate by_read(const Moments& moments) { return binomial_interval(moments.x, moments.y); }

double errors(Engine& engine, double rate) {
  return boost::random::binomial_distribution<int>(kReads, rate)(engine);
}

TEST(Intervals, BinomialEndsLeaveTwoAndAHalfPercentInEachTail) {
  const auto at_most = [](int events, double p) {
    double term = std::pow(1 - p, 20);
    double total = term;
    for (int k = 1; k <= events; ++k) total += term *= (21.0 - k) / k * p / (1 - p);
    return total;
  };
  for (int events = 1; events < 20; ++events) {
    const Estimate estimate = binomial_interval(events, 20);
    EXPECT_NEAR(at_most(events, estimate.high), 0.025, 1e-9);
    EXPECT_NEAR(at_most(events - 1, estimate.low), 0.975, 1e-9);
  }
}

TEST(Intervals, BinomialShortcutsJoinTheExactIntervalSmoothly) {
  for (const auto& [events, samples] : {std::pair{1e7, 1e9}, std::pair{9.0, 1e8}}) {
    const Estimate exact = binomial_interval(events, samples);
    const Estimate quick = events > 100 ? binomial_interval(events + 1, samples)
                                        : binomial_interval(events, samples + 1);
    EXPECT_NEAR(quick.low / exact.low, 1, 1e-6);
    EXPECT_NEAR(quick.high / exact.high, 1, 1e-6);
  }
}

TEST(Intervals, ZeroErrorsGiveAnUpperBound) {
  Moments moments;
  for (int trial = 0; trial < 200; ++trial) moments.add(0, kReads);
  for (const double independent : {200.0, 200.0 * kReads}) {
    const Estimate estimate = rate_interval(moments, independent);
    EXPECT_EQ(estimate.value, 0);
    EXPECT_EQ(estimate.low, 0);
    EXPECT_NEAR(std::pow(1 - estimate.high, independent), 0.025, 1e-9);
  }
}

TEST(Intervals, CoverIndependentReadsWithoutMuchToSpare) {
  const auto trial = [](Engine& engine, Moments& m) { m.add(errors(engine, 0.02), kReads); };
  const double covered = coverage(100, 0.02, trial, by_trial);
  EXPECT_GT(covered, 0.95 - kSlack);
  EXPECT_LT(covered, 0.99);
}

TEST(Intervals, CoverTrialsThatEachHaveTheirOwnRate) {
  const auto trial = [](Engine& engine, Moments& m) {
    m.add(errors(engine, 0.02 * engine.exponential()), kReads);
  };
  for (const int trials : {3, 10, 100}) {
    EXPECT_GT(coverage(trials, 0.02, trial, by_trial), 0.95 - kSlack) << trials;
  }
  EXPECT_LT(coverage(100, 0.02, trial, by_read), 0.5);
}

TEST(Intervals, CoverRareTrialsThatStayWrongFromSomeReadOn) {
  // From most studies with no error at all to studies with dozens of bad trials.
  for (const double bad : {0.003, 0.01, 0.03, 0.1, 0.3}) {
    const auto trial = [&](Engine& engine, Moments& m) {
      m.add(engine.uniform() < bad ? static_cast<double>(engine.below(kReads + 1)) : 0, kReads);
    };
    EXPECT_GT(coverage(100, bad / 2, trial, by_trial), 0.95 - kSlack) << bad;
    EXPECT_LT(coverage(100, bad / 2, trial, by_read), 0.5) << bad;
  }
}

TEST(Intervals, OfAMeanAreStudentsAndOfARatioCochrans) {
  constexpr double kStudentAtFourDegrees = 2.776445;
  Moments mean;
  Moments ratio;
  double y = 0;
  for (const double residual : {-3, -2, -1, 0, 6}) {  // Their variance is 12.5.
    mean.add(4 + residual, 1);
    y += 1;
    ratio.add(10 * y + residual, y);
  }
  const double half = kStudentAtFourDegrees * std::sqrt(12.5 / 5);
  EXPECT_NEAR(ratio_interval(mean).low, 4 - half, 1e-5);
  EXPECT_NEAR(ratio_interval(ratio).high, 10 + half / 3, 1e-5);
}

TEST(Intervals, CoverARatioOfTotals) {
  const auto trial = [](Engine& engine, Moments& m) {
    const double erases = 1 + errors(engine, 0.009);
    m.add(100 * erases + 200 * engine.uniform(), erases);
  };
  for (const int trials : {5, 50}) {
    EXPECT_NEAR(coverage(trials, 110, trial, ratio_interval), 0.95, kSlack) << trials;
  }
}

TEST(Intervals, CoverAnImportanceSampledTail) {
  // An exponential exceeds 30 with chance e^-30. Draws with mean 30 find that.
  const auto trial = [](Engine& engine, Moments& m) {
    const double x = 30 * engine.exponential();
    m.add(x > 30 ? 30 * std::exp(x / 30 - x) : 0, 1);
  };
  EXPECT_GT(coverage(1000, std::exp(-30), trial, weighted_rate_interval), 0.95 - kSlack);
}

}  // namespace
}  // namespace lrmsim::intervals_test
