#include "sim/workloads/counter/operation_trace.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>

#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::operation_trace_test {
namespace {

using namespace std::chrono_literals;
using testing::ElementsAre;
using testing::HasSubstr;
using Kind = Request::Kind;

OperationTrace read(const std::string& text) {
  return read_operation_trace(CsvTable("t.csv", text, std::vector<std::string>{"operation"}));
}

TEST(OperationTrace, ReadsEveryOperation) {
  const OperationTrace trace =
      read(read_text(source_path("tests/fuzz/seeds/trace/all_operations.csv")));
  EXPECT_EQ(trace.increments, 1221);
  EXPECT_TRUE(trace.power_losses == std::vector<Duration>{40 * 24h});
  ASSERT_GE(trace.requests.size(), 6);
  EXPECT_EQ(trace.requests[1].kind, Kind::kRead);
  EXPECT_TRUE(trace.requests[1].time == 90min);
  EXPECT_EQ(trace.requests[1].count, 3);
  EXPECT_EQ(trace.requests[2].kind, Kind::kTemperature);
  EXPECT_EQ(trace.requests[2].temperature_c, 55.5);
  EXPECT_EQ(trace.requests[4].kind, Kind::kBake);
  EXPECT_TRUE(trace.requests[4].duration == 30 * 24h);
  EXPECT_EQ(trace.requests[4].temperature_c, 85);
}

TEST(OperationTrace, ReadsWhatSpreadsheetsAndDataFramesSave) {
  for (const std::string& text :
       {std::string("\xEF\xBB\xBFLog\r\nTime S;Operation;Count;Remarks\r\n0,5;INCREMENT;2;a\r\n"
                    ";;;\r\n7,25;Power loss;;\r\n"),
        std::string(",operation,count,time_s\n0,increment,2.0,0.5\n1,power-loss,,7.25\n"),
        "\xFF\xFE" + utf16("time\toperation\tcount\n500ms\tincrement\t2\n7.25 s\tpower_loss\n")}) {
    const OperationTrace trace = read(text);
    EXPECT_EQ(trace.increments, 2);
    EXPECT_TRUE(trace.requests.at(0).time == 500ms);
    EXPECT_TRUE(trace.power_losses == std::vector<Duration>{7250ms});
  }
}

TEST(OperationTrace, RefusesWithLineColumnAndCure) {
  const std::string top = "time,operation,count,duration,temperature_c\n0 s,increment\n";
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {top + "5,read", "t.csv:3: column 'time': '5' is not a duration"},
           {top + "1 h,raed", "did you mean read?"},
           {top + "2 h,read\n1 h,read", "t.csv:4: column 'time': the row before ends later"},
           {top + "1 h,bake,,2 h\n2 h,power_loss", "ends later, at 3 h"},
           {top + "1 h,bake", "needs a duration"},
           {top + "1 h,temperature", "needs a temperature_c"},
           {top + "1 h,temperature,,,900", "'temperature_c': out of range"},
           {top + "1 h,read,0", "'count': out of range"},
           {top + "1 h,read,1.5", "give a whole number"},
           {top + "1 h,increment,,,85", "'temperature_c': this operation takes none"},
           {top + "1 h,power_loss,2", "'count': this operation takes none"},
           {"time,operation\n1 h,read", "no increment"},
           {"time,operation,cuont\n1 h,increment,2", "did you mean count?"},
           {"time,,operation\n1 h,2,increment", "a value under no heading"},
           {"time,time_s,operation\n1 h,1,increment", "give either"},
           {"time_s,operation\n1700000000,increment", "Unix time"}}) {
    const std::string& bytes = text;
    EXPECT_TRUE(refuses([&] { read(bytes); }, {message})) << text;
  }
}

class TracedCounter : public testing::Test {
 protected:
  TracedCounter() {
    box_.write("study.yaml",
               "trials: 3\ndevice: {pe_cycles: 3000, coupling: {model: none}}\n"
               "scheme: {kind: lrm, n: 16}\nworkload: {kind: counter}\n");
  }

  std::string results(const std::string& flags) const {
    std::filesystem::remove_all(box_.path("out"));
    const Outcome outcome = box_.lrmsim("run study.yaml --out out " + flags);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return box_.read("out/results.csv");
  }

  Sandbox box_;
};

TEST_F(TracedCounter, GivesTheResultsOfTheKeysThatItSpellsOut) {
  std::string rows = "time,operation,count,duration,temperature_c\n";
  for (int hour = 1; hour <= 60; ++hour) rows += std::to_string(hour) + " h,increment,2\n";
  box_.write("t.csv", rows + "60 h,bake,,1 d,85\n");
  EXPECT_EQ(results("--set workload.trace=t.csv"),
            results("--set 'workload={kind: counter, increments: 120, burst_size: 2, "
                    "bake: {every: 120, duration: 1 d, temperature_c: 85}}'"));
}

TEST_F(TracedCounter, DoesEachOperationAtItsTime) {
  box_.write("t.csv",
             "time_s,operation,count,duration\n10,increment,2\n20,read\n30,power_loss\n"
             "40,bake,,5 s\n50,increment\n60,power_loss\n");
  const Outcome outcome = box_.lrmsim(
      "trace study.yaml --point 0 --trial 0 --set workload.trace=t.csv "
      "--set workload.reads_per_increment=0");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  std::vector<std::string> seen;
  std::istringstream lines(outcome.out);
  for (std::string line; std::getline(lines, line);) {
    const auto event = nlohmann::json::parse(line);
    const std::string name = event.at("event");
    if (name != "increment" && name != "read" && name != "power_loss" && name != "bake") continue;
    seen.push_back(name + " " + std::to_string(event.at("time_s").get<int>()));
  }
  EXPECT_THAT(seen, ElementsAre("increment 10", "increment 10", "read 20", "power_loss 30",
                                "bake 45", "increment 50", "power_loss 60"));
}

TEST_F(TracedCounter, RefusesTheKeysThatItReplaces) {
  box_.write("t.csv", "time,operation\n1 h,increment\n2 h,power_loss\n");
  for (const std::string key : {"workload.interval", "workload.power_loss.every"}) {
    const Outcome outcome =
        box_.lrmsim("run study.yaml --out out --set workload.trace=t.csv --set " + key + "=1h");
    EXPECT_EQ(outcome.status, 2);
    EXPECT_THAT(outcome.err, HasSubstr("workload.trace"));
  }
}

}  // namespace
}  // namespace lrmsim::test::operation_trace_test
