#include <gmock/gmock.h>

#include <limits>

#include "sim/output/terminal.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::summary_test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

TEST(Summary, WritesEachKindOfEstimateForWhatItIs) {
  EXPECT_EQ(describe_estimate({0.0125, 0.012, 0.013}), "0.0125 ±4%");
  EXPECT_EQ(describe_estimate({2e-6, 2.42e-7, 7.22e-6}), "2.00e-6 [2.4e-7, 7.2e-6]");
  EXPECT_EQ(describe_estimate({500, 120, 999.7}), "500 [120, 1000]");
  EXPECT_EQ(describe_estimate({1, 0.8843, 1}), "1 [0.8843, 1]");
  EXPECT_EQ(describe_estimate({0, 0, 3e-16}), "< 3.0e-16");
  EXPECT_EQ(describe_estimate({kInfinity, 5000, kInfinity}), "> 5000");
  EXPECT_EQ(describe_estimate({kNone, 5000, kInfinity}), "> 5000");
  EXPECT_EQ(describe_estimate({kNone, -kInfinity, kInfinity}), "-");
}

TEST(Summary, BoundsTheLifeOfCountersThatNeverFailed) {
  const Sandbox sandbox;
  sandbox.write("life.yaml",
                "trials: 8\nscheme: {kind: rm, n: 4}\n"
                "workload: {kind: lifetime, increments: 20, interval: 1 s}\n"
                "sweep: {scheme.margin_v: [0.3, 3]}\n");
  const std::string summary = sandbox.lrmsim("run life.yaml").out;
  // No failure in 8 trials: 1 - 0.025^(1/8).
  EXPECT_THAT(summary, ContainsRegex("\n0 +0.3 +< 0.37 +> 20 +20 +8\n"));
  EXPECT_THAT(summary, ContainsRegex("\n1 +3 +- +- +- +- +does_not_fit\n"));
  EXPECT_THAT(summary, HasSubstr("< means that none was seen"));
}

}  // namespace
}  // namespace lrmsim::test::summary_test
