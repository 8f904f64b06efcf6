#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <random>

#include "sim/report/point_rows.hpp"
#include "tests/sim/report_fixture.hpp"

namespace lrmsim::test::report_test {
namespace {

TEST_F(Report, ReplacesItsOwnPagesAndNoOtherFile) {
  write_results("a", "point," + kColumns + "0,erases,1,1,1,,,ok\n");
  EXPECT_EQ(sandbox_.lrmsim("report a").out, "a/report.html\n");
  EXPECT_EQ(sandbox_.lrmsim("report a").status, 0);
  EXPECT_EQ(sandbox_.lrmsim("report a a").out, "report.html\n");
  sandbox_.write("mine.html", "<!DOCTYPE html>\nmine");
  for (const std::string file : {"mine.html", "a/results.csv", "absent/report.html"}) {
    EXPECT_EQ(sandbox_.lrmsim("report a --out " + file).status, 2) << file;
  }
  EXPECT_EQ(sandbox_.read("mine.html"), "<!DOCTYPE html>\nmine");
}

TEST_F(Report, RefusesBrokenFoldersWithThePlaceAndWritesNothing) {
  const auto refusal = [&](const std::string& folder) {
    const Outcome outcome = sandbox_.lrmsim("report " + folder + " --out page.html");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_FALSE(std::filesystem::exists(sandbox_.path("page.html")));
    return outcome.err;
  };
  EXPECT_THAT(refusal("absent"), HasSubstr("not a folder"));
  EXPECT_THAT(refusal("."), HasSubstr("no results.csv"));
  write_results("a", "point," + kColumns + "0,erases,many,1,1,,,ok\n");
  EXPECT_THAT(refusal("a"), HasSubstr("a/results.csv:2: column 'value'"));
  write_results("a", "point," + kColumns + "0,erases,1,1,1,,,ok\n");
  sandbox_.write("a/wear.csv", "point,cell,charge_v\n0,0,1\n0,1\n");
  EXPECT_THAT(refusal("a"), HasSubstr("a/wear.csv:3"));
  sandbox_.write("a/run.json", "{");
  EXPECT_THAT(refusal("a"), HasSubstr("a/run.json"));
}

TEST_F(Report, ThinsLongFilesAndKeepsThePeaks) {
  std::string text = "point,cell,charge_v\n";
  for (int cell = 0; cell < 100'000; ++cell) {
    text += fmt::format("0,{},{}\n", cell, cell == 31'415 ? 99 : cell == 77'777 ? 0 : 1 + cell % 7);
  }
  for (int row = 0; row < 299 * 1000; ++row)
    text += fmt::format("{},{},1.5\n", 1 + row / 1000, row % 1000);
  sandbox_.write("wear.csv", text);
  const PointRows table = read_point_rows(sandbox_.path("wear.csv"), true);
  const std::string& first = table.rows.at(0);
  EXPECT_THAT(first, HasSubstr("\n0,31415,99\n"));
  EXPECT_THAT(first, HasSubstr("\n0,77777,0\n"));
  EXPECT_LE(std::count(first.begin(), first.end(), '\n'), 2048);
  EXPECT_GT(table.points_left_out, 0U);
  EXPECT_EQ(table.rows.size() + table.points_left_out, 300U);
  for (std::uint64_t point = 0; point < 295; ++point) {
    EXPECT_LT(table.rows.lower_bound(point)->first, point + 5);
  }
}

TEST_F(ReportPage, DrawsBoundsGapsAndOddNamesForWhatTheyAre) {
  write_results("a", "point,case,workload.age," + kColumns +
                         "0,<img src=x>,1 h,misread_rate,0,0,3e-06,0,1000000,ok\n"
                         "0,<img src=x>,1 h,increments_per_erase,inf,5000,inf,,,ok\n"
                         "1,<img src=x>,1 y,misread_rate,0.002,0.001,0.004,20,10000,ok\n"
                         "1,<img src=x>,1 y,increments_per_erase,90,-inf,inf,,,ok\n"
                         "2,'=big,1 h,misread_rate,,,,,,does_not_fit\n"
                         "3,'=big,1 y,misread_rate,0.1,0.05,0.2,9,90,unreliable\n");
  sandbox_.write("a/points.csv",
                 "point,status,trials,stop_reason,note\n2,does_not_fit,1,,needs <b>9</b> V\n"
                 "1,ok,9,trials,it wrapped\n");
  const std::string name = "</title></script><script>x()</script> &amp; {{runs}}";
  sandbox_.write("a/run.json", R"({"name": ")" + name + R"("})");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(found, HasSubstr("\nheading: " + name + "\n"));
  EXPECT_THAT(found, HasSubstr("needs <b>9</b> V"));
  EXPECT_THAT(found, HasSubstr("it wrapped"));
  EXPECT_THAT(found, HasSubstr("< 3e-6 none in 1,000,000"));
  EXPECT_THAT(found, HasSubstr("unreliable: 1 of 4 points"));
  EXPECT_THAT(found,
              HasSubstr("sweep: Misread rate, logarithmic, <img src=x>: 3600 0.000003 triangle; "
                        "31536000 0.002 circle\n"));
  EXPECT_THAT(
      found,
      HasSubstr("sweep: Misread rate, logarithmic, =big: 3600 NaN rect; 31536000 0.1 rect\n"));
  EXPECT_THAT(found,
              HasSubstr("sweep: Increments per erase, linear, <img src=x>: 3600 5000 triangle; "
                        "31536000 90 circle\n"));
}

TEST_F(ReportPage, HoldsKeysOfALargeSweepSoThatALineMeansOneThing) {
  std::string text = "point,a,b,with_b,c,d," + kColumns;
  for (int point = 0; point < 1200; ++point) {
    const int b = point / 24 % 5;
    text += fmt::format("{0},{1},{2},{3},{4},{5},erases,{0},{0},{0},,,ok\n", point, point / 120, b,
                        10 * b, point / 4 % 6, point % 4);
  }
  write_results("a", text);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(found, HasSubstr("controls in sweep: Against a, b all, c 3, d 2\n"));
  EXPECT_THAT(
      found,
      HasSubstr(
          "sweep: Erases per trial, linear, b 2: 0 62 rectRot; 1 182 rectRot; 2 302 rectRot;"));
  EXPECT_THAT(found, Not(HasSubstr("with_b 0:")));
}

TEST_F(ReportPage, KeepsAnOverlaidRunThatDoesNotSweepAHeldKey) {
  std::string text = "point,x,y," + kColumns;
  for (int point = 0; point < 90; ++point)
    text += fmt::format("{0},{1},{2},latency_s,{0}e-3,,,,,ok\n", point, point / 9, point % 9);
  write_results("grid", text);
  write_results("lone", "point," + kColumns + "0,latency_s,0.5,,,,,ok\n");
  sandbox_.write("lone/config.yaml", "x: 3\ny: 100\n");
  ASSERT_EQ(sandbox_.lrmsim("report grid lone").status, 0);
  const std::string found = probe("report.html");
  EXPECT_THAT(found, HasSubstr("sweep: Latency, linear, grid, y 4: 0 4 circle; 1 13 circle;"));
  EXPECT_THAT(found, HasSubstr("sweep: Latency, linear, lone, y 100: 3 500 "));
}

TEST_F(ReportPage, JoinsTheBestPointsThatBruteForceFinds) {
  struct Pair {
    std::string along, up;
    int along_way, up_way;
  };
  struct Spot {
    int x, y;
    bool unreliable;
  };
  std::mt19937 random(13);
  const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
  for (const Pair& pair : {Pair{"increments_per_erase", "misread_rate", 1, -1},
                           Pair{"increments_per_erase", "median_increments_to_failure", 1, 1},
                           Pair{"voltage_window_v", "raw_bit_error_rate", -1, -1}}) {
    SCOPED_TRACE(pair.up);
    std::string text = "point,device.preset,case,scheme.margin_v,scheme.levels," + kColumns;
    std::vector<std::string> expected;
    int point = 0;
    for (const std::string preset : {"shown", "other"}) {
      for (const std::string name : {"ripple", "paper", "tally"}) {
        // A coarse grid gives ties, and its slope gives each curve several best points.
        std::vector<Spot> spots;
        for (int knob = 1; knob <= 40; ++knob, ++point) {
          const int x = 1 + below(12);
          const Spot spot{x, 20 - pair.along_way * pair.up_way * x + below(5), below(6) == 0};
          const std::string keys =
              fmt::format(fmt::runtime(name == "tally" ? "{},{},{},,{}" : "{},{},{},{},"), point,
                          preset, name, knob);
          text += fmt::format("{},{},{},,,,,ok\n{},{},{},,,,,{}\n", keys, pair.along, spot.x, keys,
                              pair.up, spot.y / 64.0, spot.unreliable ? "unreliable" : "ok");
          spots.push_back(spot);
        }
        if (preset != "shown") continue;
        for (const Spot& spot : spots) {
          const bool beaten = std::ranges::any_of(spots, [&](const Spot& other) {
            const int gain_x = pair.along_way * (other.x - spot.x);
            const int gain_y = pair.up_way * (other.y - spot.y);
            return !other.unreliable && gain_x >= 0 && gain_y >= 0 && gain_x + gain_y > 0;
          });
          const char* const mark = beaten ? "faint" : "joined";
          expected.push_back(fmt::format("{} {} {} {}", name, spot.x, spot.y / 64.0,
                                         spot.unreliable ? "hollow" : mark));
        }
      }
    }
    write_results("a", text);
    ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
    EXPECT_THAT(probed_lines(probe("a/report.html"), "mark: "),
                testing::UnorderedElementsAreArray(expected));
  }
}

TEST_F(ReportPage, TradeOffMarksBoundsCountsMisfitsAndKeepsSizesApart) {
  write_results("a", "point,scheme.n,scheme.margin_v," + kColumns +
                         "0,16,0.1,misread_rate,0.25,0.2,0.3,25,100,ok\n"
                         "0,16,0.1,increments_per_erase,inf,900,inf,,,ok\n"
                         "1,16,0.2,misread_rate,0,0,0.01,0,100,ok\n"
                         "1,16,0.2,increments_per_erase,50,40,60,,,ok\n"
                         "2,16,0.3,misread_rate,0,0,0.01,0,100,ok\n"
                         "2,16,0.3,increments_per_erase,30,20,40,,,ok\n"
                         "3,16,0.4,misread_rate,,,,,,does_not_fit\n"
                         "4,64,0.1,misread_rate,0.001,0.0005,0.002,9,9000,ok\n"
                         "4,64,0.1,increments_per_erase,1000,990,1010,,,ok\n"
                         "5,64,0.2,misread_rate,0,0,0.01,0,9000,ok\n"
                         "5,64,0.2,increments_per_erase,500,490,510,,,ok\n");
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "mark: "),
              testing::UnorderedElementsAre("n 16 900 0.25 joined bound",
                                            "n 16 50 0.01 joined bound", "n 16 30 0.01 bound faint",
                                            "n 64 1000 0.001", "n 64 500 0.01 bound"));
  EXPECT_THAT(probed_lines(found, "caption: "),
              testing::ElementsAre(HasSubstr("1 point did not fit.")));
}

