// The shortcuts of a counter's read, against closed forms and the plain path.
#include "sim/engine/read_screen.hpp"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numbers>
#include <random>

#include "sim/rare/branch.hpp"
#include "sim/rare/scheme_modes.hpp"
#include "sim/workloads/counter/counter_trial.hpp"
#include "tests/models/bench.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::test::read_screen_test {
namespace {

using namespace std::chrono_literals;

/// The chance that the noise exceeds x.
double noise_above(const NoiseModel& law, double x) {
  const auto tail = [](double z) { return std::erfc(z / std::numbers::sqrt2) / 2; };
  const double b = law.laplace_v;
  const double s = law.sigma_v;
  if (b == 0) return tail(x / s);
  if (s == 0) return 1 - laplace_cdf(x / b);
  const auto side = [&](double y) {
    return std::exp(s * s / (2 * b * b) - y / b) * tail((s * s / b - y) / s) / 2;
  };
  return tail(x / s) + side(x) - side(-x);
}

TEST(NoiseTail, LoudAndQuietDrawsMakeUpTheLawAtEveryDepth) {
  constexpr int kDraws = 40'000;
  for (const NoiseModel law : {NoiseModel{0.02F, 0.01F}, {0.004F, 0.03F}, {0, 0.03F}, {0.02F, 0}}) {
    NoiseTail tail({1, 0});
    tail.set_model(law);
    for (const int grade : {0, 5, NoiseTail::kLastGrade}) {
      SCOPED_TRACE(fmt::format("{} {} {}", law.laplace_v, law.sigma_v, grade));
      const double radius = tail.radius_v(grade);
      EXPECT_LE(radius, tail.first_radius_v() + grade * tail.radius_step_v());
      const double beyond = 2 * noise_above(law, radius);
      std::vector<double> loud;
      std::vector<double> quiet(kDraws / 8);
      for (int i = 0; i < kDraws; ++i) {
        if (const auto noise = tail.loud(grade)) loud.push_back(*noise);
      }
      for (double& noise : quiet) noise = tail.quiet(grade);
      const double kept = std::min(beyond / -std::expm1(-NoiseTail::hazard(grade)), 1.0);
      EXPECT_NEAR(static_cast<double>(loud.size()), kDraws * kept,
                  4 * std::sqrt(kDraws * kept * (1 - kept)) + 0.5);
      EXPECT_LT(misfit(loud,
                       [&](double x) {
                         return x < 0 ? noise_above(law, -x) / beyond
                                      : 1 - noise_above(law, x) / beyond;
                       }),
                kMisfit);
      EXPECT_LT(
          misfit(quiet,
                 [&](double x) { return (1 - noise_above(law, x) - beyond / 2) / (1 - beyond); }),
          kMisfit);
    }
  }
}

/// Looks at a block again and again, as a controller with one vote does.
struct Looker {
  Looker(Block& watched, const Decisions& decisions)
      : block(&watched), screen(decisions, {2, 0}), volts(decisions.cells) {}

  const std::vector<float>& look() {
    changed = screen.look(*block, volts, changed);
    return volts;
  }

