#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/program.hpp"

namespace lrmsim::code_test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class CodeCommand : public testing::Test {
 protected:
  std::string output(const std::string& arguments) const {
    const test::Outcome outcome = box_.lrmsim("code " + arguments);
    EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
    return outcome.out;
  }

  json answer(const std::string& arguments) const {
    return json::parse(output(arguments + " --json"));
  }

  void expect_refusal(const std::string& arguments, const std::string& message) const {
    const test::Outcome outcome = box_.lrmsim("code " + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_EQ(outcome.out, "") << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(message));
  }

  test::Sandbox box_;
};

TEST_F(CodeCommand, InfoSetsTheRateAgainstItsBound) {
  const json info = answer("info --s 1 --t 3 --n 25");
  EXPECT_EQ(info.at("alphabet_size"), "3");
  EXPECT_EQ(info.at("anchors"), "405");
  EXPECT_NEAR(info.at("rate").get<double>(), std::log2(405) / 25, 1e-9);
  EXPECT_NEAR(info.at("rate_bound").get<double>(), std::log2(3) + 1.0 / 25, 1e-9);
  EXPECT_EQ(info.at("comparisons"), 50);
  EXPECT_EQ(info.at("full_rank_comparisons"), 300);
  EXPECT_EQ(info.at("full_rank_sort_comparisons"), 84);  // 2^83 < 25! < 2^84
  EXPECT_EQ(answer("info --s 1 --t 2 --n 4489").at("alphabet_size"), "18446744073709551616");
}

TEST_F(CodeCommand, DemodulatesThePapersFigure1) {
  EXPECT_EQ(answer("demodulate --s 3 --t 5 --n 9 --charges 5,2.5,4.25,6.5,4,1,1.5,5.5,6"),
            json::parse(R"({"permutations": [[3,0,2,4,1], [4,2,0,1,3], [0,3,4,2,1]],
                            "digits": [3,0,1,4,2,0,0,2,2]})"));
  EXPECT_EQ(answer("demodulate --s 1 --t 2 --n 3 --charges '-1, 2e-1 ,-3'").at("digits"),
            json({0, 1, 0}));
}

TEST_F(CodeCommand, DecodesWhatItEncodes) {
  const std::string far = "123456789" + std::string(300, '0');
  for (const auto& [code, anchor, step] : {std::tuple{"--s 1 --t 2 --n 4096", far, 3},
                                           {"--s 2 --t 4 --n 1024 --alphabet Shallow", far, 1},
                                           {"--s 3 --t 5 --n 27 --blocks 3", "3599", 2},
                                           {"--s 200 --t 200 --n 200", far, 0}}) {
    const std::string levels =
        answer(fmt::format("encode {} --anchor {} --step {}", code, anchor, step))["levels"].dump();
    box_.write("charges", levels.substr(1, levels.size() - 2) + "\r\n");
    const json found = answer(fmt::format("decode {} --charges - <charges", code));
    EXPECT_EQ(found.at("valid"), true);
    EXPECT_EQ(found.at("anchor"), anchor);
    EXPECT_EQ(found.at("step"), step);
  }
}

TEST_F(CodeCommand, DecodeGivesTheNextPushOrSaysThatThereIsNoCodeword) {
  const std::string command = "decode --s 1 --t 2 --n 16 --charges ";
  EXPECT_EQ(answer(command + "2,1,2,0,1,2,4,3,4,5,6,7,8,9,10,0"),
            json::parse(R"({"valid": true, "anchor": "1", "step": 0, "push": 7})"));
  EXPECT_EQ(answer(command + "$(seq -s, 16)"), json::parse(R"({"valid": false})"));
}

