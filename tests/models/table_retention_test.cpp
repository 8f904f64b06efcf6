#include <gtest/gtest.h>

#include <cmath>
#include <functional>

#include "core/text/csv.hpp"
#include "models/tables/retention_table.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::table_retention_test {
namespace {

using namespace std::chrono_literals;

const std::string kShipped = source_path("configs/data/tlc_retention_means.csv");
const std::string kTwoWears =
    "pe_cycles,age,low,high\n"
    "1000,1 h,1,3\n1000,100 h,1.2,2.8\n"
    "3000,1 h,1,3\n3000,100 h,1.4,2.4\n3000,1000 h,1.5,2.2\n";

RetentionTable parse(const std::string& text) {
  return RetentionTable(CsvTable("t.csv", text, RetentionTable::required_columns()));
}

/// The message of the InputError that `body` throws.
std::string refusal(const std::function<void()>& body) {
  try {
    body();
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

class Table : public testing::Test {
 protected:
  std::string keys(const std::string& csv, const std::string& more = "") const {
    sandbox_.write("t.csv", csv);
    return "retention: {model: table, volts_per_unit: 1, file: '" +
           sandbox_.path("t.csv").string() + "'" + more + "}";
  }

  /// The drift of cells written at 0.5, 1, 1.5, ... 5 V.
  std::vector<double> drift(const std::string& csv, int wear, Duration age) const {
    Bench bench("preset: ideal, pe_cycles: " + std::to_string(wear) + ", " + keys(csv), 10);
    for (std::size_t i = 0; i < 10; ++i) bench.write(0.5 * static_cast<double>(i + 1), i, 1);
    const std::vector<double> written = bench.volts();
    bench.block.wait(age);
    return minus(bench.volts(), written);
  }

  Sandbox sandbox_;
};

TEST_F(Table, ReproducesTheMeasuredMeansWithLowStatesDriftingUp) {
  Bench bench(
      "preset: ideal, pe_cycles: 2000, retention: {model: table, volts_per_unit: 0.01, offset_v: "
      "2, file: '" +
          kShipped + "'}",
      8);
  bench.block.program(0,
                      std::vector{1.073F, 2.666F, 3.281F, 3.919F, 4.549F, 5.183F, 5.843F, 6.481F});
  bench.block.wait(kYear);
  EXPECT_LT(
      largest_size(minus(bench.volts(), {1.306, 2.766, 3.342, 3.952, 4.553, 5.160, 5.796, 6.408})),
      1e-5);
}

TEST_F(Table, IsLinearInVoltageToHalfAGapPastTheOuterStates) {
  EXPECT_LT(largest_size(minus(drift(kTwoWears, 1000, 100h),
                               {0.3, 0.2, 0.1, 0, -0.1, -0.2, -0.3, -0.4, -0.4, -0.4})),
            1e-5);
}

TEST_F(Table, IsLinearInWearAndLogTimeAndStillBeforeItsFirstRow) {
  const auto high = [&](int wear, Duration age) { return drift(kTwoWears, wear, age)[5]; };
  EXPECT_NEAR(high(1000, 10h), -0.1, 1e-5);
  EXPECT_NEAR(high(1500, 100h), -0.3, 1e-5);
  EXPECT_NEAR(high(2000, 10h), -0.2, 1e-5);
  EXPECT_NEAR(high(1000, 10000h), -0.4, 1e-5);
  EXPECT_NEAR(high(4000, 100h), -0.8, 1e-5);
  EXPECT_EQ(high(1000, 1h), 0);
  EXPECT_EQ(high(1000, 1min), 0);
  EXPECT_NEAR(drift("pe_cycles,age,a,b\n0,0 h,1,3\n0,99 h,1,2\n", 0, 9h)[5], -0.5, 1e-5);
}

TEST_F(Table, TakesAStateFromItsFirstSpreadToItsLater) {
  Bench bench(
      "erase: {mean_v: 3, sigma_v: 0.1}, " +
          keys("pe_cycles,age,a,b,a_sigma,B Sigma\n0,1 d,1,3,0.3,0.1\n0,1 y,1.3,2.7,0.3,0.12\n"),
      kMany);
  bench.block.wait(kYear);
  EXPECT_LT(misfit(bench.volts(), [](double v) { return normal_cdf((v - 2.7) / 0.12); }), kMisfit);
  EXPECT_EQ(bench.volts(), bench.volts());
  EXPECT_EQ(bench.device.models.at(1).prototype->rare_draws().size(), 1U);
  EXPECT_TRUE(device_from(keys(kTwoWears)).models.at(1).prototype->rare_draws().empty());
}

TEST_F(Table, RefusesToExtrapolateUnasked) {
  const DeviceSettings strict = device_from(keys(kTwoWears));
  const DeviceSettings lenient = device_from(keys(kTwoWears, ", extrapolate: true"));
  for (const Exposure inside : {Exposure{1000, 1, 4}, {2000, 100, 3}, {3000, 1000, 3}, {0, 0, 9}}) {
    EXPECT_NO_THROW(strict.check(inside));
  }
  for (const auto& [outside, says] :
       std::vector<std::pair<Exposure, std::string>>{{{999, 10, 3}, "1000 to 3000 cycles"},
                                                     {{3001, 10, 3}, "1000 to 3000 cycles"},
                                                     {{1000, 0.5, 3}, "1 h to 100 h"},
                                                     {{2000, 101, 3}, "1 h to 100 h"},
                                                     {{1000, 10, 4.1}, "0 to 4 V"},
                                                     {{1000, 10, 0.1}, "correct volts_per_unit"}}) {
    const Exposure exposure = outside;
    EXPECT_NE(refusal([&] { strict.check(exposure); }).find(says), std::string::npos) << says;
    EXPECT_NO_THROW(lenient.check(exposure));
  }
  EXPECT_THROW(device_from(keys(kTwoWears, ", offset_v: 2")).check({1000, 10, 3}), InputError);
  EXPECT_THROW(lenient.check({1000, 10, 3, true}), InputError);
}

TEST(RetentionTable, ReadsWhatASpreadsheetSaves) {
  const RetentionTable table = parse(
      "\xEF\xBB\xBFOur chip;;;\r\n;;;\r\nAge;PE Cycles;Low;High;Notes\r\n100 "
      "H;1000;1,2;2,8;checked\r\n;;;\r\n"
      "60min;1e3;1;3\r\n");
  EXPECT_EQ(table.at(1000, 10)[1].shift, parse(kTwoWears).at(1000, 10)[1].shift);
}

TEST(RetentionTable, NamesTheLineAndTheCureOfEachFault) {
  const std::string head = "pe_cycles,age,a,b";
  for (const auto& [csv, says] : std::vector<std::pair<std::string, std::string>>{
           {head + "\n", "t.csv:1: .*no rows"},
           {"pe_cycles,age,a\n0,1 d,1\n", "t.csv:1: .*at least two"},
           {head + "\n0,1 d,1,2\n", "t.csv:2: .*add another"},
           {head + "\n0,1 d,1,2\n0,24 h,1,2\n", "t.csv:3: .*line 2 has the same"},
           {head + "\n0,1 d,1,2\n0,2 d,2,1\n", "t.csv:3: .*low to high"},
           {head + "\n0,1 d,1,2\n0,2 d,1,\n", "t.csv:3: .*empty"},
           {head + "\n0,1,1,2\n", "t.csv:2: .*unit"},
           {head + "\n-1,1 d,1,2\n", "t.csv:2: .*out of range"},
           {head + ",a_sigma\n", "t.csv:1: .*b_sigma"},
           {head + ",a_sigma,b_sigma,c_sigma\n", "t.csv:1: .*no state"},
           {head + ",Temperature\n", "t.csv:1: .*reference_c"},
           {"pe_cycles,age,a,,b\n0,1 d,1,2,3\n", "t.csv:2: .*no heading"},
           {head + "\n0,1 d,1,2\n0,2 d,1,2\n9,2 d,1,2\n9,3 d,1,2\n", "t.csv:4: .*same age"}}) {
    const std::string text = csv;
    const std::string message = refusal([&] { parse(text); });
    EXPECT_TRUE(testing::Matcher<std::string>(testing::ContainsRegex(says)).Matches(message))
        << message;
  }
}

TEST(RetentionTable, PredictsEachRowFromTheOthers) {
  const auto rows = parse(read_text(kShipped)).leave_one_out();
  ASSERT_EQ(rows.size(), 4U);
  // The erased state at 30 days, from its neighbours at 7 and 91.
  const double predicted = -86.7 + (86.7 - 75.6) * std::log(30.0 / 7) / std::log(91.0 / 7);
  EXPECT_NEAR(rows[1].worst_error, predicted + 84.4, 1e-9);
  EXPECT_EQ(rows[1].worst_state, "ER");
  EXPECT_FALSE(rows[1].extrapolated);
  EXPECT_TRUE(rows[3].extrapolated);

  // A wear with just one later row is predicted from the wears around it.
  const auto across = parse(kTwoWears + "2000,1 h,1,3\n2000,100 h,1.3,2.5\n").leave_one_out();
  ASSERT_EQ(across.size(), 4U);
  EXPECT_NEAR(across[1].worst_error, 0.1, 1e-9);
  EXPECT_NEAR(across[1].rms_error, 0.1 / std::sqrt(2), 1e-9);
  EXPECT_FALSE(across[1].extrapolated);
}

TEST_F(Table, CommandReportsTheErrorsOrExitsWithTwo) {
  const Outcome outcome = sandbox_.lrmsim("table '" + kShipped + "'");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_NE(outcome.out.find("+4 in 'ER'"), std::string::npos) << outcome.out;
  sandbox_.write("short.csv", "pe_cycles,age,a,b\n0,1 d,1,2\n0,2 d,1,2\n");
  for (const std::string file : {"short.csv", "absent.csv", "."}) {
    EXPECT_EQ(sandbox_.lrmsim("table " + file).status, 2) << file;
  }
}

}  // namespace
}  // namespace lrmsim::test::table_retention_test
