#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <numbers>
#include <set>

#include "sim/workloads/storage/storage_trial.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/reference_channels.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::storage_test {
namespace {

using test::agree;
using test::normal_cdf;
using test::Simulation;

const std::string kIdeal =
    "device: {preset: ideal, program: {step_v: 0.1}}\nworkload: {kind: storage, cells: 4096}\n";
const std::string kWorn =
    "trials: 20\ndevice: {pe_cycles: 10000, program: {step_v: 0.1}}\n"
    "workload: {kind: storage, cells: 16384}\n";
const std::string kThreshold =
    "scheme: {kind: threshold, verify_v: [2.85, 3.55, 4.25], read_v: [2.6, 3.25, 3.95]}\n";
const std::string kLrm = "scheme: {kind: lrm, s: 2, t: 4, n: 64, margin_v: 0.2}\n";
const std::string kRm = "scheme: {kind: rm, n: 5, margin_v: 0.2}\n";
const std::string kSharedRanks = "scheme: {kind: rm, n: 32, cells_per_rank: 8, margin_v: 0.2}\n";
constexpr const char* kBits = "raw_bit_error_rate";

TEST(Storage, QuadratureGivesTheReferenceRates) {
  for (const test::ReferenceChannel& channel : test::reference_channels()) {
    EXPECT_NEAR(test::raw_bit_error_rate(channel) / channel.rate, 1, 0.005) << channel.yaml();
  }
}

TEST(Storage, MatchesTheReferenceRates) {
  for (const test::ReferenceChannel& channel : test::reference_channels()) {
    if (channel.rate < 1e-6) continue;
    const Estimate found =
        Simulation(channel.yaml(), {"trials=1e6", "stop.errors=1000"}).estimate(kBits);
    EXPECT_TRUE(agree(found, channel.rate)) << channel.yaml();
    EXPECT_LT(test::relative_width(found), 0.07);
  }
}

TEST(Storage, StripsGiveEveryCellOfALargeBlockItsNeighbours) {
  // Without noise, a cell's voltage follows from the data, but for the 10% by which gammas differ.
  const StoragePlan plan = test::storage_plan(
      "device: {preset: ideal, program: {step_v: 0.5}, coupling: {model: linear, next_word_line: "
      "0, diagonal: 0.1}}\nscheme: {kind: threshold, verify_v: [2], read_v: [1]}\n"
      "workload: {cells: 200003, word_lines: 7}\n");
  std::vector<int> shown(plan.cells());
  int strips = 0;
  double rise_at_edges = 0;
  double edges = 0;
  for_strips(plan, {1, 0}, [&](StorageTrial& strip) {
    ++strips;
    strip.write();
    std::size_t line_before = plan.lines();
    strip.read([&](const StorageTrial::Line& line) {
      for (std::size_t i = 0; i < line.volts.size(); ++i) ++shown.at(line.first_cell + i);
      const bool starts = std::exchange(line_before, line.index) != line.index;
      if (!starts || line.first_column == 0 || line.index + 2 >= plan.lines()) return;
      // Only a cell with both its diagonal neighbours can rise by 0.4 V.
      rise_at_edges += line.volts[0] - 2 * line.states[0] > 0.3 ? 1 : 0;
      ++edges;
    });
  });
  EXPECT_GT(strips, 5);
  EXPECT_EQ(shown, std::vector(plan.cells(), 1));
  EXPECT_GT(rise_at_edges, 0);
  EXPECT_NEAR(rise_at_edges, edges / 4, 2 * std::sqrt(edges));
}

TEST(Storage, StripsErrAsOneBlockDoes) {
  const auto expect_alike = [](const std::string& yaml, const std::vector<const char*>& metrics) {
    const Simulation large(yaml, {"trials=4", "workload.cells=400000"});
    const Simulation small(yaml, {"trials=16", "workload.cells=100000"});
    for (const char* const metric : metrics) {
      EXPECT_TRUE(agree(large.estimate(metric), small.estimate(metric), 0.1)) << metric;
    }
  };
  expect_alike(kWorn + kThreshold, {kBits, "pulses_per_cell"});
  expect_alike(kWorn + kRm, {kBits, "pulses_per_cell"});
  // Only pulses that are coarser than the levels over-program enough cells to compare.
  expect_alike("device: {program: {step_v: 0.9}}\nworkload: {kind: storage}\n" + kThreshold,
               {"overprogram_rate"});
}

TEST(Storage, IntervalsCoverTheTrueRate) {
  const test::ReferenceChannel channel = test::reference_channels()[2];
  int covered = 0;
  for (int seed = 0; seed < 300; ++seed) {
    const Estimate found = Simulation(channel.yaml(), {fmt::format("seed={}", seed), "trials=4",
                                                       "workload.cells=4096"})
                               .estimate(kBits);
    covered += found.low <= channel.rate && channel.rate <= found.high ? 1 : 0;
  }
  EXPECT_GE(covered, 273);  // True 95% intervals fall short of this once in 1,000.
}

TEST(Storage, TwoRankedCellsFollowTheClosedForm) {
  for (const double noise_v : {0.07, 0.1, 0.2}) {
    const Simulation found(kIdeal + "scheme: {kind: rm, n: 2, margin_v: 0.3}",
                           {fmt::format("device.read.noise_v={}", noise_v)});
    EXPECT_TRUE(agree(found.estimate(kBits), normal_cdf(-0.3 / (noise_v * std::numbers::sqrt2))));
  }
}

TEST(Storage, IdealCellsNeverErr) {
  for (const std::string& scheme : {kLrm, kRm, kSharedRanks}) {
    const Simulation found(kIdeal + scheme, {"trials=3", "device.erase.sigma_v=0.5"});
    EXPECT_EQ(found[kBits], 0) << scheme;
    EXPECT_GT(found.estimate(kBits).high, 0) << scheme;
    EXPECT_EQ(found["overprogram_rate"], 0) << scheme;
  }
}

TEST(Storage, CountsBitsPulsesAndComparisons) {
  const Simulation rm(kIdeal + kRm, {"trials=2"});
  EXPECT_NEAR(rm["bits_per_cell"], std::log2(120) / 5, 1e-12);
  EXPECT_EQ(rm["comparisons_per_read"], 10);
  EXPECT_NEAR(rm["pulses_per_cell"], (0 + 2 + 4 + 6 + 8) / 5.0, 1e-12);
  EXPECT_NEAR(rm["voltage_window_v"], 0.8, 1e-5);

  const Simulation shared(kIdeal + kSharedRanks, {"trials=2"});
  EXPECT_NEAR(shared["bits_per_cell"],
              (std::lgamma(33) - 4 * std::lgamma(9)) / std::numbers::ln2 / 32, 1e-9);

  // A block of 8 cells has 5 information digits, each one comparison.
  const Simulation lrm(kIdeal + "scheme: {kind: lrm, n: 64}", {"trials=2"});
  EXPECT_NEAR(lrm["bits_per_cell"], 5.0 / 8, 1e-12);
  EXPECT_EQ(lrm["comparisons_per_read"], 40);
}

TEST(Storage, CoarsePulsesOverprogramThresholdsButNotRanks) {
  // Two pulses take level 1 to 1.2 V, past level 2's 1.1 V. That is one level of four.
  const std::vector<std::string> coarse{"device.program.step_v=0.6"};
  const Simulation levels(
      kIdeal + "scheme: {kind: threshold, verify_v: [1, 1.1, 2], read_v: [0.5, 1.05, 1.5]}",
      coarse);
  EXPECT_TRUE(agree(levels.estimate("overprogram_rate"), 0.25));
  EXPECT_TRUE(agree(levels.estimate(kBits), 0.125));
  EXPECT_EQ(Simulation(kIdeal + kRm, coarse)["overprogram_rate"], 0);
}

TEST(Storage, DriftCommonToAllCellsHarmsOnlyFixedThresholds) {
  const test::Sandbox box;
  box.write("drift.csv", "pe_cycles,age,low,high\n0,0 s,0,4.5\n0,1 y,-0.4,4.1\n");
  const auto errors = [&](const std::string& scheme, const char* age) {
    return Simulation(kIdeal + scheme,
                      {"trials=5", "device.read.noise_v=0.1", fmt::format("workload.age={}", age),
                       fmt::format("device.retention={{model: table, file: {}, volts_per_unit: 1}}",
                                   box.path("drift.csv").string())})[kBits];
  };
  EXPECT_GT(errors(kThreshold, "1 y"), 50 * errors(kThreshold, "0 s"));
  for (const std::string& scheme : {kLrm, kRm, kSharedRanks}) {
    EXPECT_GT(errors(scheme, "0 s"), 0.001);
    EXPECT_EQ(errors(scheme, "1 y"), errors(scheme, "0 s")) << scheme;
  }
}

TEST(Storage, BakesEqualAYear) {
  const Estimate year = Simulation(kWorn + kThreshold, {"workload.age=1 y"}).estimate(kBits);
  const auto baked = [&](const char* phases) {
    return Simulation(kWorn + kThreshold, {fmt::format("workload.phases={}", phases)})
        .estimate(kBits);
  };
  EXPECT_TRUE(agree(year, baked("[{duration: 97.65 h, temperature_c: 60}]")));
  EXPECT_TRUE(agree(year, baked("[{duration: 11.16 h, temperature_c: 80}]")));
  EXPECT_TRUE(agree(year, baked("[{duration: 1.61 h, temperature_c: 100}]")));
  EXPECT_TRUE(agree(year, baked("[{duration: 5.58 h, temperature_c: 80}, {duration: 0.5 y}]")));
  EXPECT_LT(baked("[{duration: 5.58 h, temperature_c: 80}]").high, year.low);
}

TEST(Storage, ReadsOfAPhaseDisturb) {
  const auto after = [&](const char* reads) {
    return Simulation(kWorn + kThreshold,
                      {"device.read_disturb.model=tunnelling",
                       fmt::format("workload.phases=[{{duration: 1 s, reads: {}}}]", reads)})
        .estimate(kBits);
  };
  EXPECT_GT(after("1e6").low, 2 * after("0").high);
}

/// The least rate that moving any one threshold can give, over the rate with these.
double room_for_improvement(test::Channel channel) {
  const double rate = test::raw_bit_error_rate(channel);
  double least = rate;
  for (double& threshold : channel.read_v) {
    const double kept = threshold;
    for (const double shift : {-0.03, -0.01, 0.01, 0.03}) {
      threshold = kept + shift;
      least = std::min(least, test::raw_bit_error_rate(channel));
    }
    threshold = kept;
  }
  return least / rate;
}

TEST(Storage, OptimalThresholdsAreWithinTwoPercentOfTheBest) {
  test::ReferenceChannel channel = test::reference_channels()[2];
  const Simulation found(channel.yaml(), {"scheme.read_v=optimal"});
  for (std::size_t i = 0; i < 3; ++i) {
    channel.read_v[i] = found[fmt::format("read_threshold_{}_v", i + 1)];
  }
  EXPECT_TRUE(agree(found.estimate(kBits), test::raw_bit_error_rate(channel)));
  EXPECT_GT(room_for_improvement(channel), 0.98);
}

TEST(Storage, SaysWhatASchemeThatDoesNotFitNeeds) {
  const Simulation found(kIdeal + kRm, {"device.program.max_v=0.7"});
  EXPECT_EQ(found.findings().status, "does_not_fit");
  EXPECT_DOUBLE_EQ(found["voltage_needed_v"], 0.8);
  EXPECT_EQ(Simulation(kIdeal + kRm, {"device.program.max_v=0.8"}).findings().status, "ok");
}

/// One trial's raw voltages and its results, as files.
class RawVoltages : public testing::Test {
 protected:
  void run(const std::string& scheme, std::size_t word_size) {
    box_.write("study.yaml", kWorn + scheme);
    ASSERT_EQ(box_.lrmsim("run study.yaml --out . --overwrite --set trials=1 --set "
                          "workload.raw_voltage_trials=1 --set device.read.noise_v=0.07")
                  .status,
              0);
    for (const test::Row& row : test::read_rows(box_.path("voltages.csv"))) {
      if (std::stoul(row.at("cell")) % word_size == 0) words_.emplace_back();
      words_.back().push_back({std::stoi(row.at("state")), std::stod(row.at("voltage_v"))});
    }
  }

