// One table of measurements, in the forms that labs keep it in.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "sim/fit/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::lab_files_test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Texts = std::vector<std::string>;

class LabFiles : public testing::Test, protected Sandbox {
 protected:
  LabFiles() {
    write("start.yaml",
          "trials: 1\ndevice: {preset: tlc-3d-li2021}\nscheme: {kind: threshold}\n"
          "workload: {kind: storage, cells: 4096}\nfit: {free: [device.program_noise.sigma_v]}");
  }

  fit::Measurements data(const std::string& text) const {
    write("d.csv", text);
    return fit::read_measurements(path("d.csv"));
  }

  /// Each usable row as "wear days metric value".
  Texts rows(const std::string& text) const {
    const fit::Measurements taken = data(text);
    const auto setting = [&](const fit::Row& row, const char* key) {
      const auto found = std::ranges::find(taken.keys, key);
      if (found == taken.keys.end()) return -1.0;
      return taken.number(row, static_cast<std::size_t>(found - taken.keys.begin())).value_or(-1);
    };
    Texts all;
    for (const fit::Row& row : taken.rows) {
      if (!row.usable()) continue;
      all.push_back(fmt::format("{} {} {} {}", setting(row, "device.pe_cycles"),
                                setting(row, "workload.age"), row.metric, row.value.value_or(-1)));
    }
    return all;
  }

  /// What a fit says before it starts its search.
  std::string account(const std::string& text, const Texts& overrides = {}) const {
    struct Said : std::exception {};
    write("d.csv", text);
    std::string said;
    fit::Request request{path("start.yaml"), overrides, path("d.csv"), {}};
    request.on_progress = [](double, std::string_view) { FAIL() << "the search came first"; };
    request.on_account = [&](const Texts& sentences) {
      said = fmt::format("{}", fmt::join(sentences, "\n"));
      throw Said();
    };
    try {
      fit::fit_device(request);
    } catch (const Said&) {
      return said;
    }
    return "";
  }

  testing::AssertionResult refused(const std::string& text,
                                   std::initializer_list<std::string_view> parts) const {
    return refuses([&] { account(text); }, parts);
  }

  const Texts plain_{"300 0 raw_bit_error_rate 0.00027", "3000 14 raw_bit_error_rate 0.0012"};
};

TEST_F(LabFiles, EveryFormGivesTheSameRows) {
  for (const char* text : {
           "pe_cycles,age,metric,value %\n300,0,RBER,0.027\n3000,2 weeks,Raw bit error rate,0.12",
           "Cycles,Retention (days),RBER\n300,0,2.7e−4\n3k,14,1.2×10^-3",
           "k cycles;Age [weeks];BER (ppm)\n0,3;0;270\n3;2;1 200",
           "P/E,hours,errors,bits\n300,0,27,1e5\n\"3,000\",336,120,\"100,000\"",
           "wear,time (h),metric,value,unit\n300,0,rber,270,ppm\n3000,336,rber,0.12,%",
           "wear,age,metric,value\n300,0,RBER (ppm),270\n3000,14 d,RBER (%),0.12",
           "# wear age_d RBER\n 3.0e+02   0  2.7e-04\n 3.0e+03  14  1.2e-03",
           "| wear | age | RBER |\n|--:|:-:|---|\n| 300 | 0 | 2.7e-4 |\n| 3000 | 14 d | 1.2e-3 |",
           "wear,age,metric,value\n300,0,RBER,2.7e-4\n3000,14 d,RBER,1.2e-3\n9,0,latency,12 us",
           "wear,age,RBER\nk,d,x1e-4\n0.3,0,2.7\n3,14,12",
           "RBER\nchip,wear,age,RBER\n#1,300,0,0.027%\n#2,3000,14 d,0.12%\nAverage,,,0.07%",
           ",wear,age,RBER,RBER\n1,300,0,2.7e-4,2.7e-4\n0,3000,14 d,1.2e-3,1.2e-3",
           "wear,age,RBER\nat the start,on the shelf,of all pages\n300,0,2.7e-4\nwear,age,RBER\n"
           "3000,14 d,1.2e-3\nN/A,1 d,0.1\n7,1 d,n/a\nEnd of the log",
       }) {
    EXPECT_NO_THROW(EXPECT_EQ(rows(text), plain_) << text) << text;
  }
}

