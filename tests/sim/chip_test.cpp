// Pages, ladders, presets and quadrature: what a measured chip adds to a study.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>
#include <sstream>

#include "models/presets.hpp"
#include "sim/config/study.hpp"
#include "sim/workloads/workload.hpp"
#include "tests/support/channel_theory.hpp"
#include "tests/support/input.hpp"
#include "tests/support/program.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::chip_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

std::string on_chip(const std::string& preset, const std::string& scheme = "kind: threshold") {
  return fmt::format(
      "trials: 8\ndevice: {{preset: {}, pe_cycles: 1000}}\nscheme: {{{}}}\n"
      "workload: {{kind: storage, age: 1 y}}\n",
      preset, scheme);
}

TEST(Presets, TheDefaultOneHoldsTheKeysOwnDefaults) {
  const Sandbox box;
  box.write("bare.yaml", "device: {}\n");
  const auto mechanisms = [&](const std::string& device) {
    const std::string filled =
        parse_study("device: " + device + "\nscheme: {kind: rm, n: 4}\nworkload: {kind: storage}\n",
                    box.path("study.yaml"), {})
            .filled_yaml;
    const std::size_t from = filled.find("pe_cycles");
    return filled.substr(from, filled.find("\nscheme:") - from);
  };
  EXPECT_THAT(mechanisms("{preset: mlc-pan2011}"), HasSubstr("next_word_line"));
  EXPECT_EQ(mechanisms("{preset: mlc-pan2011}"), mechanisms("{file: bare.yaml}"));
}

const std::string kSharedRanks = "kind: rm, n: 256, cells_per_rank: 64, write: levels";

Figures integrated(const std::string& yaml, const std::vector<std::string>& overrides = {}) {
  return parse_study(yaml, "study.yaml", overrides)
      .points[0]
      .point.workload->integrate(true)
      .value();
}

std::string threshold(std::size_t number) { return fmt::format("threshold_{}_error_rate", number); }

TEST(Pages, AreRecountedFromTheRawVoltagesByTheirThresholds) {
  using Pages = std::vector<std::vector<std::size_t>>;
  for (const auto& [mapping, pages] : {std::pair{"2-3-2", Pages{{1, 5}, {2, 4, 6}, {3, 7}}},
                                       {"reflected", Pages{{4}, {2, 6}, {1, 3, 5, 7}}}}) {
    // So noisy that cells cross several thresholds.
    const Simulation run(
        "trials: 1\ndevice: {preset: ideal, read: {noise_v: 0.9}}\n"
        "scheme: {kind: threshold, verify_v: [1, 2, 3, 4, 5, 6, 7], read_v: [0.5, 1.5, 2.5, 3.5, "
        "4.5, 5.5, 6.5]}\n"
        "workload: {kind: storage, cells: 4000, raw_voltage_trials: 1}",
        {std::string("device.levels.pages=") + mapping});
    std::map<std::string, double> counts;
    for (const Record& cell : run.table("voltages")) {
      bool any = false;
      for (std::size_t page = 0; page < pages.size(); ++page) {
        bool flipped = false;
        for (const std::size_t number : pages[page]) {
          const double volts = static_cast<double>(number) - 0.5;
          if ((cell["voltage_v"] > volts) == (cell["state"] > volts)) continue;
          counts[threshold(number)] += 1;
          flipped = !flipped;
          any = true;
        }
        counts[fmt::format("page_{}_error_rate", page + 1)] += flipped ? 1 : 0;
        counts["raw_bit_error_rate"] += flipped ? 1 : 0;
      }
      counts["cell_error_rate"] += any ? 1 : 0;
    }
    EXPECT_EQ(counts.size(), 12);
    for (const auto& [name, count] : counts) EXPECT_EQ(run.events(name), count) << name;
    EXPECT_TRUE(agree(run.estimate("state_3_mean_v"), 3));
    EXPECT_TRUE(agree(run.estimate("state_7_sigma_v"), 0.9));
  }
}

TEST(Pages, OfSixteenLevelsHaveOneTwoFourAndEightThresholds) {
  Levels levels{std::vector<double>(15), {}};
  EXPECT_THAT(levels.page_of_thresholds(),
              ElementsAre(3, 2, 3, 1, 3, 2, 3, 0, 3, 2, 3, 1, 3, 2, 3));
}

TEST(Ladder, TiesGoToTheLeftCellAsTheLower) {
  // Both cells lie between the same two rungs, so every pair reads as rising.
  const std::string coarse =
      "trials: 4\ndevice: {preset: ideal, program: {max_v: 8}, ladder: {model: even, step_v: 4}}\n";
  const Simulation pairs(coarse +
                         "scheme: {kind: rm, n: 2, margin_v: 1}\nworkload: {kind: storage, cells: "
                         "2000, raw_voltage_trials: 4}");
  double falling = 0;
  for (const Record& cell : pairs.table("voltages"))
    falling += std::fmod(cell["cell"], 2) == 0 ? cell["state"] : 0;
  EXPECT_EQ(pairs.events("word_error_rate"), falling);
  EXPECT_EQ(pairs.events("cell_error_rate"), 2 * falling);
  EXPECT_EQ(pairs["sensings_per_read"], 2);
  EXPECT_EQ(pairs["overprogram_rate"], 0);
}

