#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <random>

#include "core/text/csv.hpp"
#include "core/text/encoding.hpp"
#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "tests/support/input.hpp"

namespace lrmsim::test::text_test {
namespace {

using namespace std::chrono_literals;

TEST(Scalars, ReadNumbersAsPeopleWriteThem) {
  EXPECT_EQ(parse_number(" +1_000.5 "), 1000.5);
  EXPECT_EQ(parse_number("010"), 10);
  EXPECT_EQ(parse_number("-.5E1"), -5);
  EXPECT_EQ(format_number(parse_number("-0")), "0");
  EXPECT_EQ(parse_whole("1e6"), 1'000'000);
  EXPECT_EQ(parse_whole("2.5e+1"), 25);
  EXPECT_EQ(parse_whole("010"), 10);
  EXPECT_EQ(parse_whole("18_446_744_073_709_551_615"), UINT64_MAX);
  EXPECT_EQ(parse_digits("1.5e30"), "15" + std::string(29, '0'));
}

TEST(Scalars, RefuseWhatIsNoNumber) {
  for (const char* text : {"", "nan", ".nan", "inf", ".inf", "1e999", "1e-999", "1e-310", "0x10",
                           "1 V", "1 000", "1__0", "_1", "+-1", "1e", "1.2.3", "true"}) {
    EXPECT_TRUE(refuses([&] { parse_number(text); }, {text})) << text;
    EXPECT_TRUE(refuses([&] { parse_whole(text); }, {text})) << text;
  }
  EXPECT_TRUE(refuses([] { parse_number("0,5"); }, {"decimal point"}));
  EXPECT_TRUE(refuses([] { parse_whole("1.5"); }, {"whole number"}));
  EXPECT_TRUE(refuses([] { parse_whole("-1"); }, {"negative"}));
  EXPECT_TRUE(refuses([] { parse_whole("18446744073709551616"); }, {"too large"}));
  EXPECT_TRUE(refuses([] { parse_whole("1e99999999999999999999"); }, {}));
}

TEST(Scalars, ReadDurationsExactly) {
  for (const char* text : {"1 h", "60min", "3600 s", "3.6e12ns", "1 Hour", "60 minutes", "1H"}) {
    EXPECT_TRUE(parse_duration(text) == 1h) << text;
  }
  EXPECT_TRUE(parse_duration("0.1 y") == 876h);
  EXPECT_TRUE(parse_duration("1.5 µs") == 1500ns);
  EXPECT_TRUE(parse_duration("31536000000.000000001 s") == 1000 * kYear + 1ns);
  EXPECT_EQ(format_duration(90min), "90 min");
  EXPECT_EQ(format_duration(8760h), "1 y");
  for (const char* text :
       {"10", "h", "1 m", "1 month", "1h30min", "-1 s", "0.5 ns", "2e6 y", "1,5 h"}) {
    EXPECT_TRUE(refuses([&] { parse_duration(text); }, {})) << text;
  }
}

TEST(Scalars, WhatIsWrittenReadsBack) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 2000; ++i) {
    const auto number = std::bit_cast<double>(random());
    if (std::isnormal(number)) {
      EXPECT_EQ(parse_number(format_number(number)), number);
    }
    const Duration duration = Duration(random() >> (i % 64)) * (i % 2 == 0 ? 1 : 1000);
    EXPECT_TRUE(parse_duration(format_duration(duration)) == duration);
  }
}

TEST(Scalars, KeepControlsOutOfMessages) {
  EXPECT_EQ(in_quotes("a\x1B[2J\x7F\xC2\x9Bé"), "'a [2J  é'");
  EXPECT_EQ(printable("aéb", 2), "a...");
}

TEST(Encoding, EveryFormGivesTheSameText) {
  const std::string latin1 =
      "25 \xB0"
      "C\r\nb\rc\n";
  for (const std::string& bytes : {latin1,
                                   std::string("\xEF\xBB\xBF"
                                               "25\xC2\xA0°C\nb\nc\n"),
                                   utf16(latin1), utf16(latin1, true), "\xFF\xFE" + utf16(latin1),
                                   "\xFE\xFF" + utf16(latin1, true)}) {
    EXPECT_EQ(decode_text(bytes), "25 °C\nb\nc\n");
  }
}