TEST_F(LabFiles, RandomUnitsAndLayoutsGiveTheSameRows) {
  // A heading, and its two cells.
  const std::vector<std::vector<Texts>> choices{
      {{"device.pe_cycles", "300", "3000"}, {"PE (k)", "0.3", "3"}, {"Cycles", "3e2", "3 000"}},
      {{"age", "0", "14 d"}, {"Age (h)", "0", "336"}, {"retention_weeks", "0.0", "2"}},
      {{"RBER", "2.7E-04", "0.0012"}, {"BER %", "0.027", "0.12"}, {"rber [ppm]", "270", "1200"}},
      {{"Remarks", "1,5 h late", ""}, {"lot", "7", "8"}, {"date", "2024-01-05", "2024-01-19"}}};
  std::mt19937 random(1);
  for (int i = 0; i < 200; ++i) {
    std::vector<Texts> columns;
    columns.reserve(choices.size());
    for (const auto& choice : choices) columns.push_back(choice[random() % choice.size()]);
    std::ranges::shuffle(columns, random);
    const char separator = ",;\t"[random() % 3];
    const bool commas = separator != ',' && random() % 2 == 0;
    std::string text = random() % 2 == 0 ? "Lot 7, RBER\n\n" : "";
    for (std::size_t row = 0; row < 3; ++row) {
      for (const Texts& column : columns) {
        std::string cell = column[row];
        if (commas && row > 0) std::ranges::replace(cell, '.', ',');
        text += fmt::format("\"{}\"{}", cell, separator);
      }
      text.back() = '\n';
    }
    EXPECT_NO_THROW(EXPECT_EQ(rows(text), plain_) << text) << text;
  }
}

TEST_F(LabFiles, ReadsAColumnForEachMetricOrPage) {
  EXPECT_THAT(rows("age,RBER,word_line_spread,State 1 mean (mV)\n1 d,1e-3,0.2,1250"),
              ElementsAre("-1 1 raw_bit_error_rate 0.001", "-1 1 word_line_spread 0.2",
                          "-1 1 state_1_mean_v 1.25"));
  EXPECT_THAT(
      account("pe_cycles,age,LSB,CSB,MSB\n9,1 d,1e-4,2e-4,3e-4"),
      HasSubstr(
          "page_1_error_rate, page_2_error_rate, page_3_error_rate: 3 from 0.0001 to 0.0003."));
  EXPECT_THAT(account("age,RBER (CSB)\n1 d,1e-4"), HasSubstr("taken as page_2_error_rate"));
  const std::string upper = "age,page,RBER\n1 d,MSB,1e-4";
  EXPECT_THAT(account(upper), HasSubstr("taken as page_3_error_rate"));
  EXPECT_THAT(account(upper, {"device.preset=mlc-20nm-li2015"}), HasSubstr("as page_2_error_rate"));
  EXPECT_TRUE(refuses([&] { account(upper, {"device.preset=qlc-3d-li2021"}); }, {"4 pages"}));
}

TEST_F(LabFiles, ReadsBounds) {
  const fit::Measurements taken =
      data("age,RBER,events,samples\n0,< 1e-7\n0,≤0.1 ppm\n0,0,0,10000\n1 d,1e-3,10,10000");
  for (std::size_t i = 0; i < 3; ++i) EXPECT_TRUE(taken.rows[i].is_bound());
  EXPECT_EQ(taken.rows[0].high, 1e-7);
  EXPECT_EQ(taken.rows[1].high, 1e-7);
  // At this rate, 10,000 bits are all right once in 40 times.
  EXPECT_NEAR(std::pow(1 - taken.rows[2].high.value_or(0), 10000), 0.025, 1e-9);
  EXPECT_EQ(data("age,RBER %,ci_high\n0,0,0.01").rows[0].high, 1e-4);
}

TEST_F(LabFiles, SaysWhatItTookBeforeItFits) {
  const std::string said = account(
      "Lot 7\nwear,Temperature (K),RBER %,operator\n300,298.15,0.027,A\n,358.15,0.12,B\n"
      "N/A,300,0.2,B\n9,300,,B\n");
  for (const char* part :
       {"Took 2 measurements from 2 rows", "'RBER %' (in %)", "2 from 0.00027 to 0.0012.",
        "device.temperature_c: 25 to 85 °C, from the column 'Temperature (K)' (in K).",
        "device.pe_cycles is blank on line 4, and is taken as the study's 0.",
        "the study's: workload.age", "device.pe_cycles is not known: line 5",
        "'Lot 7' is passed over", "'operator', is passed over", "want of a value: line 6"}) {
    EXPECT_THAT(said, HasSubstr(part));
  }
}

TEST_F(LabFiles, WarnsOfWhatMayHaveMatteredAndKeepsTheLabels) {
  EXPECT_THAT(data("Lot 7\n,wear,RBER,note\n0,9,1e-3,x\n# later\n").warnings, IsEmpty());
  EXPECT_THAT(data("In ppm\nwear,RBER\n9,0.5").warnings, Contains(HasSubstr("d.csv:1: 'In ppm'")));
  EXPECT_THAT(data("wear,RBER\n9,0.5\n# all in %").warnings, Contains(HasSubstr("d.csv:3")));
  EXPECT_THAT(data("Lot 7\nBaked at 85C\nwear,RBER\n9,0.5").warnings,
              ElementsAre(HasSubstr("d.csv:2: device.temperature_c: this line seems to give it")));
  write("d.csv", ",case,wear,age,RBER\nA,cool,300,1 d,3e-4\nB,hot,,1 d,3e-4");
  const Outcome outcome = lrmsim("fit start.yaml --data d.csv --out out --quiet --threads 1");
  for (const char* part :
       {"column 1, which has no name, is passed over, so rows that differ",
        "'case', is passed over", "d.csv:3: device.pe_cycles: the cell is blank"}) {
    EXPECT_THAT(outcome.err, HasSubstr(part));
  }
  const std::vector<Row> written = read_rows(path("out/fit.csv"));
  EXPECT_EQ(written.at(1).at("note_column_1"), "B");
  EXPECT_EQ(written.at(1).at("note_case"), "hot");
  EXPECT_THAT(read("out/report.html"), HasSubstr("Took 2 measurements"));
  EXPECT_THAT(fit::read_measurements(path("out/fit.csv")).warnings, IsEmpty());
}

