#include <algorithm>
#include <array>
#include <random>

#include "tests/sim/report_fixture.hpp"

namespace lrmsim::test::report_test {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;

TEST_F(ReportPage, SaysWhoWinsByHowMuchAndWhereItCannotTell) {
  write_results("a", "point,case," + kColumns +
                         "0,a,misread_rate,0.02,0.01,0.03,,,ok\n"
                         "0,a,increments_per_erase,110,109,111,,,ok\n"
                         "0,a,uber,0.001,0.0009,0.0011,,,unreliable\n"
                         "0,a,bake_error_rate,0,0,0.01,,,ok\n"
                         "0,a,silent_error_rate,0.001,0.0005,0.002,,,ok\n"
                         "1,b,misread_rate,0.04,0.025,0.06,,,ok\n"
                         "1,b,increments_per_erase,100,99,101,,,ok\n"
                         "1,b,uber,0.1,0.09,0.11,,,ok\n"
                         "1,b,bake_error_rate,0.4,0.3,0.5,,,ok\n"
                         "1,b,silent_error_rate,0.004,0.003,0.005,,,ok\n");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "verdict: "),
              ElementsAre("Misread rate: cannot tell between a and b: 0.02 [0.01, 0.03] against "
                          "0.04 [0.025, 0.06].",
                          "Silent error rate: a wins, 4 times lower than b: 1e-3 [5e-4, 2e-3] "
                          "against 4e-3 [3e-3, 5e-3].",
                          HasSubstr("Increments per erase: a wins, 10% higher than b"),
                          HasSubstr("UBER: cannot tell between b and a (unreliable)"),
                          HasSubstr("Bake error rate: a wins, at least 30 times lower than b")));
  EXPECT_THAT(found, HasSubstr("\nrow: case | Misread rate | Silent error rate | "));
}

TEST_F(ReportPage, TakesTheNextMetricToChooseAmongSettingsThatNeverFail) {
  write_results("a", "point,case,scheme.levels," + kColumns +
                         "0,a,2,misread_rate,0,0,0.1,,,ok\n0,a,2,increments_per_erase,10,,,,,ok\n"
                         "1,a,8,misread_rate,0,0,0.1,,,ok\n1,a,8,increments_per_erase,70,,,,,ok\n"
                         "2,b,,misread_rate,0,0,0.1,,,ok\n2,b,,increments_per_erase,35,,,,,ok\n");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  EXPECT_THAT(probed_lines(probe("a/report.html"), "verdict: "),
              Contains("Increments per erase: a wins, 2 times higher than b: 70 against 35."));
}

TEST_F(ReportPage, CountsTheWinnersThatBruteForceFinds) {
  constexpr int kConditions = 60;
  std::mt19937 random(5);
  std::string text = "point,case,device.pe_cycles,scheme.margin_v," + kColumns;
  std::array<int, 3> wins{};
  int point = 0;
  for (int wear = 1; wear <= kConditions; ++wear) {
    // For each rival, the lowest of its settings' lower ends, and of their upper ends.
    std::array<std::pair<int, int>, 3> ends{{{999, 999}, {999, 999}, {999, 999}}};
    for (std::size_t rival = 0; rival < ends.size(); ++rival) {
      for (int margin = 1; margin <= 2; ++margin) {
        const int low = 1 + static_cast<int>(random() % 40);
        const int high = low + 2 + static_cast<int>(random() % 12);
        text += fmt::format("{},r{},{},{},latency_mean_s,{},{},{},,,ok\n", point++, rival, wear,
                            margin, low + 1, low, high);
        ends[rival] = {std::min(ends[rival].first, low), std::min(ends[rival].second, high)};
      }
    }
    for (std::size_t rival = 0; rival < ends.size(); ++rival) {
      const int others = std::min(ends[(rival + 1) % 3].first, ends[(rival + 2) % 3].first);
      wins[rival] += ends[rival].second < others ? 1 : 0;
    }
  }
  write_results("a", text);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::vector<std::string> verdicts = probed_lines(probe("a/report.html"), "verdict: ");
  ASSERT_EQ(verdicts.size(), 1U);
  for (std::size_t rival = 0; rival < wins.size(); ++rival) {
    EXPECT_THAT(verdicts[0],
                testing::ContainsRegex(fmt::format("r{} is best in {}[;.]", rival, wins[rival])));
  }
}