  double events(const std::string& metric) const {
    for (const test::Row& row : test::read_rows(box_.path("results.csv"))) {
      if (row.at("metric") == metric) return std::stod(row.at("events"));
    }
    return -1;
  }

  struct Cell {
    int state;
    double volts;
  };
  test::Sandbox box_;
  std::vector<std::vector<Cell>> words_;
};

TEST_F(RawVoltages, GiveTheErrorsOfThresholds) {
  run(kThreshold, 1);
  constexpr std::array kGray{0U, 1U, 3U, 2U};
  double bits = 0;
  for (const std::vector<Cell>& word : words_) {
    const double v = word[0].volts;
    const std::size_t level = v > 3.95 ? 3 : v > 3.25 ? 2 : v > 2.6 ? 1 : 0;
    bits += std::popcount(kGray[level] ^ kGray[static_cast<std::size_t>(word[0].state)]);
  }
  EXPECT_GT(bits, 20);
  EXPECT_EQ(events(kBits), bits);

  double counted = 0;
  for (const test::Row& row : test::read_rows(box_.path("histogram.csv"))) {
    counted += std::stod(row.at("count"));
  }
  EXPECT_EQ(counted, 16384);
}

TEST_F(RawVoltages, GiveTheErrorsOfPermutations) {
  run(kRm, 5);
  double wrong = 0;
  std::set<int> permutations;
  for (std::vector<Cell>& word : words_) {
    int name = 0;
    for (const Cell& cell : word) name = 5 * name + cell.state;
    permutations.insert(name);
    std::ranges::sort(word, {}, &Cell::volts);
    wrong += std::ranges::is_sorted(word, {}, &Cell::state) ? 0 : 1;
  }
  EXPECT_EQ(permutations.size(), 120);
  EXPECT_GT(wrong, 20);
  EXPECT_EQ(events("word_error_rate"), wrong);
}

TEST_F(RawVoltages, GiveTheErrorsOfLocalRanks) {
  run("scheme: {kind: lrm, n: 64, margin_v: 0.2}", 8);
  double bits = 0;
  std::set<int> patterns;
  for (const std::vector<Cell>& block : words_) {
    int pattern = 0;
    for (std::size_t i = 0; i < 5; ++i) {
      const bool written = block[i].state > block[i + 1].state;
      pattern = 2 * pattern + (written ? 1 : 0);
      bits += written != (block[i].volts > block[i + 1].volts) ? 1 : 0;
    }
    patterns.insert(pattern);
  }
  EXPECT_EQ(patterns.size(), 32);
  EXPECT_GT(bits, 20);
  EXPECT_EQ(events(kBits), bits);
}

TEST(Storage, RawVoltagesShowWhatALadderCompared) {
  for (const std::string ladder : {"even, step_v: 0.5", "retry, step_v: 0.1, settings: 3"}) {
    const Simulation run(
        "trials: 1\ndevice: {erase: {sigma_v: 0.3}, program: {step_v: 0.05}, levels: "
        "{verify_v: [2], read_v: [1.5]}, ladder: {model: " +
        ladder +
        "}}\nscheme: {kind: rm, n: 2, margin_v: 0.15}\n"
        "workload: {kind: storage, cells: 2000, raw_voltage_trials: 1}");
    const std::vector<test::Record> rows = run.table("voltages");
    double wrong = 0;
    for (std::size_t i = 0; i < rows.size(); i += 2) {
      const bool falls = rows[i]["compared_v"] > rows[i + 1]["compared_v"];
      wrong += falls != (rows[i]["state"] > rows[i + 1]["state"]) ? 1 : 0;
      if (rows[i]["voltage_v"] > 1.4) {
        EXPECT_LE(rows[i]["compared_v"], rows[i]["voltage_v"]);
      }
    }
    EXPECT_GT(wrong, 50);
    EXPECT_EQ(wrong, run.events("word_error_rate"));
  }
}

TEST(Storage, ACellReadsAsHavingReachedTheVoltageThatItVerifiedAt) {
  const Simulation found(
      "trials: 2\ndevice: {preset: ideal}\nworkload: {kind: storage, cells: 256}\n"
      "scheme: {kind: threshold, verify_v: [1, 2, 3], read_v: [1, 2, 3]}\n");
  EXPECT_EQ(found.events(kBits), 0);
}

TEST(Storage, RefusesAMarginThatRoundingWouldSwallow) {
  const auto high_cells = [](const std::string& scheme, const std::string& margin) {
    return Simulation(kIdeal + scheme,
                      {"trials=2", "device.erase.mean_v=900", "scheme.margin_v=" + margin});
  };
  for (const std::string& scheme : {kLrm, kRm}) {
    EXPECT_TRUE(test::refuses([&] { high_cells(scheme, "0.0005"); }, {"margin_v to 0.002 V"}));
    EXPECT_EQ(high_cells(scheme, "0.002").events(kBits), 0);
  }
}

}  // namespace
}  // namespace lrmsim::storage_test
