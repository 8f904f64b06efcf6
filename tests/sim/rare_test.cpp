#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "sim/rare/scheme_modes.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/reference_channels.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::rare_test {
namespace {

using test::agree;
using test::Simulation;

constexpr const char* kBits = "raw_bit_error_rate";
constexpr const char* kMisreads = "misread_rate";

/// Runs until the main rate is known to a tenth.
Estimate estimate(const std::string& yaml, const char* metric, const char* estimator = "rare") {
  const Simulation found(yaml, {fmt::format("estimator={}", estimator), "trials=3000",
                                "stop={relative_width: 0.1, min_trials: 8}"});
  EXPECT_EQ(found.findings().status, "ok") << yaml << found.findings().note;
  EXPECT_EQ(found.stop_reason(), "relative_width") << yaml;
  return found.estimate(metric);
}

void expect_as_plain(const std::string& yaml, const char* metric) {
  EXPECT_TRUE(agree(estimate(yaml, metric), estimate(yaml, metric, "plain"))) << yaml;
}

/// Cells exactly 0.3 V apart, under sense noise alone.
std::string noisy(const std::string& scheme, const std::string& workload) {
  return fmt::format(
      "device: {{preset: ideal, program: {{step_v: 0.1, max_v: 6}}, read: {{noise_v: 0.0267}}}}\n"
      "scheme: {{{}, margin_v: 0.3}}\nworkload: {{{}}}\n",
      scheme, workload);
}
double swap_chance() { return test::normal_cdf(-0.3 / (0.0267 * std::numbers::sqrt2)); }

/// The mean of `function` over an even spread from `low` to `high`, by the midpoint rule.
template <class Function>
double mean_over(double low, double high, int points, const Function& function) {
  double sum = 0;
  for (int i = 0; i < points; ++i) sum += function(low + (high - low) * (i + 0.5) / points);
  return sum / points;
}

double bell(double z) { return std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi); }

TEST(RareStorage, MatchesTheReferenceRates) {
  for (const test::ReferenceChannel& channel : test::reference_channels()) {
    if (channel.rate > 1e-6) continue;
    const Simulation found(channel.yaml(), {"estimator=rare", "trials=2"});
    EXPECT_TRUE(agree(found.estimate(kBits), channel.rate)) << channel.yaml();
    EXPECT_LT(test::relative_width(found.estimate(kBits)), 0.1);
  }
}

TEST(RareStorage, FollowsTheoryWhicheverMechanismDominates) {
  const std::vector<test::Channel> channels{{10, 1, {6}, {4.2}},            // The erase's spread.
                                            {1000, 87600, {4.85}, {4.15}},  // Leakage and noise.
                                            {3000, 0, {5.5}, {4.8}}};       // Telegraph noise.
  for (const test::Channel& channel : channels) {
    const std::string yaml = test::ReferenceChannel{channel}.yaml();
    const double rate = test::raw_bit_error_rate(channel);
    EXPECT_LT(rate, 1e-10);
    EXPECT_TRUE(agree(Simulation(yaml, {"estimator=rare", "trials=2"}).estimate(kBits), rate))
        << yaml;
  }
}

TEST(RareStorage, KeepsOptimalThresholdsClearOfAStateThatEndsAbruptly) {
  // Unworn cells have no noise, so only erased ones should err. The first level starts exactly on
  // an edge of the calibration's bins, and then a sliver under one.
  for (const double verify_v : {3.6, 3.599997}) {
    const Simulation found(
        fmt::format("estimator: rare\ntrials: 4\ndevice: {{coupling: {{model: none}}}}\n"
                    "scheme: {{kind: threshold, verify_v: [{}, 4.3, 5]}}\n"
                    "workload: {{kind: storage}}\n",
                    verify_v));
    const double threshold = found["read_threshold_1_v"];
    EXPECT_LT(threshold, verify_v - 1e-4);
    EXPECT_TRUE(agree(found.estimate(kBits), test::normal_cdf((1.4 - threshold) / 0.35) / 8));
  }
}