TEST(Ladder, SpoilsEveryRankSchemeOnlyOnceItsStepPassesTheMargin) {
  for (const std::string scheme : {"kind: lrm, n: 16", "kind: rm, n: 5"}) {
    for (const auto& [workload, rate] : {std::pair{"kind: storage, cells: 4000", "word_error_rate"},
                                         {"kind: counter", "misread_rate"}}) {
      const std::string study = fmt::format(
          "trials: 2\ndevice: {{preset: ideal, program: {{max_v: 10}}, ladder: {{model: even}}}}\n"
          "scheme: {{{}, margin_v: 0.2}}\nworkload: {{{}}}",
          scheme, workload);
      EXPECT_EQ(Simulation(study, {"device.ladder.step_v=0.19"})[rate], 0) << study;
      EXPECT_GT(Simulation(study, {"device.ladder.step_v=0.5"})[rate], 0.1) << study;
    }
  }
}

TEST(Ladder, ChargesACounterASensingForEachRung) {
  const std::string study =
      "trials: 1\ndevice: {preset: ideal, program: {max_v: 10}, ladder: {model: even}}\nworkload: "
      "{kind: counter}\n";
  const Simulation ranks(study + "scheme: {kind: lrm, n: 16}");
  EXPECT_EQ(ranks["sensings_per_increment"], 100);
  EXPECT_NEAR(ranks.trace("sense").back()["duration_s"], 100 * 25e-6, 1e-12);
  EXPECT_EQ(Simulation(study + "scheme: {kind: tally, n: 16, levels: 8}")["sensings_per_increment"],
            7);
}

TEST(Quadrature, GivesTheRatesOfASeparateOne) {
  for (const Channel& channel : {Channel{1000, 24, {2.85, 3.55, 4.25}, {2.7, 3.35, 4.05}},
                                 Channel{10000, 8760, {2.85, 3.55, 4.25}, {2.4, 3.05, 3.65}},
                                 Channel{1000, 8760, {4.25}, {3.4}}}) {
    const Figures figures =
        integrated(fmt::format("device: {{pe_cycles: {}, coupling: {{model: none}}}}\nscheme: "
                               "{{kind: threshold, verify_v: [{}], read_v: [{}]}}\n"
                               "workload: {{kind: storage, age: {} h}}",
                               channel.pe_cycles, fmt::join(channel.verify_v, ","),
                               fmt::join(channel.read_v, ","), channel.hours));
    EXPECT_NEAR(figures.at("raw_bit_error_rate") / raw_bit_error_rate(channel), 1, 0.02);
  }
}

void expect_as_integrated(const std::string& yaml, const std::vector<std::string>& overrides) {
  const Simulation run(yaml, overrides);
  const Figures figures = integrated(yaml, overrides);
  for (const Metric& metric : run.findings().metrics) {
    if (!figures.contains(metric.name)) continue;
    EXPECT_EQ(metric.status, "ok") << metric.name;
    // The quadrature is good to 2%, and a state's mean to far less.
    const double value = figures.at(metric.name);
    const double slack = std::abs(value) * (metric.name.ends_with("mean_v") ? 1e-4 : 0.02);
    EXPECT_TRUE(agree(metric.estimate.value(), {value, value - slack, value + slack}))
        << metric.name << " with " << testing::PrintToString(overrides);
  }
  EXPECT_TRUE(figures.contains("raw_bit_error_rate"));
}

TEST(Quadrature, AgreesWithSimulatedCellsOverRandomDevices) {
  std::mt19937 random(3);
  const auto between = [&](double low, double high) {
    return low + (high - low) * static_cast<double>(random() % 1000) / 1000;
  };
  for (int device = 0; device < 8; ++device) {
    expect_as_integrated(
        on_chip("mlc-20nm-li2015", device % 4 == 0 ? kSharedRanks : "kind: threshold"),
        {"trials=30", fmt::format("device.pe_cycles={}", between(4000, 8000)),
         fmt::format("workload.reads={}", device % 2 * 30000),
         fmt::format("device.retention.cell_sigma={}", between(0, 1)),
         fmt::format("device.retention.drift={}", between(0, 2e-4)),
         fmt::format("device.retention.word_line_sigma={}", device % 4 == 0 ? 0 : between(0, 0.3)),
         fmt::format("device.read.noise_v={}", between(0, 0.05)),
         fmt::format("device.ladder.step_v={}", between(0.01, 0.08))});
  }
  expect_as_integrated(on_chip("tlc-3d-li2021"), {"trials=60"});
  expect_as_integrated(
      on_chip("mlc-pan2011",
              "kind: threshold, verify_v: [2.85, 3.55, 4.25], read_v: [2.6, 3.3, 4]"),
      {"device.pe_cycles=10000", "workload.word_lines=4"});
}

