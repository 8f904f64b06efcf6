#include <gtest/gtest.h>

#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::configuration_test {
namespace {

TEST(KeysCommand, TheGeneratedPagesAreCurrent) {
  const Sandbox box;
  EXPECT_TRUE(box.lrmsim("keys").out == read_text(source_path("docs/keys.md")))
      << "docs/keys.md is stale; run scripts/update-keys";
  EXPECT_TRUE(box.lrmsim("keys --metrics").out == read_text(source_path("docs/metrics.md")))
      << "docs/metrics.md is stale; run scripts/update-keys";
  EXPECT_TRUE(box.lrmsim("keys --schema").out == read_text(source_path("docs/schema.json")))
      << "docs/schema.json is stale; run scripts/update-keys";
}

TEST(InitCommand, WritesStartersThatRun) {
  const Sandbox box;
  const Outcome outcome = box.shell(
      "set -e; lrmsim init; lrmsim init data.yaml --workload storage\n"
      "lrmsim run study.yaml --set trials=2 --out counter --quiet\n"
      "lrmsim run data.yaml --set trials=2 --out storage --quiet");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_NE(box.read("counter/results.csv").find("misread_rate"), std::string::npos);
  EXPECT_NE(box.read("storage/results.csv").find("raw_bit_error_rate"), std::string::npos);
  EXPECT_EQ(box.read("counter/results.csv").find("does_not_fit"), std::string::npos);
}

TEST(InitCommand, NeverOverwrites) {
  const Sandbox box;
  box.write("study.yaml", "mine");
  EXPECT_EQ(box.lrmsim("init").status, 2);
  EXPECT_EQ(box.read("study.yaml"), "mine");
  EXPECT_EQ(box.lrmsim("init new.yaml --workload oven").status, 2);
  EXPECT_FALSE(std::filesystem::exists(box.path("new.yaml")));
}

const std::string kStudy =
    "trials: 10\nscheme: {kind: rm, n: 4}\nworkload: {kind: storage, cells: 1000, age: 1 h}\n"
    "sweep: {device.read.noise_v: [0.1, 0.2]}\n";

TEST(Configuration, AnotherSpellingAndTheFilledFileGiveTheSameResults) {
  const Sandbox box;
  box.write("clean.yaml", kStudy);
  box.write(
      "windows.yaml",
      "\xFF\xFE" + utf16("# 25 \xB0"
                         "C\r\n---\r\ntrials: 010\r\nscheme: {<<: {kind: RM}, n: 4}\r\n"
                         "workload: {kind: Storage, cells: 1_000, age: 60min}\r\n"
                         "sweep: {device.read.noise_v: {from: 1e-1, to: .2, points: 2}}\r\n"));
  const Outcome outcome = box.shell(
      "set -e; lrmsim run clean.yaml --out a; lrmsim run windows.yaml --out b\n"
      "lrmsim run b/config.yaml --out c");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_EQ(box.read("b/results.csv"), box.read("a/results.csv"));
  EXPECT_EQ(box.read("c/results.csv"), box.read("a/results.csv"));
}

TEST(Configuration, BadInputExitsWithTwoAndWritesNothing) {
  const Sandbox box;
  box.write("typo.yaml", kStudy + "device: {pe_cycle: 1}\n");
  box.write("huge.yaml", "");
  std::filesystem::resize_file(box.path("huge.yaml"), std::uintmax_t{1} << 28);
  for (const auto& [file, message] : {std::pair{"typo.yaml", "typo.yaml:5: device.pe_cycle"},
                                      {"huge.yaml", "over 1 MiB"},
                                      {"absent.yaml", "cannot read absent.yaml"},
                                      {".", "cannot read ."}}) {
    const Outcome outcome = box.lrmsim(std::string("run --out out ") + file);
    EXPECT_EQ(outcome.status, 2) << file;
    EXPECT_NE(outcome.err.find(message), std::string::npos) << outcome.err;
    EXPECT_FALSE(std::filesystem::exists(box.path("out")));
  }
}

}  // namespace
}  // namespace lrmsim::test::configuration_test