TEST_F(CodeCommand, WalksTheReferenceCycleAndWrapsAround) {
  const auto rows = test::read_rows(test::source_path("tests/data/walk_1_2_16.csv"));
  std::istringstream lines(output("walk --s 1 --t 2 --n 16 --anchor 1 --steps 40 --json"));
  std::size_t states = 0;
  for (std::string line; std::getline(lines, line); ++states) {
    const test::Row& row = rows[(4 + states) % rows.size()];
    const json state = json::parse(line);
    std::string digits;
    for (const json& digit : state.at("digits")) digits += digit.dump();
    EXPECT_EQ(state.at("anchor"), row.at("anchor"));
    EXPECT_EQ(state.at("step").dump(), row.at("step"));
    EXPECT_EQ(digits, row.at("digits"));
    EXPECT_EQ(state.at("push").dump(), row.at("push"));
  }
  EXPECT_EQ(states, 40);
}

TEST_F(CodeCommand, VerifiesTheReferenceCycles) {
  for (const test::Row& row : test::read_rows(test::source_path("tests/data/cycle_sizes.csv"))) {
    const std::string command = fmt::format("verify --s {} --t {} --n {} --blocks {}", row.at("s"),
                                            row.at("t"), row.at("n"), row.at("blocks"));
    const json plain = answer(command);
    EXPECT_EQ(plain.at("states"), row.at("states"));
    for (const json& check : {plain, answer(command + " --alphabet shallow")}) {
      EXPECT_EQ(check.at("distinct"), true);
      EXPECT_EQ(check.at("cyclic"), true);
    }
  }
  EXPECT_EQ(answer("verify --s 6 --t 6 --n 6").at("states"), "720");
}

TEST_F(CodeCommand, InfoGivesAnExactRangeOrBoundsOnIt) {
  EXPECT_EQ(answer("info --code ripple --n 256").at("range"), "536870912");
  EXPECT_EQ(answer("info --s 5 --t 5 --n 5").at("range"), "120");
  EXPECT_EQ(answer("info --s 1 --t 2 --n 16").at("range"), "32");
  const json large = answer("info --s 1 --t 2 --n 64");
  EXPECT_FALSE(large.contains("range"));
  EXPECT_EQ(large.at("range_at_least"), "34359738368");
  EXPECT_EQ(large.at("range_at_most"), "274877906944");
}

TEST_F(CodeCommand, InfoGivesTheLimitPerErase) {
  EXPECT_EQ(answer("info --code ripple --n 256").at("erase_limit"), 1792);
  EXPECT_EQ(answer("info --s 2 --t 4 --n 64 --levels 8").at("erase_limit"), 64);
  EXPECT_EQ(answer("info --s 3 --t 5 --n 27 --blocks 3 --levels 8").at("erase_limit"), 27);
  EXPECT_EQ(answer("info --s 20 --t 20 --n 20").at("erase_limit"), 0);
}

TEST_F(CodeCommand, CountsExactlyInTheLargestRippleCode) {
  const std::string last = "18446744073709551615";
  const std::string code = " --code ripple --n 65536 ";
  const json state = answer("encode" + code + "--count " + last);
  EXPECT_EQ(state.at("count"), last);
  const std::string levels = state.at("levels").dump();
  box_.write("charges", levels.substr(1, levels.size() - 2));
  EXPECT_EQ(answer("decode" + code + "--charges - <charges").at("count"), last);
  EXPECT_EQ(answer("walk" + code + "--steps 1 --count " + last).at("count"), last);
  EXPECT_THAT(output("walk" + code + "--steps 2 --json --count " + last),
              HasSubstr(R"("count":"0")"));
  EXPECT_EQ(answer("count --code ripple --n 40").at("realizable"), "1099511627774");
}

TEST_F(CodeCommand, VerifiesACycleThatItWroteAndNamesAFault) {
  const std::string file = output("walk --code ripple --n 40 --csv");
  box_.write("code.csv", file);
  EXPECT_EQ(answer("verify --file code.csv"), answer("verify --code ripple --n 40"));
  EXPECT_EQ(answer("encode --file code.csv --count 77"),
            answer("encode --code ripple --s 1 --t 2 --n 40 --count 77"));
  expect_refusal("info --file code.csv --n 44", "code.csv has n = 40");

  box_.write("code.csv", file.substr(0, file.rfind(",,,")));
  const test::Outcome outcome = box_.lrmsim("code verify --file code.csv --json");
  EXPECT_EQ(outcome.status, 1);
  const json verdict = json::parse(outcome.out);
  EXPECT_EQ(verdict.at("distinct"), true);
  EXPECT_EQ(verdict.at("cyclic"), false);
  EXPECT_EQ(verdict.at("fault_step"), 318);
  EXPECT_EQ(verdict.at("fault_line"), 320);
  expect_refusal("info --file code.csv", "code.csv:320: step 318");
}