  Block* block;
  ReadScreen screen;
  std::vector<float> volts;
  CellRange changed;
};

const std::string kScreenedDevice =
    "pe_cycles: 2500, read: {noise_v: 0.01}, program: {step_v: 0.001}, coupling: {model: none}";
constexpr NoiseModel kItsLaw{0.02F, 0.01F};

TEST(ReadScreen, CellsCrossAThresholdAsOftenAsTheirTrueVoltagesSay) {
  // The first group is sensed in full. The cells of the others leak, some towards the threshold.
  constexpr std::size_t kCells = 200;
  constexpr float kThreshold = 2;
  Bench bench(kScreenedDevice + ", erase: {sigma_v: 0}", kCells);
  for (std::size_t cell = 0; cell < kCells; ++cell) {
    const double distance = cell < 4 ? 0.03 : 0.09 + 0.0008 * static_cast<double>(cell);
    bench.write(kThreshold + (cell % 2 == 0 ? distance : -distance), cell, 1);
  }
  Looker looker(bench.block, {kCells, 0, {kThreshold}});
  std::map<int, std::array<double, 2>> by_decade;  // Seen, and expected.
  constexpr int kLooks = 2000;
  for (int spell = 0; spell < 30; ++spell) {
    bench.block.wait(10h);
    const std::vector<double> truth = bench.volts();
    std::vector<int> crossed(kCells);
    for (int look = 0; look < kLooks; ++look) {
      const float* const seen = looker.look().data();
      for (std::size_t cell = 0; cell < kCells; ++cell) {
        crossed[cell] += (seen[cell] > kThreshold) != (truth[cell] > kThreshold) ? 1 : 0;
      }
    }
    for (std::size_t cell = 0; cell < kCells; ++cell) {
      const double chance = noise_above(kItsLaw, std::abs(truth[cell] - kThreshold));
      auto& [seen, expected] = by_decade[static_cast<int>(-std::log10(chance))];
      seen += crossed[cell];
      expected += kLooks * chance;
    }
  }
  EXPECT_GT(by_decade[5][1], 5);
  for (const auto& [decade, counts] : by_decade) {
    EXPECT_NEAR(counts[0], counts[1], 4 * std::sqrt(counts[1]) + 1) << decade;
  }
}

TEST(ReadScreen, NeighboursSwapAsTheyDoWhenEveryCellDrawsItsNoise) {
  // A sawtooth, with one close pair that has the middle group sensed in full.
  constexpr std::size_t kCells = 132;
  Bench bench(kScreenedDevice + ", erase: {sigma_v: 0}", kCells);
  for (std::size_t cell = 0; cell < kCells; ++cell) {
    const bool tight = cell % 64 < 2 || cell % 64 > 61 || cell > 128;
    const double gap = cell == 101 ? 0.02 : tight ? 0.11 : 0.24;
    bench.write(2 + (cell % 2 == 1 ? gap : 0), cell, 1);
  }
  // For each pair its swaps, and then those that come with a swap of the next pair.
  const auto count = [&](const auto& sense) {
    std::vector<double> counts(2 * kCells);
    for (int look = 0; look < 40'000; ++look) {
      const float* const volts = sense().data();
      const auto swapped = [&](std::size_t cell) {
        return (volts[cell % kCells] > volts[(cell + 1) % kCells]) == (cell % 2 == 0);
      };
      for (std::size_t cell = 0; cell < kCells; ++cell) {
        if (swapped(cell)) counts[2 * cell + (swapped(cell + 1) ? 1 : 0)] += 1;
      }
    }
    return counts;
  };
  Looker looker(bench.block, {kCells, 1});
  const std::vector<double> screened = count([&]() -> const auto& { return looker.look(); });
  std::vector<float> volts(kCells);
  const std::vector<double> plain = count([&]() -> const auto& {
    bench.block.sense(Sensing::kRead, 0, volts);
    return volts;
  });
  std::array<double, 2> rare{};
  for (std::size_t i = 0; i < plain.size(); ++i) {
    EXPECT_NEAR(screened[i], plain[i], 4 * std::sqrt(screened[i] + plain[i])) << i;
    if (screened[i] + plain[i] < 30) rare = {rare[0] + screened[i], rare[1] + plain[i]};
  }
  EXPECT_GT(rare[1], 50);
  EXPECT_NEAR(rare[0], rare[1], 4 * std::sqrt(rare[0] + rare[1]));
}

TEST(ReadScreen, RestsWhileItSavesNothingAndWakesToCellsThatHaveMoved) {
  constexpr std::size_t kCells = 40;
  constexpr float kThreshold = 2;
  Bench bench(kScreenedDevice + ", erase: {sigma_v: 0}", kCells);
  Looker looker(bench.block, {kCells, 0, {kThreshold}});
  double seen = 0;
  double expected = 0;
  // Returns the looks in which the last cell drew no noise.
  const auto watch = [&](int looks) {
    const std::vector<double> truth = bench.volts();
    int skipped = 0;
    for (int look = 0; look < looks; ++look) {
      const std::vector<float>& volts = looker.look();
      skipped += volts.back() == truth.back() ? 1 : 0;
      for (std::size_t cell = 0; cell < kCells; ++cell) {
        if (std::abs(truth[cell] - kThreshold) < 0.05) continue;
        seen += (volts[cell] > kThreshold) != (truth[cell] > kThreshold) ? 1 : 0;
        expected += noise_above(kItsLaw, std::abs(truth[cell] - kThreshold));
      }
    }
    return skipped;
  };
  for (int round = 0; round < 200; ++round) {
    bench.block.erase();
    bench.write(kThreshold, 0, 4);
    EXPECT_LE(watch(40 + round), 1);
    bench.write(kThreshold + 0.12, 0, 4);
    EXPECT_GT(watch(300), 100);
  }
  EXPECT_GT(expected, 200);
  EXPECT_NEAR(seen, expected, 4 * std::sqrt(expected));
}

TEST(ReadScreen, ACompletedLookHasTheWholeLawAndTheSameDecisions) {
  constexpr std::size_t kCells = 100;
  Bench bench(kScreenedDevice + ", erase: {sigma_v: 0}", kCells);
  for (std::size_t cell = 1; cell < kCells; cell += 2) bench.write(1.62, cell, 1);
  Looker looker(bench.block, {kCells, 1});
  Block twin = bench.block;
  Looker undisturbed(twin, {kCells, 1});
  std::vector<double> noise;
  for (int look = 0; look < 500; ++look) {
    bench.block.wait(1h);
    twin.wait(1h);
    std::vector<float> volts = looker.look();
    ASSERT_EQ(volts, undisturbed.look());
    looker.screen.complete(bench.block, volts);
    const std::vector<double> truth = bench.volts();
    for (std::size_t cell = 0; cell < kCells; ++cell) {
      const std::size_t next = (cell + 1) % kCells;
      ASSERT_EQ(volts[cell] > volts[next], looker.volts[cell] > looker.volts[next]);
      noise.push_back(volts[cell] - truth[cell]);
    }
  }
  EXPECT_LT(misfit(noise, [](double x) { return 1 - noise_above(kItsLaw, x); }), kMisfit);
}

TEST(ReadScreen, NoCellDriftsPastItsBound) {
  for (const std::string keys :
       {"retention: {model: detrapping}", "retention: {model: drift, cell_sigma: 0.5}",
        "retention: {model: none}, read_disturb: {model: tunnelling, rate_v: 1e-4}"}) {
    constexpr std::size_t kCells = 300;
    Bench bench(std::string(kWorn).append(", ").append(keys), kCells);
    bench.block.count_reads(1);
    for (std::size_t round = 0; round < 4; ++round) {
      bench.write(2.5 + static_cast<double>(round), 0, kCells / (round + 1));
      const std::vector<double> before = bench.volts();
      std::vector<float> bounds(kCells);
      bench.block.bound_drift({bench.block.cells().hours + 20, 2000}, 0, bounds);
      double tightest = 0;
      for (int step = 0; step < 20; ++step) {
        bench.block.wait(1h);
        bench.block.count_reads(100);
        const std::vector<double> moves = minus(bench.volts(), before);
        for (std::size_t cell = 0; cell < kCells; ++cell) {
          ASSERT_LE(std::abs(moves[cell]), bounds[cell] + kRoundingV) << keys;
          if (bounds[cell] > 1e-3)
            tightest = std::max(tightest, std::abs(moves[cell]) / bounds[cell]);
        }
      }
      EXPECT_GT(tightest, 0.99) << keys;
    }
  }
}

/// Its presence has every cell sensed in full.
struct PlainPathSampler : ImportanceSampler {
  void adjust(std::string_view /*name*/, std::size_t /*first*/,
              std::span<float> /*draws*/) override {}
};

TEST(ReadScreen, WithoutNoiseACounterReadsJustAsOnThePlainPath) {
  const std::array<std::string, 4> studies{
      "scheme: {kind: tally, n: 200, levels: 8}\ncontroller: {votes: 3}",
      "scheme: {kind: tally, n: 150, levels: 16}\ncontroller: {layout: two_blocks, mode: "
      "memoryless}",
      "scheme: {kind: lrm, code: ripple, n: 192, margin_v: 0.03}\ncontroller: {layout: two_blocks}",
      "scheme: {kind: lrm, t: 3, n: 144, margin_v: 0.03, alphabet: shallow}\ncontroller: {votes: "
      "3}"};
  for (const std::string& study : studies) {
    const CounterPlan plan = counter_plan(study + R"(
device: {pe_cycles: 6000, program: {step_v: 0.02}, telegraph: {model: none},
         read_disturb: {model: tunnelling, rate_v: 1e-5}, coupling: {same_word_line: 0.01}}
workload: {increments: 1500, interval: 1 h, reads_per_increment: 2,
           power_loss: {every: 20 ms}})");
    const auto run = [&](ImportanceSampler* sampler) {
      CounterTrial trial = sampled_trial(plan, *plan.make_counter(), {1, 0}, sampler);
      while (trial.step()) continue;
      const VerdictCount& reads = trial.log().reads;
      return std::array{reads.wrong_digits, reads.earlier, reads.later, reads.lost,
                        trial.controller().flash().costs().pulses};
    };
    PlainPathSampler sampler;
    const std::array plain = run(&sampler);
    EXPECT_GT(plain[0], 0) << study;
    EXPECT_EQ(run(nullptr), plain) << study;
  }
}

TEST(Votes, EachDecisionGoesByItsMajority) {
  std::mt19937_64 random(1);
  for (const char* const scheme :
       {"{kind: lrm, code: ripple, n: 68}", "{kind: tally, n: 70, levels: 2}"}) {
    const auto counter = counter_plan(fmt::format("scheme: {}", scheme)).make_counter();
    const std::size_t n = counter->traits().cells;
    FailureModes modes;
    list_comparisons(*counter, modes);
    for (const std::size_t votes : {3U, 5U, 7U, 9U, 17U, 99U}) {
      std::vector<float> sensed(votes * n);
      for (float& volts : sensed) volts = static_cast<float>(random() % 8000) / 1000;
      std::size_t wrong = 0;
      const auto against = [&](const auto& is_wrong) {
        std::size_t count = 0;
        for (std::size_t vote = 0; vote < votes; ++vote)
          count += is_wrong(&sensed[vote * n]) ? 1U : 0U;
        wrong += 2 * count > votes ? 1U : 0U;
      };
      for (const FailureModes::Mode& mode : modes.all()) {
        const std::size_t lower = modes.group(mode, 0)[0];
        const std::size_t upper = modes.group(mode, 1)[0];
        const bool falls = (upper + 1) % n == lower;
        against([&](const float* v) { return falls ? v[upper] <= v[lower] : v[lower] > v[upper]; });
      }
      const std::vector<float> thresholds = counter->decisions().value().thresholds;
      for (std::size_t cell = 0; cell < n * thresholds.size(); ++cell) {
        against([&](const float* v) { return v[cell] > thresholds[0]; });
      }
      EXPECT_EQ(counter->interpret(sensed, {0, n}).wrong_digits, wrong) << scheme << votes;
    }
  }
}

}  // namespace
}  // namespace lrmsim::test::read_screen_test