TEST(RareStorage, RankedCellsFollowTheClosedForm) {
  const std::string storage = "kind: storage, cells: 2048";
  const char* words = "word_error_rate";
  EXPECT_TRUE(agree(estimate(noisy("kind: rm, n: 2", storage), kBits), swap_chance()));
  // A union of events this rare is their sum: 4 neighbouring pairs, or 3 times 8 by 8.
  EXPECT_TRUE(agree(estimate(noisy("kind: rm, n: 5", storage), words), 4 * swap_chance()));
  EXPECT_TRUE(agree(estimate(noisy("kind: rm, n: 32, cells_per_rank: 8", storage), words),
                    192 * swap_chance()));
  // A block of 4 cells has one comparison that holds data.
  EXPECT_TRUE(agree(estimate(noisy("kind: lrm, n: 16", storage), kBits), swap_chance()));
}

TEST(RareStorage, RankedCellsFollowTheClosedFormOfTelegraphNoise) {
  // The difference of two Laplace numbers exceeds x with chance (2 + x) exp(-x) / 4.
  const Estimate found = estimate(
      "device: {preset: ideal, pe_cycles: 400, program: {step_v: 0.1}, telegraph: {model: "
      "laplace}}\nscheme: {kind: rm, n: 2, margin_v: 0.3}\nworkload: {kind: storage, cells: 2048}",
      kBits);
  const double x = 0.3 / (4e-4 * 20);
  EXPECT_TRUE(agree(found, (2 + x) * std::exp(-x) / 4));
}

TEST(RareStorage, CoupledRanksFollowQuadrature) {
  // Words of two cells, on a floor that no erased cell reaches. Each cell gains its own ratio of
  // its neighbour's rise, which is normal through the erase.
  constexpr double kMargin = 0.33;
  constexpr double kStep = 0.1;
  const auto over_ratio = [](const auto& function) {
    const auto weighted = [&](double z) { return bell(z) * function(0.08 * (1 + 0.4 * z)); };
    return mean_over(-0.25, 0.25, 24, weighted) / mean_over(-0.25, 0.25, 24, bell);
  };
  const auto swap = [&](double lower_rise, double upper_rise) {
    return over_ratio([&](double a) {
      return over_ratio([&](double b) {
        return mean_over(kMargin, kMargin + kStep, 32, [&](double gap) {
          return test::normal_cdf((a * lower_rise - b * upper_rise - gap) /
                                  std::hypot(0.35 * a, 0.35 * b, 0.01 * std::numbers::sqrt2));
        });
      });
    });
  };
  const double foot = 4 + kStep / 2 - 1.4;  // Its overshoot lifts both neighbours alike.
  const double rate = mean_over(kMargin, kMargin + kStep, 4, [&](double lead) {
    return (swap(foot + lead, foot) + swap(foot, foot + lead)) / 2;
  });
  EXPECT_LT(rate, 1e-11);
  EXPECT_TRUE(agree(
      estimate("device: {program: {step_v: 0.1}, coupling: {diagonal: 0}, read: {noise_v: 0.01}}\n"
               "scheme: {kind: rm, n: 2, margin_v: 0.33, floor_v: 4}\n"
               "workload: {kind: storage, cells: 4096, last_word_line: left_out}\n",
               kBits),
      rate));
}

class RareStorageScheme : public testing::TestWithParam<const char*> {};

TEST_P(RareStorageScheme, AgreesWithPlainSampling) {
  for (const char* coupling : {"none", "linear"}) {
    expect_as_plain(fmt::format("device: {{pe_cycles: 3000, program: {{step_v: 0.1}}, coupling: "
                                "{{model: {}}}}}\nscheme: {{{}}}\n"
                                "workload: {{kind: storage, cells: 4096, age: 1 y}}\n",
                                coupling, GetParam()),
                    kBits);
  }
}