TEST_F(ReportPage, DrawsAFamilyAsOneChartAndNoTradeOffOverConditions) {
  std::string text = "point,workload.age," + kColumns;
  for (int age = 1; age <= 2; ++age) {
    for (const std::string metric :
         {"raw_bit_error_rate", "voltage_window_v", "bits_per_cell", "word_error_rate"}) {
      text += fmt::format("{0},{0} s,{1},0.{0},,,,,ok\n", age, metric);
    }
    text += fmt::format("{0},{0} s,page_1_uber,{0}e-15,,,,,ok\n", age);
    text += fmt::format("{0},{0} s,page_1_soft_information_bits,0.9{0},,,,,ok\n", age);
    for (int state = 0; state < 12; ++state)
      text += fmt::format("{0},{0} s,state_{1}_mean_v,{1}.{0},,,,,ok\n", age, state);
  }
  write_results("a", text);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_EQ(probed_lines(found, "sweep: State N mean (V)").size(), 12U);
  EXPECT_THAT(found, HasSubstr("linear, N = 11: 1 11.1 circle; 2 11.2 circle\n"));
  EXPECT_THAT(found, HasSubstr("detail: State N mean (V), linear, age 2 s: 0 0.2 rect; 1 1.2 "));
  EXPECT_THAT(found, HasSubstr("folded: State N mean (V)\n"));
  EXPECT_THAT(found, HasSubstr("sweep: Page N UBER, logarithmic, N = 1: 1 1e-15 circle; 2 2e-15"));
  EXPECT_THAT(found, HasSubstr("sweep: Page N soft information (bits), linear, N = 1: 1 0.91 "));
  EXPECT_THAT(found, Not(HasSubstr("State 3 mean")));
  EXPECT_THAT(found, Not(HasSubstr("trade-off")));
}

