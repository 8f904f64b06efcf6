#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>
#include <map>
#include <numeric>
#include <optional>

#include "core/code/block_levels.hpp"
#include "core/code/block_pattern.hpp"
#include "sim/config/parameter_reader.hpp"
#include "sim/config/study.hpp"
#include "sim/schemes/rank_digits.hpp"
#include "sim/workloads/storage/storage_trial.hpp"
#include "tests/support/simulation.hpp"
#include "tests/support/vector_targets.hpp"

namespace lrmsim::test::rank_write_test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// A scheme's keys, and which cells of a part it compares.
struct RankedPart {
  std::string keys;
  std::size_t cells;
  std::optional<Lrm> lrm;

  bool compares(std::size_t a, std::size_t b) const {
    if (!lrm) return a != b;
    if (a > b) std::swap(a, b);
    return a != b && a < information_digits(*lrm, cells) && b - a <= lrm->reach(a);
  }
};

const std::vector<RankedPart> kRankedParts{
    {"kind: lrm, s: 1, t: 6, n: 900", 30, Lrm(1, 6, 900)},
    {"kind: lrm, s: 2, t: 4, n: 64", 8, Lrm(2, 4, 64)},
    {"kind: lrm, s: 3, t: 5, n: 144", 12, Lrm(3, 5, 144)},
    {"kind: lrm, s: 4, t: 4, n: 144", 12, Lrm(4, 4, 144)},
    {"kind: lrm, s: 1, t: 11, n: 900", 30, Lrm(1, 11, 900)},
    {"kind: rm, n: 7", 7, std::nullopt},
    {"kind: rm, n: 24, cells_per_rank: 6", 24, std::nullopt}};

StoragePlan ranked_plan(const std::string& scheme_keys, const std::string& device_keys) {
  return storage_plan(
      fmt::format("workload: {{cells: 2700, word_lines: 3}}\nscheme: {{{}}}\ndevice: {{{}}}",
                  scheme_keys, device_keys));
}

std::vector<float> voltages_of(const Block& block) {
  std::vector<float> volts(block.cells().size());
  block.voltages(0, volts);
  return volts;
}

/// The manual's rules, a cell at a time.
struct PlainRankWriter {
  static constexpr double kStep = 0.05;
  static constexpr double kNone = 1e9;

  std::string keys;
  double margin = 0;
  double floor = -kNone;
  double top = 0;
  double widest = kNone;

  void write(const RankedPart& part, const float* states, double* volts) const {
    std::vector<std::size_t> order(part.cells);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::sort(order, std::greater(), [&](std::size_t cell) { return states[cell]; });
    std::vector<double> above(part.cells);
    for (const std::size_t cell : order) {
      for (std::size_t other = 0; other < part.cells; ++other) {
        if (!part.compares(cell, other) || states[other] <= states[cell]) continue;
        above[cell] = std::max(above[cell], above[other] + 1);
      }
    }
    std::ranges::reverse(order);
    for (const std::size_t cell : order) {
      double below = -kNone;
      for (std::size_t other = 0; other < part.cells; ++other) {
        if (!part.compares(cell, other) || states[other] >= states[cell]) continue;
        below = std::max(below, volts[other]);
      }
      const double level = verify_level(static_cast<float>(target(below, above[cell])), 12);
      while (volts[cell] < level) volts[cell] += kStep;
    }
  }

  double target(double below, double above) const {
    if (below == -kNone) {
      return margin > 0 || above == 0 ? floor : std::max(floor, top - above * widest);
    }
    if (margin > 0) return below + margin;
    const double even = (top + kStep / 2 - below) / (1 + above) - kStep / 2;
    return below + std::clamp(even, 2 * kVoltagePrecision * 12.0, widest);
  }
};

const std::vector<PlainRankWriter> kPlainRankWriters{
    {.keys = "margin_v: 0.12", .margin = 0.12},
    {.keys = "margin_v: 0.2, floor_v: 1.7", .margin = 0.2, .floor = 1.7},
    {.keys = "write: spread, top_v: 5", .top = 5},
    {.keys = "write: spread, top_v: 1.9", .top = 1.9},  // Many chains have no room.
    {.keys = "write: spread, top_v: 5, floor_v: 1.7, widest_gap_v: 0.3",
     .floor = 1.7,
     .top = 5,
     .widest = 0.3}};