INSTANTIATE_TEST_SUITE_P(
    Every, RareStorageScheme,
    testing::Values("kind: threshold, verify_v: [3, 3.6, 4.2], read_v: [2.7, 3.35, 3.9]",
                    "kind: lrm, s: 2, t: 4, n: 64", "kind: rm, n: 4",
                    "kind: rm, n: 16, cells_per_rank: 4"));

TEST(RareStorage, FindsOptimalThresholdsInTheTails) {
  test::ReferenceChannel channel = test::reference_channels().back();
  const Simulation found(channel.yaml(), {"estimator=rare", "trials=2", "scheme.read_v=optimal"});
  channel.read_v = {found["read_threshold_1_v"]};
  const double rate = test::raw_bit_error_rate(channel);
  EXPECT_TRUE(agree(found.estimate(kBits), rate));
  for (const double shift : {-0.01, 0.02}) {
    channel.read_v[0] += shift;
    EXPECT_GT(test::raw_bit_error_rate(channel), rate);
  }
}

TEST(RareStorage, IntervalsCoverTheTruth) {
  const test::ReferenceChannel channel = test::reference_channels()[5];
  const auto covered = [](const std::string& yaml, double truth) {
    int count = 0;
    for (int seed = 0; seed < 60; ++seed) {
      const Estimate found = Simulation(yaml, {"estimator=rare", "trials=2", "workload.cells=2048",
                                               fmt::format("seed={}", seed)})
                                 .estimate(kBits);
      count += found.low <= truth && truth <= found.high ? 1 : 0;
    }
    return count;
  };
  // True 95% intervals fall short of 51 in 60 once in 1,000.
  EXPECT_GE(covered(channel.yaml(), channel.rate), 51);
  EXPECT_GE(covered(noisy("kind: rm, n: 2", "kind: storage"), swap_chance()), 51);
}

TEST(RareStorage, MarksTooFewEffectiveSamples) {
  const Simulation found(noisy("kind: rm, n: 2", "kind: storage, cells: 16"),
                         {"estimator=rare", "trials=4"});
  EXPECT_EQ(found.findings().status, "unreliable");
  EXPECT_LE(found["effective_sample_size"], 32);
}

TEST(RareCounter, FollowsTheClosedForm) {
  const std::string counter = "kind: counter, increments: 1000";
  EXPECT_TRUE(agree(estimate(noisy("kind: rm, n: 2", counter), kMisreads), swap_chance()));
}

TEST(RareCounter, LeakageAloneFollowsQuadrature) {
  // Two cells are read once, 1,000 hours after they were written. Most errors need the lower one
  // erased several deviations high, where both leak more.
  constexpr double kMargin = 0.075;
  constexpr double kStep = 0.05;
  const double stress = 0.333 * std::log(1001);  // Per volt above the erased mean.
  const auto swap = [&](double lower, double gap) {
    const double a = stress * std::max(lower, 0.0);
    const double b = stress * std::max(lower + gap, 0.0);
    if (b == 0) return 0.0;
    return test::normal_cdf(((b - a) * 4e-4 * 10 - gap) /
                            std::sqrt((a + b) * 2e-6 * std::pow(100, 0.6)));
  };
  const auto erased = [](double volts) { return bell(volts / 0.35) / 0.35; };
  const double rate =
      4 * mean_over(-1, 3, 200, [&](double lower) {
        const double unpulsed = 0.1 * mean_over(kMargin, kMargin + 0.1, 200, [&](double gap) {
                                  return erased(lower + gap) * swap(lower, gap);
                                });
        const double pulsed =
            test::normal_cdf((lower + kMargin) / 0.35) *
            mean_over(kMargin, kMargin + kStep, 100, [&](double gap) { return swap(lower, gap); });
        return erased(lower) * (unpulsed + pulsed);
      });
  EXPECT_LT(rate, 1e-11);
  EXPECT_TRUE(agree(
      estimate("device: {pe_cycles: 100, program: {step_v: 0.05}, telegraph: {model: none}}\n"
               "scheme: {kind: rm, n: 2, margin_v: 0.075}\n"
               "workload: {kind: counter, increments: 1, interval: 1500 h, read_every: 1000 h, "
               "reads_per_increment: 0}\n",
               kMisreads),
      rate));
}