TEST_F(CodeCommand, RefusesFlagsThatDoNotFitTheCode) {
  expect_refusal("info --code wave --n 40", "give paper or ripple");
  expect_refusal("info --code ripple --n 40 --t 3", "the ripple code has t = 2");
  expect_refusal("info --code ripple --n 40 --blocks 4", "leave out --blocks");
  expect_refusal("info --code ripple --file x.csv", "keep one");
  expect_refusal("info --file absent.csv", "cannot read absent.csv");
  expect_refusal("encode --code ripple --n 40 --count 320", "319");
  expect_refusal("encode --code ripple --n 40 --count 1 --anchor 0", "leave out --anchor");
  expect_refusal("encode --s 1 --t 2 --n 16 --count 1", "give --anchor");
  expect_refusal("walk --code ripple --n 256 --csv", "more than the 500000 pushes");
  expect_refusal("walk --code ripple --n 40 --csv --steps 3", "leave out --steps");
  expect_refusal("verify --code ripple --n 256", "too long to verify");
}

TEST_F(CodeCommand, CountsStates) {
  EXPECT_EQ(answer("count --s 1 --t 3 --n 14").at("realizable"), "4547088");
}

TEST_F(CodeCommand, EveryExampleInTheHelpRuns) {
  for (const std::string name :
       {"", "info", "demodulate", "encode", "decode", "walk", "verify", "count"}) {
    const std::string help = output(name + " --help");
    const std::string lead = "Example:\n  lrmsim code ";
    ASSERT_THAT(help, HasSubstr(lead + name));
    EXPECT_NE(output(help.substr(help.find(lead) + lead.size())), "");
  }
}

TEST_F(CodeCommand, RefusesBadInputWithTheCure) {
  expect_refusal("", "Usage");
  expect_refusal("wlak", "did you mean walk?");
  expect_refusal("--s 1 info", "the subcommand comes first");
  expect_refusal("info --s 1 --t 2", "--n is missing");
  expect_refusal("info --s 1 --t 2 --n 60", "try n = 49 or n = 64");
  expect_refusal("info --s 2 --t 4 --n 49", "s must divide n; try n = 36 or n = 64");
  expect_refusal("count --s 2 --t 4 --n 49", "s must divide n; try n = 48 or n = 50");
  expect_refusal("info --s 1 --t 2 --n 64 --alphabet deep", "give plain or shallow");
  expect_refusal("info --s 4 --t 4 --n 4 --blocks 2", "leave out the blocks");
  expect_refusal("encode --s 1 --t 2 --n 16 --anchor 8", "from 0 to 7");
  expect_refusal("encode --s 1 --t 2 --n 16 --anchor -1", "--anchor: '-1' is negative");
  expect_refusal("encode --s 1 --t 2 --n 16 --anchor 0 --step 4", "from 0 to 3");
  expect_refusal("walk --s 1 --t 2 --n 16 --anchor 8 --steps 1", "from 0 to 7");
  expect_refusal("demodulate --s 1 --t 2 --n 4 --charges 1,2,2,3", "cells 1 and 2");
  expect_refusal("demodulate --s 1 --t 2 --n 4 --charges 1,2,,3", "cell 2");
  expect_refusal("demodulate --s 1 --t 2 --n 4 --charges 1,2,nan,3", "cell 2");
  expect_refusal("demodulate --s 1 --t 2 --n 4 --charges - </dev/zero", "more than");
  expect_refusal("decode --s 1 --t 2 --n 16 --charges 1,2", "2 charges for n = 16");
  expect_refusal("verify --s 1 --t 2 --n 64", "too long to verify");
  expect_refusal("count --s 1 --t 20 --n 100", "too long");
}

}  // namespace
}  // namespace lrmsim::code_test