TEST(NearestName, PrefersAMissingUnitToAMisspelling) {
  const std::vector<std::string> names{"margins", "margin_v", "trials"};
  EXPECT_EQ(nearest_name("Margin", names), "margin_v");
  EXPECT_EQ(nearest_name("trails", names), "trials");
  EXPECT_EQ(edit_distance("kitten", "sitting"), 3);
}

CsvTable table(std::string_view bytes) {
  return {"t.csv", bytes, std::vector<std::string>{"age", "mean_v"}};
}

TEST(Csv, ReadsWhatSpreadsheetsSave) {
  for (const std::string& bytes : std::vector<std::string>{
           "age,mean_v\n1.5 h,-2.25",
           "\xEF\xBB\xBF"
           "Age;Mean V\r\n;\r\n1,5 h;-2,25\r\n",
           "Bake 3, lot 7\n\nmean-v\tAGE\t\n−2.25\t90 min\t\n", "sep=;\nage;mean_v\n1.5h; -2.25 \n",
           "\"age\", \"mean_v\",note\n\"1,5 h\",\"-2,25\",\"a \"\"b\"\",\nc\"\n",
           "\xFF\xFE" + utf16("age\tmean_v\r\n1.5 h\t-2.25\r\n")}) {
    const CsvTable read = table(bytes);
    ASSERT_EQ(read.rows().size(), 1) << bytes;
    EXPECT_TRUE(read.duration(read.rows()[0], read.find("age").value()) == 90min) << bytes;
    EXPECT_EQ(read.number(read.rows()[0], read.find("mean_v").value()), -2.25) << bytes;
  }
}

TEST(Csv, RefusesWithFileLineAndCure) {
  const auto first_mean = [](const std::string& bytes) {
    return [=] {
      const CsvTable read = table(bytes);
      return read.number(read.rows().at(0), 1);
    };
  };
  EXPECT_TRUE(refuses(first_mean("age,mean\n"), {"t.csv:1", "age, mean_v"}));
  EXPECT_TRUE(refuses(first_mean("age,mean_v,Age\n"), {"t.csv:1", "twice"}));
  EXPECT_TRUE(refuses(first_mean("age,mean_v\n\n1 h,2,5\n"), {"t.csv:3", "semicolons"}));
  EXPECT_TRUE(refuses(first_mean("age,mean_v\n1 h,\"2\n"), {"t.csv:2", "quote"}));
  EXPECT_TRUE(refuses(first_mean("age,mean_v\n1 h\n"), {"t.csv:2", "mean_v", "empty"}));
  EXPECT_TRUE(refuses(first_mean("age;mean_v\n1 h;2,000\n"), {"t.csv:2", "thousands"}));
  EXPECT_TRUE(refuses(first_mean("age;mean_v\n1 h;2.000\n2 h;1,5\n"), {"t.csv:2", "thousands"}));
  EXPECT_EQ(first_mean("age;mean_v\n1 h;2,000\n2 h;1,5\n")(), 2);
  EXPECT_TRUE(refuses(first_mean("age,mean_v" + repeated(",", 1024)), {"1024 columns"}));
  EXPECT_TRUE(refuses(first_mean("age,mean_v\n" + repeated("\n", 2'000'000)), {"2e6 lines"}));
}

/// The first cell under `heading`, in a table whose other column has a decimal point.
double figure(const std::string& heading, const std::string& cell, Measure measure) {
  const CsvTable read("t.csv", heading + "\tother\n" + cell + "\t0.5\n",
                      std::vector<std::string>{"other"});
  return read.number(read.rows().at(0), 0, measure);
}