TEST(MeasuredChips, WorkWithTheRareEstimator) {
  // A rate of some 1e-8, which needs program noise, the pace and the disturb all biased.
  expect_as_integrated(
      on_chip("mlc-20nm-li2015", "kind: threshold, verify_v: [5.1], read_v: [3.9]"),
      {"estimator=rare", "trials=20", "workload.reads=1000", "device.retention.cell_sigma=0.7"});
  expect_as_integrated(on_chip("mlc-20nm-li2015", kSharedRanks),
                       {"estimator=rare", "trials=50", "device.pe_cycles=8000"});
  // Its levels are so close that plain sampling sees thousands of misreads.
  const std::string counter =
      "device: {preset: tlc-planar-cai2017, pe_cycles: 2000, ladder: {model: none}}\n"
      "scheme: {kind: tally, n: 8, levels: 16}\nworkload: {kind: counter, increments: "
      "200}\ntrials: "
      "600";
  EXPECT_TRUE(agree(Simulation(counter).estimate("misread_rate"),
                    Simulation(counter, {"estimator=rare"}).estimate("misread_rate")));
}

TEST(MeasuredChips, MarkEveryConstant) {
  int constants = 0;
  for (const Preset& preset : presets()) {
    if (preset.yaml.find("measured:") == std::string_view::npos) continue;
    std::istringstream lines(std::string(preset.yaml.substr(0, preset.yaml.find("measured:"))));
    for (std::string line; std::getline(lines, line);) {
      if (testing::Value(line, testing::ContainsRegex("^ +[a-z0-9_]+: [-[0-9]")) &&
          !line.ends_with("2-3-2")) {
        EXPECT_THAT(line, testing::ContainsRegex("# (fitted|borrowed|assumed)")) << preset.name;
        ++constants;
      }
    }
  }
  EXPECT_GT(constants, 0);
}

TEST(MeasuredChips, WarnOutsideTheirRange) {
  const auto warnings = [](const std::string& setting) {
    return parse_study(on_chip("mlc-20nm-li2015"), "study.yaml", std::array{setting}).warnings;
  };
  EXPECT_THAT(warnings("workload.reads=50000"), IsEmpty());
  for (const std::string setting :
       {"workload.reads=50001", "workload.age=5 y", "workload.age=1 min", "device.pe_cycles=9000",
        "device.temperature_c=26"}) {
    EXPECT_THAT(warnings(setting),
                ElementsAre(testing::AllOf(HasSubstr(setting.substr(0, setting.find('='))),
                                           HasSubstr("outside the measured range"))));
  }
}

TEST(MeasuredChips, WarnOfAPresetThatIsOverruledAndOfALadderThatCannotRank) {
  const std::string filled = parse_study(on_chip("tlc-3d-li2021"), "study.yaml", {}).filled_yaml;
  const std::array other{std::string("device.preset=tlc-planar-cai2017")};
  EXPECT_THAT(parse_study(filled, "config.yaml", {}).warnings, IsEmpty());
  EXPECT_THAT(parse_study(filled, "config.yaml", other).warnings,
              testing::Contains(HasSubstr("device.preset: has no effect")));
  EXPECT_THAT(parse_study(on_chip("tlc-3d-li2021"), "study.yaml", other).warnings, IsEmpty());
  EXPECT_THAT(
      parse_study(on_chip("mlc-20nm-li2015", "kind: lrm, n: 16"), "study.yaml", {}).warnings,
      ElementsAre(HasSubstr("mostly tie")));
}

TEST(MeasuredChips, GiveDefaultsThatOtherKeysOverride) {
  const auto filled = [](const std::vector<std::string>& overrides) {
    const Study study = parse_study(on_chip("mlc-20nm-li2015"), "study.yaml", overrides);
    EXPECT_EQ(parse_study(study.filled_yaml, "config.yaml", {}).fingerprint, study.fingerprint);
    return study.filled_yaml;
  };
  EXPECT_THAT(filled({}), HasSubstr("t0: 1 min"));
  EXPECT_THAT(filled({"device.retention.t0=2 min"}), HasSubstr("t0: 2 min"));
  // Another model has defaults of its own, and other levels other thresholds.
  EXPECT_THAT(filled({"device.retention.model=detrapping"}), HasSubstr("t0: 1 h"));
  EXPECT_THAT(filled({"scheme.verify_v=[4]"}), HasSubstr("  read_v: optimal"));
  EXPECT_TRUE(refuses([] { parse_study(on_chip("tlc-3d-li2021", kSharedRanks), "study.yaml", {}); },
                      {"study.yaml:3", "scheme.write", "set n to 512"}));
  EXPECT_TRUE(refuses([] { parse_study(on_chip("mlc-pan2011"), "study.yaml", {}); },
                      {"scheme.verify_v", "required"}));
}

}  // namespace
}  // namespace lrmsim::test::chip_test