TEST_F(ReportPage, LeadsWithWhatVariesSaysWhatDoesNotAndDrawsTheRestOnOpening) {
  std::string text = "point,case,workload.age," + kColumns;
  for (int point = 0; point < 6; ++point) {
    const bool first = point < 3;
    const std::string keys =
        fmt::format("{},{},{} d", point, first ? "<img src=x>" : "b", 1 + point % 3);
    text += fmt::format(
        "{0},raw_bit_error_rate,0.{1},,,,,ok\n{0},uber,0,0,{1}e-9,,,{2}\n"
        "{0},bits_per_cell,{3},,,,,ok\n{0},voltage_window_v,4,3.{1},4.{1},,,ok\n"
        "{0},pulses_per_cell,{1},,,,,ok\n",
        keys, 1 + point, point == 4 ? "unreliable" : "ok", first ? 2 : 3);
  }
  write_results("a", text);
  ASSERT_EQ(sandbox_.lrmsim("report a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(probed_lines(found, "at first: "), testing::ElementsAre("Raw bit error rate"));
  EXPECT_THAT(probed_lines(found, "steady: "),
              testing::ElementsAre(
                  "UBER: none seen (< 6e-9) (1 unreliable) at all 6 points",
                  "Bits per cell: 2 for <img src=x>; 3 for b. The same at each workload.age",
                  "Voltage window (V): 4 [3.1, 4.6] at all 6 points"));
  EXPECT_THAT(found, HasSubstr("sweep: Pulses per cell, linear, b: 86400 4 "));
  EXPECT_THAT(found, Not(HasSubstr("sweep: Voltage window")));
  EXPECT_THAT(probed_lines(probe("a/report.html", "#sweep"), "at first: "),
              testing::ElementsAre("Raw bit error rate", "Raw bit error rate", "Pulses per cell"));
}

TEST_F(ReportPage, ShowsALimitThatIsNeverOrAlwaysMetOnTheSideWhereItsCrossingLies) {
  std::string text = "point,case,workload.age," + kColumns;
  const std::vector<std::string> outcomes{",,,,,never_met", "40,39,41,,,ok", ",,,,,always_met",
                                          ",,,,,never_met", "20,19,21,,,ok", "30,29,31,,,ok"};
  for (std::size_t point = 0; point < outcomes.size(); ++point) {
    text += fmt::format("{0},{1},{2} s,solved,{3}\n{0},{1},{2} s,bits_per_cell,1.{0},,,,,ok\n",
                        point, point < 3 ? "a" : "b", 1 + point % 3, outcomes[point]);
  }
  write_results("a", text);
  const auto solving = [&](const std::string& key, const std::string& rows) {
    sandbox_.write("a/config.yaml", "solve: {key: " + key + ", metric: uber, at_most: 1e-15}\n");
    sandbox_.write("a/solve.csv", "point,at,value\n" + rows);
    EXPECT_EQ(sandbox_.lrmsim("report a").status, 0);
    return probe("a/report.html");
  };
  const std::string wear = solving("device.pe_cycles", "1,30,1e-16\n1,50,1e-14\n");
  EXPECT_THAT(probed_lines(wear, "at first: "), testing::ElementsAre("Solved device.pe_cycles"));
  EXPECT_THAT(probed_lines(wear, "strip: "),
              testing::ElementsAre("never met, a, 1", "always met, a, 3", "never met, b, 1"));
  EXPECT_THAT(wear, HasSubstr("ticks: never met; 0; 10; 20; 30; 40; 50; always met\n"));
  const std::string code = solving("ecc.t", "1,30,1e-14\n1,50,1e-16\n");
  EXPECT_THAT(probed_lines(code, "at first: "),
              testing::ElementsAre("Bits per cell", "Solved ecc.t"));
  EXPECT_THAT(code, HasSubstr("ticks: always met; 0; 10; 20; 30; 40; 50; never met\n"));
}

TEST_F(Report, ReadsTheVanishingIntervalEndsOfASingleTrial) {
  // With one trial, the lower end of a rate r is about 0.025^(1/r), which is subnormal near 1/200.
  sandbox_.write("one.yaml",
                 "trials: 1\ndevice: {program: {step_v: 0.05}, read: {noise_v: 0.06}}\n"
                 "scheme: {kind: lrm, n: 16, margin_v: 0.25}\n"
                 "workload: {kind: counter, increments: 200, interval: 1 h}\n"
                 "sweep: {seed: {from: 1, to: 40, step: 1}}\n");
  ASSERT_EQ(sandbox_.lrmsim("run one.yaml --out a").status, 0);
  EXPECT_THAT(sandbox_.read("a/results.csv"), HasSubstr(",misread_rate,0.005,0,"));
  EXPECT_EQ(sandbox_.lrmsim("report a").status, 0);
}

TEST_F(ReportPage, OpensOnACounterThatShowsEveryMark) {
  sandbox_.write("counter.yaml",
                 "trials: 1\ndevice: {program: {step_v: 0.05}}\n"
                 "scheme: {kind: lrm, n: 16, margin_v: 0.25}\n"
                 "workload: {kind: counter, increments: 200, interval: 1 h}\n"
                 "sweep: {device.read.noise_v: [0.001, 0.1, 0.5]}\n");
  ASSERT_EQ(sandbox_.lrmsim("run counter.yaml --out a").status, 0);
  const std::string found = probe("a/report.html");
  EXPECT_THAT(found, HasSubstr("controls in trace: Point noise_v 0.1,"));
  for (const std::string mark : {"misread", "push", "erase", "ceiling: 0 6.5", "cell 15"}) {
    EXPECT_THAT(found, HasSubstr("trace: Cell voltages of one counter, linear, " + mark));
  }
}

TEST_F(ReportPage, ShowsEveryChartOfRealRunsLaidOverOneAnother) {
  sandbox_.write("counter.yaml",
                 "name: Counter\ntrials: 4\ndevice: {pe_cycles: 1000, program: {step_v: 0.05}}\n"
                 "scheme: {kind: lrm, s: 1, t: 2, n: 16, margin_v: 0.1}\n"
                 "workload: {kind: counter, increments: 300, interval: 1 h,\n"
                 "           power_loss: {every: 2 ms}}\n"
                 "sweep: {device.read.noise_v: [0.01, 0.05]}\n");
  sandbox_.write("storage.yaml",
                 "name: Storage\ntrials: 2\ndevice: {pe_cycles: 5000}\n"
                 "scheme: {kind: threshold, verify_v: [2.85, 3.55, 4.25], read_v: optimal}\n"
                 "workload: {kind: storage, cells: 2048, age: 1 y}\n");
  sandbox_.write("life.yaml",
                 "name: Life\ntrials: 8\nscheme: {kind: rm, n: 4}\n"
                 "workload: {kind: lifetime, increments: 20, interval: 1 d}\n");
  const Outcome ran = sandbox_.shell(
      "lrmsim run counter.yaml --out a && lrmsim run storage.yaml --out b && "
      "lrmsim run life.yaml --out c && lrmsim report a b c");
  ASSERT_EQ(ran.status, 0) << ran.err;
  EXPECT_THAT(sandbox_.read("a/report.html"), HasSubstr("<title>Counter</title>"));
  const std::string found = probe("report.html");
  for (const std::string part :
       {"heading: Counter · Storage · Life", "headline: Misread rate", "steady: Raw bit error rate",
        "detail: Threshold voltages by state", "detail: Wear per cell", "detail: Survival by time",
        "detail: Latency", "detail: Misread rate through a trial",
        "detail: How far silent errors land", "detail: Power lost in a push", "> 20 not reached",
        "trace: Cell voltages of one counter"}) {
    EXPECT_THAT(found, HasSubstr(part));
  }
}

}  // namespace
}  // namespace lrmsim::test::report_test
