// A tally whose levels are placed, and whose thresholds follow reference cells.
#include <gmock/gmock.h>

#include "sim/config/study.hpp"
#include "sim/schemes/tally_levels.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/input.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::tally_test {
namespace {

TEST(PlacedTally, SpacesEqualNoiseEvenlyUpToTheCeiling) {
  const DeviceSettings device =
      device_from("preset: ideal, program: {max_v: 6}, read: {noise_v: 0.1}");
  const TallyLevels placed = place_levels(device, {0, kYear}, 6, {});
  for (std::size_t i = 0; i < 6; ++i) {
    EXPECT_NEAR(placed.verify_v[i], static_cast<double>(i + 1), 0.01);
    EXPECT_NEAR(placed.read_v[i], static_cast<double>(i) + 0.5, 0.02);
  }
}

TEST(PlacedTally, LeavesEqualRoomFromAFreshLevelToTheAgedOneAboveIt) {
  // Every cell loses a tenth of its voltage in the year: 0.1 / ln(1 + 8760).
  const DeviceSettings device = device_from(
      "preset: ideal, program: {max_v: 6}, read: {noise_v: 0.05}, retention: {model: drift, t0: 1 "
      "h, "
      "time_exponent: 0, drift: 0.011016, neutral_v: 0, at_v: [0], spread_v: [0]}");
  const TallyLevels placed = place_levels(device, {0, kYear}, 4, {});
  for (std::size_t i = 1; i < 4; ++i) {
    EXPECT_NEAR(0.9 * placed.verify_v[i] - placed.verify_v[i - 1], 0.9 * placed.verify_v[0], 0.02);
    EXPECT_NEAR(placed.read_v[i], (0.9 * placed.verify_v[i] + placed.verify_v[i - 1]) / 2, 0.02);
  }
  EXPECT_EQ(placed.verify_v.back(), 6);
}

TEST(PlacedTally, StandsABakeAndWithReferencesStillReadsRightWhenFresh) {
  const std::string study =
      "trials: 40\ndevice: {pe_cycles: 3000, program: {step_v: 0.05}, read: {noise_v: 0.01}}\n"
      "scheme: {kind: tally, n: 64, levels: 13}\n"
      "workload: {kind: counter, increments: 1600, start: random, bake: {every: 797, duration: 1 "
      "y}}";
  const Simulation even(study);
  const Simulation placed(study, {"scheme.placed_for.age=1 y"});
  const Simulation following(study, {"scheme.placed_for.age=1 y", "scheme.reference_cells=4"});
  for (const Simulation* const run : {&placed, &following}) {
    EXPECT_LT(run->estimate("bake_error_rate").high, even.estimate("bake_error_rate").low);
  }
  EXPECT_LT(following.estimate("misread_rate").high, placed.estimate("misread_rate").low);
}

TEST(PlacedTally, DoesNoWorseThanEvenLevelsUnderCoarsePulsesAndHeavyNoise) {
  for (const std::string levels : {"2", "3", "4"}) {
    const std::string study =
        "trials: 30\ndevice: {pe_cycles: 3000, read: {noise_v: 0.01},\n"
        "  program: {step_v: 0.4, step_sigma_v: 0.2, verify: noisy}}\n"
        "workload: {kind: counter, increments: 4000}\nscheme: {kind: tally, n: 256, levels: " +
        levels + "}";
    const Estimate even = Simulation(study).estimate("misread_rate");
    const Simulation placed(study, {"scheme.placed_for.age=1 d"});
    EXPECT_LE(placed["misread_rate"], even.high) << levels;
    EXPECT_EQ(placed.findings().note, "");
  }
}

TEST(PlacedTally, SaysWhenEvenLevelsDoBetter) {
  // The levels are placed for far more wear and time than the cells meet.
  const Simulation run(
      "trials: 20\ndevice: {program: {step_v: 0.05}, read: {noise_v: 0.05}}\n"
      "scheme: {kind: tally, n: 32, levels: 8, placed_for: {age: 10 y, cycles: 20000}}\n"
      "workload: {kind: counter, increments: 1000}");
  EXPECT_THAT(run.findings().note,
              testing::HasSubstr("misread_rate is lower without scheme.placed_for"));
}

TEST(PlacedTally, PaysForItsReferencesAndCountsRightThroughEveryErase) {
  const std::string study =
      "trials: 3\ndevice: {preset: ideal, program: {max_v: 6}}\ncontroller: {mode: memoryless, "
      "repair: true}\n"
      "scheme: {kind: tally, n: 16, levels: 4, base_cells: 6, reference_cells: 3, placed_for: "
      "{age: 1 y}}\n"
      "workload: {kind: counter, increments: 220}";
  const Simulation run(study);
  EXPECT_EQ(run["increments_per_erase"], (16 - 6 - 3) * 3 + 1);
  EXPECT_EQ(run["misread_rate"], 0);
  EXPECT_EQ(Simulation(study, {"workload.start=random"})["wrong_count_rate"], 0);
  const auto refuses_setting = [&](const std::string& setting, std::string_view cure) {
    return refuses([&] { parse_study(study, "study.yaml", std::array{setting}); }, {cure});
  };
  EXPECT_TRUE(refuses_setting("scheme.reference_cells=10", "fewer than 10"));
  EXPECT_TRUE(refuses_setting("scheme.placed_for.age=none", "give scheme.placed_for.age"));
  EXPECT_TRUE(refuses_setting("scheme.read_v=[1, 2, 3]", "nothing to place"));
}

}  // namespace
}  // namespace lrmsim::test::tally_test