TEST_F(LabFiles, RefusesWhatIsUnclearByItsCause) {
  EXPECT_TRUE(refused(",age,RBER\n300,1 d,1e-4\n3000,1 d,2e-4", {"d.csv:1", "give it its name"}));
  EXPECT_TRUE(refused("wear,RBER\n1.000,1.5e-4\n3.000,2.5e-4", {"d.csv:2", "thousands"}));
  EXPECT_TRUE(refused("wear,RBER\n1,0.1%\n3,0.2", {"d.csv:3", "write all alike"}));
  EXPECT_TRUE(refused("wear,RBER,RBER\n1,0.1,0.2", {"d.csv:1", "twice"}));
  EXPECT_TRUE(refused("wear age_d RBER\n300       0.1", {"d.csv:2", "write NA"}));
  EXPECT_TRUE(refused("wear,cycles,RBER\n1,2,0.2", {"d.csv:1", "twice"}));
  EXPECT_TRUE(refused("wear,oven temp,RBER\n1,85,0.2", {"if this is device.temperature_c"}));
  EXPECT_TRUE(refused("age_months,RBER\n1,0.2", {"d.csv:2", "'1 months' is not a duration"}));
  EXPECT_TRUE(refused("age (d),RBER\n1,0.1\nage (h),RBER\n2,0.2", {"d.csv:3"}));
  EXPECT_TRUE(refused("wear,RBER\nat first,given in percent\n1,0.1", {"d.csv:2", "with #"}));
  EXPECT_TRUE(refused("300 cycles,,3000 cycles,\nX,Y,X,Y\n1,1e-4,1,2e-4", {"one below the other"}));
  EXPECT_TRUE(refused("wear,metric,value,status\n1,cell_error_rate,0.1,unreliable",
                      {"left out for their status", "'unreliable'"}));
  EXPECT_TRUE(refused("wear,metric,value\n1,speed,0.1", {"d.csv:2", "raw_bit_error_rate"}));
}

TEST_F(LabFiles, TakesNothingForARetentionTableOnAGuess) {
  const std::string head = "pe_cycles,age,";
  EXPECT_TRUE(refused(head + "A,B\n9,1 d,1e-4,3e-4\n9,2 d,2e-4,4e-4", {"look like error rates"}));
  EXPECT_TRUE(refused(head + "A,B\n9,1 d,100,130\n9,2 d,300,400", {"moves further"}));
  EXPECT_TRUE(refused(head + "A,B\n9,1 d,130,100", {"do not rise"}));
  EXPECT_TRUE(refused(head + "hinz,kunz\n9,1 d,100,130", {"none has a name", "volts_per_unit"}));
  EXPECT_THAT(account(head + "hinz,kunz\n9,1 d,100,130", {"fit.volts_per_unit=0.01"}),
              HasSubstr("2 from 1 to 1.3 V"));
  EXPECT_THAT(account(head + "ER (mV),P1 (mV)\n9,1 d,100,130"), HasSubstr("2 from 0.1 to 0.13 V"));
}

TEST_F(LabFiles, TracesCodesAndRetentionTablesFollowTheSameRules) {
  write("trace.csv",
        "Time (weeks),operation,count,board\n0,increment,1k,A\n1,Read.,2,A\nEnd of log");
  write("s.yaml", "scheme: {kind: lrm, n: 16}\nworkload: {kind: counter, trace: trace.csv}");
  write("code.csv", "s,t,level,push,board\n1,2,0,0,A\n,,1,1,A\nEnd of log");
  write("table.csv",
        "k cycles,age,ER,P1,board\n1,0,1,3,A\n1,1 wk,1.1,2.9,A\n1,2 wk,1.2,2.8,A\nEnd of log");
  for (const char* command :
       {"run s.yaml --dry-run", "code verify --file code.csv", "table table.csv"}) {
    const Outcome outcome = lrmsim(command);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_THAT(outcome.err, HasSubstr("'board', is passed over")) << command;
    EXPECT_THAT(outcome.err, HasSubstr("'End of log' is passed over")) << command;
  }
}

}  // namespace
}  // namespace lrmsim::test::lab_files_test