TEST_F(ReportPage, GivesEachNoteOnceAndSavesItWithTheLinesThatItConcerns) {
  std::string text = "point,case,workload.age," + kColumns;
  for (int point = 0; point < 6; ++point) {
    text += fmt::format("{0},{1},{2} d,uber,{2}e-{3},,,,,ok\n", point, point < 3 ? "old" : "new",
                        1 + point % 3, point < 3 ? 2 : 9);
  }
  write_results("a", text);
  sandbox_.write("a/points.csv",
                 "point,status,trials,stop_reason,note\n0,ok,9,trials,poor fit\n"
                 "1,ok,9,trials,\"poor fit. Also, too worn\"\n2,ok,9,trials,poor fit\n");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "notice: "),
              ElementsAre("Note 1 old, 3 of 6 points: poor fit", "Note 2 old, age 2 d: too worn"));
  EXPECT_THAT(found, HasSubstr("\nrow: oldnotes 1, 2 | 0.02 \nrow: new | 2e-9 \n"));
  EXPECT_THAT(probed_lines(found, "saved: "),
              ElementsAre(AllOf(HasSubstr("poor fit"), HasSubstr("too worn"))));
  // The hidden line is the upper one, so an axis made for the other alone would end at 1e-8.
  EXPECT_THAT(probed_lines(found, "saved without a line: "),
              ElementsAre(AllOf(HasSubstr("10⁻¹ "), HasSubstr("Hidden: old."),
                                Not(HasSubstr("poor fit")))));
}

TEST_F(ReportPage, GivesASolvedValueItsIntervalAndTheRangeSearched) {
  write_results("a",
                "point,case," + kColumns + "0,a,solved,40,40,40,,,ok\n1,b,solved,,,,,,never_met\n");
  sandbox_.write("a/config.yaml",
                 "solve: {key: ecc.t, from: 20, to: 320, metric: uber, at_most: 1e-15}\n");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "verdict: "),
              ElementsAre("Solved ecc.t: a wins, better than b: 40 [40, 40] against never met."));
  EXPECT_THAT(probed_lines(found, "saved: "),
              ElementsAre(HasSubstr("UBER ≤ 1e-15; t searched from 20 to 320")));
}

TEST_F(ReportPage, DrawsEveryHistogramAndNamesALineWithoutFigures) {
  std::string results = "point,case," + kColumns;
  std::string bins = "point,state,voltage_v,count\n";
  for (int point = 0; point < 11; ++point) {
    results += fmt::format("{0},c{0},uber,{1},,,,,ok\n", point, point / 16.0);
    bins += fmt::format("{0},0,1,5\n{0},0,1.01,7\n", point);
  }
  write_results("a", results);
  sandbox_.write("a/histogram.csv", bins);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(found, HasSubstr("figures in detail at last: 11\n"));
  EXPECT_THAT(probed_lines(found, "saved: "), ElementsAre(HasSubstr("1 point had no figure")));
}