/// Changes nothing, but a block that has one is written pass by pass.
struct IdleSampler final : ImportanceSampler {
  void adjust(std::string_view /*name*/, std::size_t /*first*/,
              std::span<float> /*draws*/) override {}
};

TEST(RankWrite, PutsEachCellWhereAPlainModelDoes) {
  for (const RankedPart& part : kRankedParts) {
    for (const PlainRankWriter& plain : kPlainRankWriters) {
      SCOPED_TRACE(part.keys + ", " + plain.keys);
      const StoragePlan plan =
          ranked_plan(part.keys + ", " + plain.keys,
                      "coupling: {model: none}, program: {step_v: 0.05, max_v: 12}");
      StorageTrial trial(plan, {1, 0});
      Block block(plan.device, plan.per_line(), plan.per_line(), {1, 0});
      const std::span<const float> states = trial.states().first(plan.per_line());
      const std::vector<float> erased = voltages_of(block);
      std::vector<double> expected(erased.begin(), erased.end());
      for (std::size_t first = 0; first < states.size(); first += part.cells) {
        plain.write(part, &states[first], &expected[first]);
      }
      plan.format->write(block, 0, states);
      const std::vector<float> volts = voltages_of(block);
      for (std::size_t i = 0; i < volts.size(); ++i) ASSERT_NEAR(volts[i], expected[i], 1e-5) << i;
      EXPECT_EQ(plan.format->overprogrammed(states, volts), 0U);
    }
  }
}

TEST(RankWrite, AtOnceIsTheSameAsPassByPass) {
  const std::vector<std::string> devices{
      "program: {step_v: 0.05, max_v: 4.6}, coupling: {next_word_line: 0.1}",
      "speed: {model: lognormal, cell_sigma: 0.3}, stuck: {model: random, fraction: 0.02}",
      "program_noise: {model: normal}, program: {max_v: 5.1}, speed: {model: lognormal}",
      // These allow no shortcut.
      "coupling: {same_word_line: 0.05}", "program_disturb: {model: tunnelling}",
      "program: {verify: noisy}, pe_cycles: 3000"};
  for (const std::string& device : devices) {
    for (const RankedPart& part : {kRankedParts.front(), kRankedParts.back()}) {
      for (const PlainRankWriter& plain : {kPlainRankWriters[1], kPlainRankWriters.back()}) {
        SCOPED_TRACE(part.keys + ", " + plain.keys + ", " + device);
        const StoragePlan plan = ranked_plan(part.keys + ", " + plain.keys, device);
        StorageTrial quick(plan, {2, 0});
        StorageTrial slow(plan, {2, 0});
        IdleSampler sampler;
        const Written a = quick.write();
        const Written b = slow.write(&sampler);
        EXPECT_FALSE(slow.block().foreseeable());
        EXPECT_EQ(quick.block().foreseeable(), &device < &devices[3]);
        EXPECT_EQ(a.pulses, b.pulses);
        EXPECT_EQ(a.highest_target_v, b.highest_target_v);
        EXPECT_EQ(a.words_at_ceiling, b.words_at_ceiling);
        // Coupling adds the same shifts in another order.
        EXPECT_THAT(voltages_of(quick.block()),
                    testing::Pointwise(testing::FloatNear(1e-5F), voltages_of(slow.block())));
      }
    }
  }
}

TEST(RankWrite, GivesTheSameBitsOnEveryVectorTarget) {
  const StoragePlan plan =
      ranked_plan(kRankedParts[0].keys + ", " + kPlainRankWriters.back().keys, "");
  std::vector<float> first;
  on_every_vector_target([&] {
    StorageTrial trial(plan, {3, 0});
    trial.write();
    if (first.empty()) first = voltages_of(trial.block());
    EXPECT_EQ(voltages_of(trial.block()), first);
  });
}

