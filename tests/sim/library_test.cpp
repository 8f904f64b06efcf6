#include <gmock/gmock.h>

#include <cmath>

#include "sim/library/lrmsim/code.hpp"
#include "sim/library/lrmsim/device.hpp"
#include "sim/library/lrmsim/job.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::library_test {
namespace {

using namespace std::chrono_literals;
using testing::DoubleNear;
using testing::Pointwise;

auto refuses_with(const std::string& text) {
  return testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(text));
}

TEST(Library, CodeFollowsTheReferenceWalk) {
  const Code code(1, 2, 16);
  const auto rows = test::read_rows(test::source_path("tests/data/walk_1_2_16.csv"));
  const std::vector<Code::Move> moves = code.walk({}, rows.size());
  ASSERT_EQ(moves.size(), rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const std::vector<std::uint32_t> levels = code.encode(moves[i].from);
    const Code::Position found = code.decode({levels.begin(), levels.end()}).value();
    EXPECT_EQ(found.anchor, rows[i].at("anchor"));
    EXPECT_EQ(std::to_string(found.step), rows[i].at("step"));
    EXPECT_EQ(std::to_string(moves[i].push), rows[i].at("push"));
  }
  EXPECT_FALSE(code.decode({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}));
  EXPECT_NE(Code(1, 2, 16, 4, Code::Alphabet::kShallow).encode({}), code.encode({}));
  EXPECT_EQ(Code(5, 5, 5).anchors(), "120");
}

TEST(Library, RippleCodeCountsItsPushes) {
  const Code code = Code::ripple(40);
  EXPECT_EQ(code.states(), "320");
  std::size_t count = 0;
  for (const Code::Move& move : code.walk({}, 320)) {
    const std::vector<std::uint32_t> levels = code.encode(code.position_of(std::to_string(count)));
    EXPECT_EQ(code.count(move.from), std::to_string(count++));
    EXPECT_EQ(code.count(code.decode({levels.begin(), levels.end()}).value()),
              code.count(move.from));
  }
  EXPECT_THAT([] { Code::ripple(42); }, refuses_with("multiple of 4"));
  EXPECT_THAT([] { Code(1, 2, 16).count({}); }, refuses_with("Code::ripple"));
}

TEST(Library, DeviceProgramsInWholePulsesUpToItsCeiling) {
  Device device(4, "ideal", {"program.step_v=0.5", " program.max_v = 3"});
  EXPECT_EQ(device.program(1, {0.7, 2}), 2 + 4);
  device.program(2, {1, 9});
  EXPECT_THAT(device.read(), Pointwise(DoubleNear(1e-5), {0.0, 1.0, 2.0, 3.0}));
  device.erase();
  EXPECT_THAT(device.voltages(), testing::Each(0));
}

TEST(Library, DeviceAgesFasterWhenHotAndRepeatsItself) {
  const auto written = [](std::uint64_t seed) {
    Device device(8, "mlc-pan2011", {"pe_cycles=1e4"}, seed);
    device.program(0, std::vector(8, 4.0));
    return device;
  };
  EXPECT_EQ(written(1).read(), written(1).read());
  EXPECT_NE(written(1).read(), written(2).read());
  Device cool = written(1);
  Device hot = cool;
  hot.set_temperature(85);
  cool.wait(1000h);
  hot.wait(1000h);
  EXPECT_LT(cool.voltages()[0], written(1).voltages()[0]);
  EXPECT_LT(hot.voltages()[0], cool.voltages()[0]);
}

TEST(Library, JobWritesWhatTheProgramWrites) {
  const test::Sandbox box;
  box.write("study.yaml",
            "{scheme: {kind: lrm, n: 16}, workload: {kind: counter, increments: 50}}");
  const test::Outcome outcome = box.lrmsim("run study.yaml --set trials=3 --out program");
  Job job(box.path("study.yaml"));
  job.set("trials=3");
  EXPECT_THAT(outcome.out, testing::StartsWith(job.run(box.path("library")).value_or("cancelled")));
  EXPECT_EQ(box.read("library/results.csv"), box.read("program/results.csv"));
  EXPECT_THAT([&] { job.run(box.path("library")); }, refuses_with("an earlier run"));
}

TEST(Library, CancelledJobLeavesPartialResults) {
  const test::Sandbox box;
  Job job("text",
          "{trials: 1e9, device: {preset: tlc-3d-li2021}, scheme: {kind: threshold}, workload: "
          "{kind: storage}}");
  job.set_threads(1);
  job.on_progress([](double done, const std::string&) { return done == 0; });
  EXPECT_FALSE(job.run(box.path("out")));
  EXPECT_THAT(box.read("out/results.csv"), testing::HasSubstr(",partial\n"));
}

TEST(Library, RefusesBadArguments) {
  EXPECT_THAT([] { Code(1, 2, 60); }, refuses_with("n = 64"));
  EXPECT_THAT([] { Code(1, 2, 16).encode({"x", 0}); }, refuses_with("not a number"));
  EXPECT_THAT([] { Code(2, 2, 2).decode({1, 1}); }, refuses_with("tied"));
  EXPECT_THAT([] { Device(0, "ideal"); }, refuses_with("from 1"));
  EXPECT_THAT([] { Device(1, "perfect"); }, refuses_with("ideal"));
  EXPECT_THAT([] { Device(1, "ideal", {"pe_cycle=1"}); }, refuses_with("pe_cycles"));
  EXPECT_THAT([] { Device(1, "ideal", {"pe_cycles"}); }, refuses_with("KEY=VALUE"));
  Device device(4, "ideal");
  EXPECT_THAT([&] { device.program(3, {1, 1}); }, refuses_with("past the last cell"));
  EXPECT_THAT([&] { device.program(0, {std::nan("")}); }, refuses_with("a target"));
  EXPECT_THAT([&] { device.wait(-1s); }, refuses_with("the time"));
  EXPECT_THAT([&] { device.set_temperature(-300); }, refuses_with("the temperature"));
}

}  // namespace
}  // namespace lrmsim::library_test
