#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <boost/math/distributions/normal.hpp>
#include <cmath>

#include "core/stats/bursts.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/frames.hpp"
#include "tests/support/input.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::ecc_test {
namespace {

using test::agree;
using test::bch;
using test::binomial_tail;
using test::covers;
using test::for_word_lines;
using test::kFrames;
using test::normal_cdf;
using test::simulate;
using test::Simulation;

/// Two levels 2 V apart, and read noise that gives this bit error rate.
std::string noisy_bits(double rate) {
  return fmt::format(
      "device: {{preset: ideal, erase: {{mean_v: 1}}, program: {{step_v: 0.5}}, read: {{model: "
      "normal, noise_v: {}}}}}\nscheme: {{kind: threshold, verify_v: [3], read_v: [2]}}\n"
      "workload: {{kind: storage}}\n",
      -1 / boost::math::quantile(boost::math::normal(), rate));
}

TEST(Overrun, MatchesBruteForce) {
  const CountDistribution unit{0.6, 0.1, 0.25, 0, 0.05};
  for (std::size_t limit = 0; limit < 14; ++limit) {
    double whole = 0;
    double with_half = 0;
    for (std::size_t all = 0; all < 125; ++all) {
      const std::array<std::size_t, 3> j{all % 5, all / 5 % 5, all / 25};
      const double chance = unit[j[0]] * unit[j[1]] * unit[j[2]];
      whole += j[0] + j[1] + j[2] > limit ? chance : 0;
      for (unsigned kept = 0; kept < 1U << j[2]; ++kept) {
        const bool over = j[0] + j[1] + static_cast<std::size_t>(std::popcount(kept)) > limit;
        with_half += over ? chance / (1U << j[2]) : 0;
      }
    }
    EXPECT_NEAR(overrun(unit, 3, limit).yes, whole, 1e-14);
    EXPECT_NEAR(overrun(unit, 2.5, limit).no, 1 - with_half, 1e-14);
  }
}

TEST(Overrun, OfAllCountsMatchesBruteForce) {
  const std::array<double, 3> ending{1.1, 0.4, 0.2};
  const std::array<double, 3> starting{0, 0.5, 0.9};
  const auto poisson = [](double mean, int k) {
    return std::exp(-mean) * std::pow(mean, k) / std::tgamma(k + 1);
  };
  constexpr int kMost = 13;
  double all = 0;
  for (int code = 0; code < kMost * kMost * kMost * kMost * kMost; ++code) {
    std::array<int, 5> k{};
    for (int rest = code; int& digit : k) digit = std::exchange(rest, rest / kMost) % kMost;
    if (std::min({k[0] + k[1] + k[2], k[1] + k[2] + k[3], k[2] + k[3] + k[4]}) <= 3) continue;
    all += poisson(ending[0], k[0]) * poisson(ending[1], k[1]) * poisson(ending[2], k[2]) *
           poisson(starting[1], k[3]) * poisson(starting[2], k[4]);
  }
  EXPECT_NEAR(overrun_of_all(ending, starting, 3) / all, 1, 1e-6);
}

TEST(Ecc, ReachesTheKnownLimitsOfBchCodes) {
  struct Limit {
    int k, n, t;
    double at_1e15, at_1e16;  // The raw bit error rates that give these UBERs.
  };
  for (const auto& [k, n, t, at_1e15, at_1e16] : {Limit{4096, 4148, 4, 3.324e-06, 2.096e-06},
                                                  {4096, 4200, 8, 5.490e-05, 4.229e-05},
                                                  {8192, 8528, 24, 5.080e-04, 4.554e-04},
                                                  {8192, 8752, 40, 1.297e-03, 1.202e-03},
                                                  {8192, 9032, 60, 2.455e-03, 2.318e-03}}) {
    for (const auto& [rate, uber] : {std::pair{at_1e15, 1e-15}, {at_1e16, 1e-16}}) {
      // Four digits of the rate are raised to about the power t.
      EXPECT_NEAR(overrun({1 - rate, rate}, n, static_cast<std::size_t>(t)).yes / k / uber, 1,
                  0.02);
    }
    const Simulation run(
        noisy_bits(at_1e15) + bch(k, t),
        {t < 10 ? "estimator=rare" : "estimator=plain", t < 10 ? "trials=4" : "trials=100"});
    // That power widens the UBER's interval, so the precision is asked of the rate.
    EXPECT_TRUE(agree(run.estimate("raw_bit_error_rate"), at_1e15, 0.1)) << t;
    EXPECT_TRUE(agree(run.estimate("uber"), 1e-15, 1.5)) << t;
    EXPECT_LT(run.estimate("uber").high, 4 * run["uber"]) << t;
    EXPECT_EQ(run.metric("uber").status, "ok");
    EXPECT_NEAR(run[kFrames] / binomial_tail(n, t, run["raw_bit_error_rate"]), 1, 1e-9);
    EXPECT_DOUBLE_EQ(run["bits_per_cell"], 1.0 * k / n);
  }
}

TEST(Ecc, OneBitMoreThanAFullLengthCodeHoldsNeedsTheNextField) {
  // BCH(255, 239) and BCH(1023, 1003) correct two bits.
  for (const auto& [k, n] : {std::pair{239, 255}, {240, 258}, {1003, 1023}, {1004, 1026}}) {
    EXPECT_DOUBLE_EQ(simulate(noisy_bits(1e-3), bch(k, 2), 1)["bits_per_cell"], 1.0 * k / n);
  }
}

TEST(Ecc, IntervalsCoverTheTruthFarOutInTheTail) {
  // The truth is a run with many times the cells, whose method the counted frames vouch for.
  for (const std::string plan :
       {"device: {preset: tlc-3d-li2021, pe_cycles: 3000}\nworkload: {age: 1 y, cells: 16384}\n"
        "scheme: {kind: threshold, read_v: [2.39, 2.9, 3.36, 3.8, 4.25, 4.71, 5.2]}\n",
        "device: {pe_cycles: 10000, program: {step_v: 0.1, max_v: 12}}\nworkload: {age: 1 y, "
        "cells: 12288, "
        "word_lines: 2}\n"
        "scheme: {kind: rm, n: 8, margin_v: 0.15}\n"}) {
    const double truth = simulate(plan, bch(500, 74), 400, 0)[kFrames];
    EXPECT_LT(truth, 1e-8);
    int covered = 0;
    for (int seed = 1; seed <= 60; ++seed) {
      const Estimate found = simulate(plan, bch(500, 74), 6, seed).estimate(kFrames);
      covered += covers(found, truth) ? 1 : 0;
      EXPECT_LT(found.high, 1e-5);
    }
    EXPECT_GE(covered, 52);  // A 95% interval does worse once in 350.
  }
}

TEST(Ecc, SaysWhenTheTailIsNotKnown) {
  const std::string ranks = "scheme: {kind: rm, n: 64, cells_per_rank: 16, margin_v: 0.7}\n";
  const std::string chip = "scheme: {kind: threshold, verify_v: [2.5], read_v: [2.3]}\n";
  for (const auto& [plan, why] : std::vector<std::pair<std::string, std::string>>{
           {ranks + "device: {pe_cycles: 1000, program: {max_v: 12}}\n", "larger bursts"},
           {ranks + "device: {pe_cycles: 20000, program: {step_v: 0.1, max_v: 5.4}}\nworkload: "
                    "{age: 1 y}\n",
            "max_v"},
           {chip + "device: {preset: tlc-3d-li2021, speed: {model: lognormal, word_line_sigma: "
                   "0.1}}\n",
            "more than one way"},
           {chip + "device: {speed: {model: lognormal}}\n", "worst pairs"},
           {chip + "device: {preset: tlc-3d-li2021}\nworkload: {word_lines: 1}\n",
            "never sampled"}}) {
    const Simulation run = simulate(plan, bch(8192, 120), 4);
    EXPECT_EQ(run.metric("uber").status, "unreliable") << plan;
    EXPECT_THAT(run.findings().note, testing::HasSubstr(why));
  }
  const Simulation clean = simulate(noisy_bits(1e-12), bch(4096, 4), 4);
  EXPECT_EQ(clean.metric("uber").status, "ok");
  EXPECT_NEAR(clean.estimate(kFrames).high / binomial_tail(4148, 4, 3.689 / 4 / 65536), 1, 0.01);
}

TEST(Ecc, SaysWhenTheLastWordLineSetsTheRate) {
  const std::string plan =
      "device: {pe_cycles: 10000, program: {step_v: 0.05}}\nworkload: {age: 1 y, word_lines: 64}\n"
      "scheme: {kind: threshold, verify_v: [3.2, 4.1, 5.1], read_v: [2.87, 3.68, 4.58]}\n";
  const Simulation run = simulate(plan, bch(8192, 200), 10);
  EXPECT_NEAR(run[kFrames], 1.0 / 64, 1e-3);
  EXPECT_THAT(run.findings().note, testing::HasSubstr("100% of the failed frames lie on the last"));
}

TEST(ReadRetry, MatchesCountedReadsAndLiesBetweenFixedAndOptimalThresholds) {
  const std::string cells =
      "device: {pe_cycles: 10000, program: {step_v: 0.1}, coupling: {model: none}}\n"
      "workload: {age: 1 y, cells: 16384, word_lines: 1}\n";
  const std::string plan = cells + "scheme: {kind: threshold, verify_v: [2.7], read_v: [2.55]}\n";
  const std::array offsets{0.0, -0.14, -0.24, -0.19};
  const Simulation run = simulate(
      plan, bch(992, 3, ", frames_per_page: 2, retry_offsets_v: [-0.14, -0.24, -0.19]"), 200);
  constexpr std::size_t kFrameCells = 1022;
  Moments failed;
  Moments reads;
  for_word_lines(test::storage_plan(plan), 300, [&](auto states, auto volts) {
    const auto tries = [&](std::size_t frame) {
      for (std::size_t i = 0; i < offsets.size(); ++i) {
        int wrong = 0;
        for (std::size_t cell = frame * kFrameCells; cell < (frame + 1) * kFrameCells; ++cell) {
          wrong += (volts[cell] > 2.55 + offsets[i]) != (states[cell] == 1) ? 1 : 0;
        }
        if (wrong <= 3) return static_cast<double>(i + 1);
      }
      return 5.0;
    };
    for (std::size_t frame = 0; frame < 16; frame += 2) {
      const std::array both{tries(frame), tries(frame + 1)};
      failed.add(static_cast<double>(std::ranges::count(both, 5)), 2);
      reads.add(std::min(std::ranges::max(both), 4.0), 1);
    }
  });
  EXPECT_GT(failed.x, 100);
  EXPECT_TRUE(agree(run.estimate(kFrames), rate_interval(failed, failed.y)));
  EXPECT_TRUE(agree(run.estimate("reads_per_page"), ratio_interval(reads)));

  const auto uber = [&](const std::string& yaml, const std::string& more) {
    return simulate(yaml, bch(8192, 120, more), 100).estimate("uber");
  };
  const Estimate retried = uber(plan, ", retry_offsets_v: [-0.1, -0.4]");
  EXPECT_LT(retried.high, uber(plan, "").low);
  EXPECT_GT(retried.low,
            uber(cells + "scheme: {kind: threshold, verify_v: [2.7], read_v: optimal}\n", "").high);
}

TEST(SoftRead, GivesTheChannelAndInformationOfQuadrature) {
  // Four levels 1 V apart under normal noise. Page 2 changes at the outer thresholds.
  constexpr double kNoise = 0.3;
  const Simulation run(
      "trials: 20\ndevice: {preset: ideal, erase: {mean_v: 1}, program: {step_v: 0.5},\n"
      "  read: {model: normal, noise_v: 0.3}}\n"
      "scheme: {kind: threshold, verify_v: [2, 3, 4], read_v: [1.5, 2.5, 3.5]}\n"
      "workload: {kind: storage, soft_offsets_v: [-0.2, 0.15]}\n");
  const auto chance = [&](int page, int bit, double from, double to) {
    double sum = 0;
    for (const int level : {0, 1, 2, 3}) {
      if ((page == 1 ? level / 2 : (level + 1) / 2 % 2) != bit) continue;
      sum += (normal_cdf((to - 1 - level) / kNoise) - normal_cdf((from - 1 - level) / kNoise)) / 2;
    }
    return sum;
  };
  std::array<double, 2> soft{};
  const std::vector<test::Record> rows = run.table("channel");
  ASSERT_EQ(rows.size(), 2U * (4 + 7));
  for (const test::Record& row : rows) {
    const auto page = static_cast<int>(row["page"]);
    const std::array p{chance(page, 0, row["from_v"], row["to_v"]),
                       chance(page, 1, row["from_v"], row["to_v"])};
    const double own = p.at(static_cast<std::size_t>(row["bit"]));
    EXPECT_TRUE(agree({row["probability"], row["ci_low"], row["ci_high"]}, own));
    EXPECT_NEAR(row["llr"], std::log(p[0] / p[1]),
                4 / std::sqrt(std::min(p[0], p[1]) * row["samples"] / 2));
    soft.at(static_cast<std::size_t>(page - 1)) += own / 2 * std::log2(2 * own / (p[0] + p[1]));
  }
  EXPECT_TRUE(agree(run.estimate("page_1_soft_information_bits"), soft[0]));
  EXPECT_TRUE(agree(run.estimate("page_2_soft_information_bits"), soft[1]));
  const double flip = chance(1, 0, 2.5, HUGE_VAL);
  const Estimate hard = run.estimate("page_1_hard_information_bits");
  EXPECT_TRUE(agree(hard, 1 + flip * std::log2(flip) + (1 - flip) * std::log2(1 - flip)));
  EXPECT_LT(hard.high + 0.04, run.estimate("page_1_soft_information_bits").low);
}

TEST(SoftRead, IntervalsOfInformationCoverTheBinaryChannelWithoutMuchToSpare) {
  constexpr int kSeeds = 100;
  constexpr double kFlip = 0.1;
  const double truth = 1 + kFlip * std::log2(kFlip) + (1 - kFlip) * std::log2(1 - kFlip);
  int covered = 0;
  double squares = 0;
  double halves = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const Estimate found = Simulation(noisy_bits(kFlip), {fmt::format("seed={}", seed), "trials=4",
                                                          "workload.soft_offsets_v=[0.2]"})
                               .estimate("page_1_hard_information_bits");
    covered += covers(found, truth) ? 1 : 0;
    squares += (found.value - truth) * (found.value - truth);
    halves += (found.high - found.low) / 2;
  }
  EXPECT_GE(covered, 87);  // True 95% intervals fall short of this once in 1,000.
  EXPECT_LT(halves / kSeeds, 1.5 * 1.96 * std::sqrt(squares / kSeeds));
}

TEST(Ecc, RefusesWhatItCannotAnswer) {
  const std::string ranks = "scheme: {kind: rm, n: 4}\n";
  const std::string levels = "scheme: {kind: threshold, verify_v: [3, 4, 5]}\n";
  for (const auto& [yaml, words] : std::vector<std::pair<std::string, std::string>>{
           {ranks + bch(512, 4, ", retry_offsets_v: [0.1]"), "ranks have no thresholds"},
           {ranks + "workload: {soft_offsets_v: [0.1]}\n", "ranks have no thresholds"},
           {ranks + bch(512, 4) + "estimator: rare\n", "use plain"},
           {levels + bch(512, 4, ", retry_offsets_v: [0.1, 0]"), "no read is made twice"},
           {levels + bch(512, 4, ", retry_offsets_v: [-1, 1.5]"), "smaller offsets"},
           {levels + bch(512, 4, ", retry_offsets_v: [0.1], retry_scale: [1, 2]"),
            "give 3 numbers"}}) {
    const std::string study = yaml;
    EXPECT_TRUE(test::refuses([&] { simulate(study, "", 1); }, {words}));
  }
}

}  // namespace
}  // namespace lrmsim::ecc_test
