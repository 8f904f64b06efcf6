#include <gtest/gtest.h>

#include <boost/random/gamma_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/poisson_distribution.hpp>
#include <limits>

#include "sim/check/comparison.hpp"
#include "sim/check/difference.hpp"

namespace lrmsim::check_test {
namespace {

constexpr double kEmpty = std::numeric_limits<double>::quiet_NaN();
constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Points whose trials have clustered errors, from almost none to many, and a skewed mean.
ResultSet made_up_study(boost::random::mt19937& random, int trials, double scale) {
  ResultSet set;
  for (const double mean : {0.01, 0.3, 50.0}) {
    Moments errors;
    Moments skewed;
    for (int trial = 0; trial < trials; ++trial) {
      const double weight = boost::random::gamma_distribution(2.0, 0.5)(random);
      errors.add(boost::random::poisson_distribution(scale * mean * weight)(random), 10'000);
      skewed.add(boost::random::gamma_distribution(1.0, mean)(random), 1);
    }
    set.push_back({{{"mean", std::to_string(mean)}},
                   "ok",
                   errors.units,
                   {{"error_rate", rate_interval(errors, errors.units), errors.x, errors.y, "ok"},
                    {"charge_v", ratio_interval(skewed), kEmpty, skewed.y, "ok"}}});
  }
  return set;
}

int failures_in(int rounds, int trials, double scale, double false_alarm_rate) {
  boost::random::mt19937 random(static_cast<unsigned>(trials));
  int failures = 0;
  for (int round = 0; round < rounds; ++round) {
    const ResultSet baseline = made_up_study(random, trials, 1);
    const ResultSet run = made_up_study(random, trials, scale);
    failures +=
        count(compare(baseline, run, {false_alarm_rate}), CheckOutcome::kFailed) > 0 ? 1 : 0;
  }
  return failures;
}

TEST(Check, HoldsItsFalseAlarmRateOverTheWholeStudy) {
  // A rate of just 1% would pass 20 in 1000 rounds about once in a thousand times.
  for (const int trials : {3, 20, 200}) EXPECT_LE(failures_in(1000, trials, 1, 0.01), 20) << trials;
  const int at_a_fifth = failures_in(300, 200, 1, 0.2);
  EXPECT_LE(at_a_fifth, 60);
  EXPECT_GE(at_a_fifth, 15) << "the test is far blunter than it says";
}

TEST(Check, NoticesARateThatMovedBySixStandardErrors) {
  // A trial's errors spread by 72% at the busiest point, so a difference spreads by 7.2% or more.
  EXPECT_GE(failures_in(100, 200, 1.55, 0.01), 97);
}

TEST(Check, IsTheTwoSampleZTestForNormalMeans) {
  // Standard errors of 3 and 4 make 5, and the normal's two-sided 0.1% point is 3.2905.
  const auto mean = [](double value, double error) {
    return Measurement{{value, value - 1.959964 * error, value + 1.959964 * error}, 1e6};
  };
  for (const double sign : {-1.0, 1.0}) {
    EXPECT_FALSE(DifferenceTest(mean(100, 3), mean(100 + sign * 16.4, 4), false, 0.001).differs());
    EXPECT_TRUE(DifferenceTest(mean(100, 3), mean(100 + sign * 16.5, 4), false, 0.001).differs());
  }
  EXPECT_NEAR(DifferenceTest(mean(100, 3), mean(100, 4), false, 0.001).noticeable_rise(), 116.45,
              0.01);
}

CheckOutcome::Outcome outcome_of(Estimate before, Estimate after, double samples = 100) {
  const auto study = [&](Estimate estimate) {
    return ResultSet{{{}, "ok", 100, {{"x", estimate, kEmpty, samples, "ok"}}}};
  };
  return compare(study(before), study(after), {}).back().outcome;
}

TEST(Check, JudgesFiguresThatAreExactInfiniteOrEmpty) {
  const Estimate none{kEmpty, kEmpty, kEmpty};
  const Estimate never{kInfinity, 5000, kInfinity};
  EXPECT_EQ(outcome_of({2, 2, 2}, {2, 2, 2}), CheckOutcome::kPassed);
  EXPECT_EQ(outcome_of({2, 2, 2}, {2.000001, 2.000001, 2.000001}), CheckOutcome::kFailed);
  EXPECT_EQ(outcome_of({2, 2, 2}, {2.01, 1.99, 2.03}), CheckOutcome::kPassed);
  EXPECT_EQ(outcome_of({2, 2, 2}, {3, 3, 3}, 1), CheckOutcome::kUntested);
  EXPECT_EQ(outcome_of(never, never), CheckOutcome::kPassed);
  EXPECT_EQ(outcome_of(never, {500'000, 0, 1'500'000}), CheckOutcome::kPassed);
  EXPECT_EQ(outcome_of({100, 99, 101}, never), CheckOutcome::kFailed);
  EXPECT_EQ(outcome_of({2, 1, 3}, none, 0), CheckOutcome::kUntested);
  EXPECT_EQ(outcome_of({2, 1, 3}, none, kEmpty), CheckOutcome::kFailed);
}

TEST(Check, FailsForAMissingPointOrALostMetricButNotForANewOneOrAnotherOrder) {
  boost::random::mt19937 random;
  const ResultSet whole = made_up_study(random, 20, 1);
  const auto failures = [&](const auto& edit) {
    ResultSet edited = whole;
    edit(edited);
    return std::pair(count(compare(whole, edited, {}), CheckOutcome::kFailed),
                     count(compare(edited, whole, {}), CheckOutcome::kFailed));
  };
  using Counts = std::pair<std::size_t, std::size_t>;
  EXPECT_EQ(failures([](ResultSet& set) { std::swap(set[0], set[2]); }), Counts(0, 0));
  EXPECT_EQ(failures([](ResultSet& set) { set.pop_back(); }), Counts(1, 1));
  EXPECT_EQ(failures([](ResultSet& set) { set[1].metrics.pop_back(); }), Counts(1, 0));
  EXPECT_EQ(failures([](ResultSet& set) { set[1].status = "does_not_fit"; }), Counts(1, 1));
  EXPECT_EQ(failures([](ResultSet& set) { set[1].metrics[0].status = "unreliable"; }),
            Counts(0, 0));
}

TEST(Check, TakesAnUberAsARate) {
  // An unreliable rate is only a lower bound, so one far under the baseline's is no change.
  const auto outcome = [](const std::string& name) {
    const StoredMetric firm{name, {1e-15, 0.5e-15, 2e-15}, 0, 1e6, "ok"};
    const StoredMetric weak{name, {1e-19, 0.5e-19, 2e-19}, 0, 1e6, "unreliable"};
    return compare({{{}, "ok", 100, {firm}}}, {{{}, "ok", 100, {weak}}}, {}).back().outcome;
  };
  for (const std::string name : {"misread_rate", "uber", "page_2_uber"})
    EXPECT_EQ(outcome(name), CheckOutcome::kPassed) << name;
  EXPECT_NE(outcome("x_v"), CheckOutcome::kPassed);
}

TEST(Check, TakesAnUnreliableRateAsALowerBoundAndFailsIfItsErrorsAreGone) {
  const StoredMetric firm{"misread_rate", {1e-6, 0.9e-6, 1.1e-6}, 5000, 1e6, "ok"};
  const auto weak = [](double value, double events) {
    return StoredMetric{"misread_rate", {value, value / 2, 2 * value}, events, 1e6, "unreliable"};
  };
  const auto outcome = [](const StoredMetric& a, const StoredMetric& b, bool exact = false) {
    return compare({{{}, a.status, 100, {a}}}, {{{}, b.status, 100, {b}}}, {.exact = exact}).back();
  };
  for (const auto& [other, expected] : {std::pair(weak(1e-6, 4000), CheckOutcome::kPassed),
                                        {weak(1e-8, 4000), CheckOutcome::kPassed},
                                        {weak(1e-4, 4000), CheckOutcome::kFailed},
                                        {weak(1e-6, 40), CheckOutcome::kFailed}}) {
    EXPECT_EQ(outcome(firm, other).outcome, expected);
    EXPECT_EQ(outcome(other, firm).outcome, expected);
    EXPECT_TRUE(outcome(firm, other).after.ends_with("(unreliable)"));
  }
  EXPECT_EQ(outcome(weak(1e-8, 40), weak(1e-6, 40)).outcome, CheckOutcome::kUntested);
  StoredMetric doubted = firm;
  doubted.status = "unreliable";
  EXPECT_EQ(outcome(firm, doubted, true).outcome, CheckOutcome::kFailed);
}

}  // namespace
}  // namespace lrmsim::check_test