TEST_F(ReportPage, DrawsEveryLineOfAFitAndKeepsThePageOfRelease11) {
  std::string rows =
      "device.pe_cycles,workload.age,metric,value,ci_low,ci_high,note,predicted,predicted_low,"
      "predicted_high,held_out\n,1 d,bits_per_cell,3,,,<img src=x>,,,,false\n";
  for (int line = 0; line < 40; ++line) {
    for (int days = 1; days <= 3; ++days) {
      rows += fmt::format("{},{} d,state_{}_mean_v,{},,,,{}.5,0,99,{}\n", 1000 * (1 + line / 8),
                          days, line % 8, line, line, days == 3);
    }
  }
  std::filesystem::create_directory(sandbox_.path("a"));
  sandbox_.write("a/fit.csv", rows);
  sandbox_.write("a/constants.csv",
                 "key,value,ci_low,ci_high,fixed_by_data\nk,2 h,1 h,4 h,false\n");
  const std::string earlier =
      "<!DOCTYPE html>\n<html lang='en'>\n<p class='notice'>It is poor.</p>\n"
      "<h2>Measurements against the model</h2>\n<h2>Constants</h2>\n<p>In volts.</p>\n"
      "<p>The data cannot fix these, which rest on their starting values: k.</p>\n";
  sandbox_.write("a/report.html", earlier);
  for (int time = 0; time < 2; ++time) ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  EXPECT_EQ(sandbox_.read("a/report_1.1.html"), earlier);
  const std::string found = probe("a/report.html");
  const std::vector<std::string> drawn = probed_lines(found, "fit: ");
  EXPECT_EQ(drawn.size(), 2 * 40U);
  EXPECT_THAT(drawn, Contains(HasSubstr("state 7, pe_cycles 5000: 86400 39.5 ")));
  EXPECT_THAT(probed_lines(found, "verdict: "),
              ElementsAre(AllOf(HasSubstr("40 of 121 rows"), HasSubstr("workload.age 3 d."))));
  EXPECT_THAT(probed_lines(found, "saved: "), testing::Each(HasSubstr("It is poor.")));
  EXPECT_THAT(probed_lines(found, "remark: "),
              ElementsAre("In volts.", HasSubstr("1 row with no prediction"),
                          HasSubstr("do not fix 1 of them")));
  EXPECT_THAT(found, HasSubstr("\nrow: k | 2 h [1 h, 4 h] | no\n"));
}

TEST_F(ReportPage, OpensTheStoredFitOfRelease11) {
  std::filesystem::copy(source_path("tests/data/release_1_1/fit"), sandbox_.path("a"));
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "at first: "), Contains(HasSubstr("measured and predicted")));
  EXPECT_THAT(probed_lines(found, "notice: "), Contains(HasSubstr("no fit.json")));
}

TEST_F(ReportPage, AFitsFolderHoldsAllThatItsPageSays) {
  sandbox_.write("fit.yaml",
                 "trials: 1\ndevice: {preset: tlc-3d-li2021}\nscheme: {kind: threshold}\n"
                 "workload: {kind: storage, cells: 2048}\n"
                 "fit: {free: [device.program_noise.sigma_v]}\n");
  sandbox_.write("data.csv",
                 "workload.age,metric,value\n1 d,raw_bit_error_rate,4e-3\n"
                 "9 d,raw_bit_error_rate,1e-4\n90 d,raw_bit_error_rate,2e-3\n");
  const Outcome fitted =
      sandbox_.lrmsim("fit fit.yaml --data data.csv --out a --hold-out 'age>9 d'");
  ASSERT_EQ(fitted.status, 0) << fitted.err;
  ASSERT_EQ(sandbox_.lrmsim("report a --out again.html").status, 0);
  EXPECT_TRUE(sandbox_.read("again.html") == sandbox_.read("a/report.html"));
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "verdict: "),
              ElementsAre("Held out of the fit: age>9 d (1 of 3 rows)."));
  EXPECT_THAT(probed_lines(found, "notice: "), Contains(HasSubstr("The fit is poor")));
  EXPECT_THAT(found, HasSubstr("\nrow: held-out rates | the model | 1 | "));
  sandbox_.write("a/fit.json", R"({"remarks": 1})");
  EXPECT_THAT(sandbox_.lrmsim("report a").err, HasSubstr("a/fit.json"));
}

}  // namespace
}  // namespace lrmsim::test::report_test