TEST(Csv, ReadsFiguresAsLabsWriteThem) {
  for (const char* cell : {"3.1e−4", "3,1E-04", "3.1×10^-4", "3.1 × 10⁻⁴", "3.1x10-4", "3.1*10**-4",
                           "0.031%", "0.031 %", "310 ppm", "0.31‰", "３.１e-４"}) {
    EXPECT_EQ(figure("value", cell, Measure::kRatio), 3.1e-4) << cell;
  }
  for (const auto& [heading, cell] : {std::pair{"value %", "0.031"},
                                      {"value in percent", "0.031"},
                                      {"RBER [ppm]", "310"},
                                      {"rber_ppm", "310"},
                                      {"value (×10⁻⁴)", "3.1"},
                                      {"value (1e-6)", "310"},
                                      {"value (%)", "310 ppm"}}) {
    EXPECT_EQ(figure(heading, cell, Measure::kRatio), 3.1e-4) << heading;
  }
  for (const auto& [heading, cell] : {std::pair{"n", "3k"},
                                      {"n", "3 000"},
                                      {"n", "3'000"},
                                      {"n", "3,000"},
                                      {"n", "3000 cycles"},
                                      {"n", "3,000.0"},
                                      {"k cycles", "3"},
                                      {"kcycles", "3"},
                                      {"P/E (k)", "3"},
                                      {"cycles (x1000)", "3"},
                                      {"n", "0.003M"}}) {
    EXPECT_EQ(figure(heading, cell, Measure::kCount), 3000) << heading << cell;
  }
  for (const auto& [heading, cell] : {std::pair{"T (K)", "358.15"},
                                      {"temp_f", "185"},
                                      {"T [℃]", "85"},
                                      {"Temperature °F", "185"},
                                      {"temp", "85°C"},
                                      {"temp", "358.15 K"}}) {
    EXPECT_EQ(figure(heading, cell, Measure::kCelsius), 85) << heading;
  }
  EXPECT_EQ(figure("mean (mV)", "−1 250", Measure::kVolts), -1.25);
}

TEST(Csv, RefusesFiguresThatCouldMeanTwoThings) {
  for (const char* cell :
       {"3-", "(3)", "3 ± 1", "3-4", "~3", "> 3", "< 3", "3 V", "3k", "3 4", "1.2.3", "3*", "3e"}) {
    EXPECT_TRUE(refuses([&] { figure("value", cell, Measure::kRatio); }, {"t.csv:2", "'value'"}))
        << cell;
  }
  EXPECT_TRUE(refuses([] { figure("n", "4.000", Measure::kCount); }, {"thousands"}));
  EXPECT_TRUE(refuses([] { figure("RBER (x1e4)", "0.5", Measure::kRatio); }, {"does not fit"}));
  EXPECT_TRUE(refuses([] { figure("temp", "298", Measure::kCelsius); }, {"state the unit"}));
  const CsvTable hours = table("age (h),mean_v\n24,0.5\n1.000,0.5");
  EXPECT_TRUE(refuses([&] { hours.duration(hours.rows()[1], 0); }, {"t.csv:3", "thousands"}));
}

TEST(Csv, NamesEveryRowAndColumnThatItPassesOver) {
  const CsvTable read = table(
      "All in mV\nage,mean_v,who,note,mean_v\nhow long,its mean\n1 h,2,A,x,2\n# 2 h,3\n"
      "age,mean_v,who,note,mean_v\n3 h,4,B,y,4\nTotal,6\nMeasured in May\n");
  read.pass_over_all_but(std::vector<std::string>{"age", "mean_v"});
  ASSERT_EQ(read.rows().size(), 2);
  std::vector<std::pair<std::size_t, bool>> said;
  for (const CsvTable::Notice& notice : read.notices())
    said.emplace_back(notice.line, notice.is_warning);
  const decltype(said) expected{{1, true},  {2, true},  {2, false}, {2, false}, {3, true},
                                {5, false}, {6, false}, {8, true},  {9, true}};
  EXPECT_EQ(said, expected);
}

TEST(Csv, DerivesAnObjectOnce) {
  struct Rows {
    explicit Rows(const CsvTable& csv) : count(csv.rows().size()) {}
    std::size_t count;
  };
  const CsvTable read = table("age,mean_v\n1 h,2\n");
  EXPECT_EQ(read.as<Rows>()->count, 1);
  EXPECT_EQ(read.as<Rows>(), read.as<Rows>());
}

TEST(Csv, WritesTextAsText) {
  EXPECT_EQ(csv_cell("-1.5e-3"), "-1.5e-3");
  EXPECT_EQ(csv_cell("=1+1"), "'=1+1");
  EXPECT_EQ(csv_cell("-2+3"), "'-2+3");
  EXPECT_EQ(csv_cell("a,\"b\""), "\"a,\"\"b\"\"\"");
}

}  // namespace
}  // namespace lrmsim::test::text_test