TEST(RareCounter, AgreesWithPlainSamplingOnNoiseAndLeakage) {
  expect_as_plain(
      "device: {pe_cycles: 300, program: {step_v: 0.05}, read: {noise_v: 0.01}}\n"
      "scheme: {kind: lrm, n: 16, margin_v: 0.06}\n"
      "workload: {kind: counter, increments: 500, interval: 1 h}\n",
      kMisreads);
}

TEST(RareCounter, AgreesWithPlainSamplingOnLeakageAlone) {
  expect_as_plain(
      "device: {pe_cycles: 1000, program: {step_v: 0.002}, telegraph: {model: none}}\n"
      "scheme: {kind: lrm, n: 16, margin_v: 0.01}\n"
      "workload: {kind: counter, increments: 1000, interval: 1 h}\n",
      kMisreads);
}

TEST(RareCounter, AgreesWithPlainSamplingOnTheTally) {
  expect_as_plain(
      "device: {pe_cycles: 300, program: {step_v: 0.05}, read: {noise_v: 0.07}}\n"
      "scheme: {kind: tally, n: 16, levels: 8}\n"
      "workload: {kind: counter, increments: 1000, interval: 1 h}\n",
      kMisreads);
}

/// A scheme that has only what plain sampling needs.
struct UnlistedFormat final : WordFormat {
  explicit UnlistedFormat(std::size_t cells) { shape_.cells = cells; }
  void choose(Draws&, std::span<float>) const override {}
  std::vector<float> deepest() const override { return {}; }
  Written write(Block&, std::size_t, std::span<const float>) const override { return {}; }
  void score(std::span<const float>, std::span<const float>,
             std::vector<WordError>&) const override {}
  std::size_t overprogrammed(std::span<const float>, std::span<const float>) const override {
    return 0;
  }
};

TEST(RareEstimator, RefusesASchemeWhoseFailureModesItDoesNotKnow) {
  EXPECT_EQ(WordModes(UnlistedFormat(1)).sides(), std::vector<std::size_t>(2, 1));
  EXPECT_THROW(WordModes(UnlistedFormat(2)).sides(), InputError);
}

TEST(RareEstimator, RefusesWhatItCannotTreatWithoutBias) {
  const auto refused = [](const char* workload, const char* setting, std::string_view reason) {
    const auto run = [&] {
      Simulation(noisy("kind: rm, n: 3", workload), {"estimator=rare", "trials=1", setting});
    };
    return test::refuses(run, {"estimator", reason});
  };
  const char* storage = "kind: storage";
  const char* counter = "kind: counter, increments: 10";
  EXPECT_TRUE(refused(storage, "device.program.verify=noisy", "verify"));
  EXPECT_TRUE(refused(storage, "device.program.step_sigma_v=0.01", "step_sigma_v"));
  EXPECT_TRUE(refused(storage, "device.stuck.model=random", "device.stuck"));
  EXPECT_TRUE(refused(storage, "device.speed.model=lognormal", "device.speed"));
  EXPECT_TRUE(
      refused(storage, "device.coupling={model: linear, same_word_line: 0.1}", "same_word_line"));
  EXPECT_TRUE(refused(counter, "controller.mode=memoryless", "controller"));
  EXPECT_TRUE(refused(counter, "workload.power_loss.every=1 s", "power loss"));
  EXPECT_TRUE(refused(counter, "workload.reads_per_increment=0", "has none"));
}

}  // namespace
}  // namespace lrmsim::rare_test