TEST(RankWrite, LevelsAreTheLowestThatThePushesAllow) {
  constexpr std::size_t kBlocks = 37;
  Engine engine({4, 0});
  for (const RankedPart& part : kRankedParts) {
    if (!part.lrm) continue;
    std::vector<std::int16_t> all_digits;
    std::vector<float> expected(kBlocks * part.cells);
    for (std::size_t first = 0; first < expected.size(); first += part.cells) {
      std::vector<std::uint32_t> digits(information_digits(*part.lrm, part.cells));
      for (std::size_t j = 0; j < digits.size(); ++j) {
        digits[j] = static_cast<std::uint32_t>(engine.below(part.lrm->reach(j) + 1));
        all_digits.push_back(static_cast<std::int16_t>(digits[j]));
      }
      std::vector<std::uint32_t> pushes(part.cells - 2);
      block_push_order(*part.lrm, part.cells, digits, pushes);
      for (std::size_t i = 0; i < pushes.size(); ++i) {
        float& level = expected[first + pushes[i]];
        for (const std::uint32_t lower : std::span(pushes).first(i)) {
          if (part.compares(pushes[i], lower)) level = std::max(level, expected[first + lower] + 1);
        }
      }
    }
    on_every_vector_target([&] {
      std::vector<float> levels(expected.size());
      block_levels(*part.lrm, part.cells, all_digits, levels);
      EXPECT_EQ(levels, expected) << part.keys;
    });
  }
}

TEST(RankWrite, WrongDigitsAreThoseOfAPlainCount) {
  const std::vector<std::size_t> reaches{4, 3, 5, 0, 2, 3, 2, 1, 0};
  Engine engine({5, 0});
  std::vector<float> states(300 * reaches.size());
  std::vector<float> volts(states.size());
  for (std::size_t i = 0; i < states.size(); ++i) {
    states[i] = static_cast<float>(engine.below(6));  // With ties.
    volts[i] = engine.below(8) == 0 ? static_cast<float>(engine.below(6)) : states[i];
  }
  using Wrong = std::map<std::size_t, std::pair<std::size_t, std::size_t>>;
  Wrong expected;
  for (std::size_t i = 0; i < states.size(); ++i) {
    std::size_t written = 0;
    std::size_t read = 0;
    for (std::size_t other = i + reaches[i % reaches.size()]; other > i; --other) {
      written += states[other] < states[i] ? 1U : 0U;
      read += volts[other] < volts[i] ? 1U : 0U;
    }
    if (written == read) continue;
    constexpr std::array kGray{0b000U, 0b001U, 0b011U, 0b010U, 0b110U, 0b111U};
    expected[i / reaches.size()].first +=
        static_cast<std::size_t>(std::popcount(kGray.at(written) ^ kGray.at(read)));
    ++expected[i / reaches.size()].second;
  }
  on_every_vector_target([&] {
    std::vector<WordError> errors;
    RankDigits(reaches).compare(states, volts, errors);
    Wrong found;
    for (const WordError& error : errors) found[error.word] = {error.bits, error.cells};
    EXPECT_EQ(found, expected);
  });
}

const std::string kSpreadStudy =
    "trials: 4\ndevice: {preset: ideal, erase: {mean_v: 1, sigma_v: 0.2}, program: {step_v: 0.02, "
    "max_v: 5}}\nscheme: {kind: lrm, t: 3, n: 64, write: spread, top_v: 5}\n"
    "workload: {kind: storage, cells: 4096}\n";

TEST(RankWrite, SpreadFitsUpToTheCeiling) {
  const Simulation at(kSpreadStudy);
  EXPECT_EQ(at["ceiling_rate"], 0);
  EXPECT_EQ(at["raw_bit_error_rate"], 0);
  EXPECT_NEAR(at["voltage_window_v"], 4, 1e-5);
  EXPECT_NEAR(Simulation(kSpreadStudy, {"scheme.top_v=3"})["voltage_window_v"], 2.01, 0.011);
  EXPECT_EQ(Simulation(kSpreadStudy, {"scheme.top_v=5.01"}).stop_reason(), "does_not_fit");
}

TEST(RankWrite, SpreadRefusesOrWarnsOfWhatItCannotUse) {
  const auto warnings = [](const std::string& setting) {
    return parse_study(kSpreadStudy, "study.yaml", std::vector{setting}).warnings;
  };
  for (const char* const bad :
       {"scheme.top_v=1", "scheme.floor_v=5", "scheme.margin_v=0.2", "scheme.write=margins"}) {
    EXPECT_THROW(warnings(bad), InputError) << bad;
  }
  EXPECT_THAT(warnings("scheme.widest_gap_v=0.5"), ElementsAre());
  EXPECT_THAT(warnings("scheme.widest_gap_v=5"), ElementsAre(HasSubstr("no gap wider than 4.8 V")));
}

}  // namespace
}  // namespace lrmsim::test::rank_write_test
