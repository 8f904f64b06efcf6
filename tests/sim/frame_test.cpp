// The calculation of frame error rates, against quadrature and against frames that are counted.
#include <gmock/gmock.h>

#include <array>
#include <boost/math/distributions/normal.hpp>
#include <cmath>
#include <numeric>
#include <random>

#include "sim/config/parameter_reader.hpp"
#include "sim/rare/rare_estimator.hpp"
#include "sim/workloads/storage/line_average.hpp"
#include "sim/workloads/storage/storage_workload.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/frames.hpp"

namespace lrmsim::test::frame_test {
namespace {

template <class Function>
double normal_mean(const Function& of) {
  double sum = 0;
  for (int i = -5000; i < 5000; ++i)
    sum += of(i / 500.0) * boost::math::pdf(boost::math::normal(), i / 500.0) / 500;
  return sum;
}

TEST(LineAverage, CoversTheErrorOfItsInterpolationAndRefiningRemovesIt) {
  std::mt19937_64 random(1);
  const auto uniform = [&](double from, double to) {
    return std::uniform_real_distribution(from, to)(random);
  };
  for (int curve = 0; curve < 40; ++curve) {
    // Word lines lose a lognormal share of a margin, under noise from slight to strong.
    const double loss = uniform(0.05, 0.3);
    const double sigma = uniform(0.3, 0.8) * (curve % 2 == 0 ? 1 : -1);
    const double noise = std::exp(uniform(-6, -1.6));
    const auto rate = [&](double z) {
      return normal_cdf((loss * std::exp(sigma * z) - 1) / noise) / 2;
    };
    const double truth = normal_mean([&](double z) { return binomial_tail(8752, 40, rate(z)); });
    std::vector<FrameKind> kinds{{1}};
    std::vector<double>& draws = kinds[0].draws;
    std::vector<double> more(23);
    std::iota(more.begin(), more.end(), -11);
    for (; !more.empty(); more = draws_lacking(kinds)) {
      draws.insert(draws.end(), more.begin(), more.end());
      std::ranges::sort(draws);
      kinds[0].chances.clear();
      for (const double z : draws) {
        const Chance chance = overrun({1 - rate(z), rate(z)}, 8752, 40);
        kinds[0].chances.push_back({chance, chance, chance});
      }
      const Estimate found = average_over_lines(kinds);
      // The quadrature of a step is itself good to about 1%.
      EXPECT_LT(found.low, 1.01 * truth) << curve;
      EXPECT_GT(found.high, 0.99 * truth) << curve;
    }
    EXPECT_NEAR(average_over_lines(kinds).value / truth, 1, 0.02) << curve;
    EXPECT_LT(relative_width(average_over_lines(kinds)), 0.05) << curve;
  }
}

TEST(Frames, OnWordLinesThatDifferMatchQuadrature) {
  struct Case {
    double noise_v, sigma;
    int data_bits, t, bits;
  };
  for (const Case c : {Case{0.01, 0.5, 1024, 10, 1134},
                       {0.2, 0.7, 1024, 10, 1134},
                       {0.05, 0.3, 8192, 40, 8752},
                       {0.25, 0.2, 8192, 40, 8752}}) {
    // Half of the cells are written to 2 V and lose a lognormal share; the threshold is at 1 V.
    const double truth = normal_mean([&](double z) {
      const double left = 2 * std::max(1 - 0.1 * std::exp(c.sigma * z), 0.0);
      return binomial_tail(c.bits, c.t,
                           (normal_cdf((1 - left) / c.noise_v) + normal_cdf(-1 / c.noise_v)) / 2);
    });
    const Simulation run = simulate(
        fmt::format(
            "device: {{preset: ideal, read: {{noise_v: {}}}, retention: {{model: drift, t0: 1 s, "
            "time_exponent: 1, drift: 0.1, neutral_v: 0, at_v: [0], spread_v: [0], "
            "doubling_cycles: never, word_line_sigma: {}}}}}\n"
            "scheme: {{kind: threshold, verify_v: [2], read_v: [1]}}\nworkload: {{age: 1 s}}\n",
            c.noise_v, c.sigma),
        bch(c.data_bits, c.t), 200);
    EXPECT_TRUE(agree(run.estimate(kFrames), truth)) << c.noise_v;
    EXPECT_LT(relative_width(run.estimate(kFrames)), 0.2) << c.noise_v;
    EXPECT_EQ(run.metric(kFrames).status, "ok");
  }
}

TEST(Frames, ThatFailOnNarrowBandsOfWordLinesAreUnreliable) {
  // All cells of a word line overshoot alike, by a sawtooth in the size of its pulses.
  const Simulation run = simulate(
      "device: {preset: ideal, program: {step_v: 0.3}, read: {noise_v: 0.03},\n"
      "  speed: {model: lognormal, cell_sigma: 0, word_line_sigma: 0.2}}\n"
      "scheme: {kind: threshold, verify_v: [2], read_v: [1.98]}\n",
      bch(1024, 10), 30);
  EXPECT_EQ(run.metric(kFrames).status, "unreliable");
  EXPECT_THAT(run.findings().note, testing::HasSubstr("narrow bands"));
}

/// The wrong bits of every frame of `words` words, by word line.
std::vector<std::vector<std::size_t>> count_errors(const StoragePlan& plan, std::uint64_t trials,
                                                   std::size_t words) {
  std::vector<std::vector<std::size_t>> lines;
  for_word_lines(plan, trials, [&](std::span<const float> states, std::span<const float> volts) {
    std::vector<WordError> errors;
    plan.format->score(states, volts, errors);
    auto& frames = lines.emplace_back(states.size() / plan.format->shape().cells / words);
    for (const WordError& error : errors) frames.at(error.word / words) += error.bits;
  });
  return lines;
}

Estimate share_failing(const std::vector<std::vector<std::size_t>>& lines, std::size_t t) {
  Moments failed;
  for (const std::vector<std::size_t>& frames : lines) {
    failed.add(static_cast<double>(std::ranges::count_if(frames, [&](auto n) { return n > t; })),
               static_cast<double>(frames.size()));
  }
  return rate_interval(failed, failed.units);
}

Ecc ecc_of(const std::string& yaml) {
  Ecc ecc;
  read_parameters(yaml, [&](Parameters& p) { p.section({"ecc", ""}, [&] { ecc.declare(p); }); });
  return ecc;
}

/// A code whose frame is so many words.
std::string code_for(const StoragePlan& plan, std::size_t words, std::size_t t) {
  const std::size_t bits = words * static_cast<std::size_t>(plan.format->shape().label_bits);
  const std::size_t data_bits = bits - std::bit_width(bits) * t;
  std::string code = bch(static_cast<std::int64_t>(data_bits), static_cast<std::int64_t>(t));
  EXPECT_EQ(ecc_of(code).decoder->frame_bits(), bits);
  return code;
}

struct Layout {
  const char* scheme;
  std::size_t words;  ///< Of a frame.
};
constexpr std::array kLayouts{Layout{"{kind: threshold, verify_v: [2.6], read_v: [2.3]}", 960},
                              Layout{"{kind: lrm, s: 2, t: 4, n: 64, margin_v: 0.13}", 15},
                              Layout{"{kind: rm, n: 32, cells_per_rank: 8, margin_v: 0.17}", 15},
                              Layout{"{kind: rm, n: 8, margin_v: 0.12}", 60}};

class EachPair : public testing::TestWithParam<std::size_t> {};

TEST_P(EachPair, OfMechanismsGivesTheCountedFramesOrSaysThatItCannot) {
  std::mt19937_64 random(GetParam());
  const auto about = [&](double value) {
    return value * std::uniform_real_distribution(0.7, 1.3)(random);
  };
  const auto mechanisms = [&] {
    return std::vector<std::string>{
        fmt::format("speed: {{model: lognormal, word_line_sigma: {}}}", about(0.25)),
        fmt::format("program_noise: {{model: normal, sigma_v: {}}}", about(0.04)),
        fmt::format("retention: {{model: drift, drift: {}, neutral_v: 1, spread_v: [0.003, 0.003, "
                    "0.003], word_line_sigma: {}}}",
                    about(0.001), about(0.3)),
        fmt::format("read_disturb: {{model: tunnelling, rate_v: {}}}", about(3e-5)),
        fmt::format("program_disturb: {{model: tunnelling, rate_v: {}}}", about(1e-3)),
        fmt::format(
            "coupling: {{model: linear, next_word_line: {}, diagonal: {}, same_word_line: {}}}",
            about(0.02), about(0.01), about(0.01)),
        fmt::format("stuck: {{model: random, fraction: {}}}", about(1e-3)),
        fmt::format("telegraph: {{model: laplace, scale_v: {}}}", about(5e-4)),
        fmt::format("wear: {{model: charge, cycle_v: {}}}", about(1))};
  };
  const auto [scheme, words] = kLayouts.at(GetParam());
  int compared = 0;
  for (std::size_t second = 1; second < mechanisms().size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const std::vector<std::string> keys = mechanisms();
      const std::string yaml = fmt::format(
          "device: {{preset: ideal, pe_cycles: 1000, erase: {{mean_v: 1.4, sigma_v: 0.3}}, read: "
          "{{noise_v: 0.045}}, program: {{step_v: 0.1, max_v: 12}}, {}, {}}}\nscheme: {}\n"
          "workload: {{age: 30 d, reads: 1000, cells: 15360, word_lines: 4}}\n",
          keys[first], keys[second], scheme);
      const StoragePlan plan = storage_plan(yaml);
      // A code that fails on about one frame in ten, by a sample of its own.
      const auto lines = count_errors(plan, 110, words);
      std::size_t t = 0;
      while (share_failing({lines.begin(), lines.begin() + 40}, t).value > 0.12) ++t;
      const Estimate counted = share_failing({lines.begin() + 40, lines.end()}, t);
      const Metric found = simulate(yaml, code_for(plan, words, t), 40).metric(kFrames);
      // These are program disturb, and a speed of the word line with its drift or with coupling.
      if (first == 4 || second == 4 || (first == 0 && (second == 2 || second == 5))) {
        EXPECT_EQ(found.status, "unreliable") << yaml;
        continue;
      }
      // This is coarse, and looks for a pair whose frames are wrong by a factor.
      EXPECT_TRUE(agree(*found.estimate, counted, 1.2)) << yaml << t;
      compared += found.status == "ok" ? 1 : 0;
    }
  }
  EXPECT_GE(compared, 24);  // Of 26.
}

INSTANTIATE_TEST_SUITE_P(Frames, EachPair, testing::Range(std::size_t{0}, kLayouts.size()));

TEST(Frames, MatchCountedOnesWhereErrorsComeTogether) {
  struct Case {
    std::string plan;
    std::size_t words;
    std::size_t t;
  };
  const std::string worn =
      "device: {pe_cycles: 10000, program: {step_v: 0.1, max_v: 12}}\n"
      "workload: {age: 1 y, cells: 15360, word_lines: 4}\n";
  for (const auto& [yaml, words, t] : std::vector<Case>{
           {"device: {preset: tlc-3d-li2021, pe_cycles: 3000, retention: {word_line_sigma: 0.3}}\n"
            "scheme: {kind: threshold, verify_v: [2.5], read_v: [2.3]}\n"
            "workload: {age: 1 y, cells: 16000, word_lines: 32}\n",
            500, 8},
           {worn + "scheme: {kind: rm, n: 8, margin_v: 0.1}\n", 16, 14},
           {worn + "scheme: {kind: rm, n: 64, cells_per_rank: 16, margin_v: 0.35}\n", 3, 8},
           {worn + "scheme: {kind: lrm, s: 2, t: 4, n: 64, margin_v: 0.15}\n", 3, 8}}) {
    const StoragePlan plan = storage_plan(yaml);
    const Simulation run = simulate(yaml, code_for(plan, words, t), 100);
    const Estimate counted = share_failing(count_errors(plan, 300, words), t);
    EXPECT_TRUE(agree(run.estimate(kFrames), counted, 0.3)) << yaml;
    const double bits = static_cast<double>(words) * plan.format->shape().label_bits;
    EXPECT_GT(counted.low, binomial_tail(bits, static_cast<double>(t), run["raw_bit_error_rate"]));
  }
}

/// A mechanism that nothing knows by name. With time, one cell in 200 flips itself and the next
/// two.
class Burst : public Cloneable<Burst> {
 public:
  Traits traits() const override { return {{.columns = 2}}; }
  bool integrate(const History& /*history*/, Mixture& /*mixture*/) const override { return false; }
  void start(const Cells& cells, Stream stream) override {
    Engine engine(stream);
    flipped_.assign(cells.size() + 2, false);
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (engine.uniform() < 0.005) flipped_[cell] = flipped_[cell + 1] = flipped_[cell + 2] = true;
    }
  }
  void drift(const Cells& cells, std::size_t first, std::span<float> volts) const override {
    if (cells.hours == 0) return;
    for (float& one : volts) one = flipped_[first++] ? 2 - one : one;
  }
  void bound_drift(const Cells& /*cells*/, Horizon /*horizon*/, std::size_t /*first*/,
                   std::span<float> bounds) const override {
    no_bound(bounds);
  }

 private:
  std::vector<bool> flipped_;
};

TEST(Frames, FollowTheReachThatAnyMechanismStates) {
  StoragePlan plan = storage_plan(
      "device: {preset: ideal}\nscheme: {kind: threshold, verify_v: [2], read_v: [1]}\n"
      "workload: {age: 1 s, cells: 64000, word_lines: 4}\n");
  plan.device.add("burst", std::make_shared<Burst>());
  plan.ecc = ecc_of(code_for(plan, 1000, 33));
  const auto experiment = plain_estimator(plan).prepare(plan, 1);
  Totals totals;
  for (std::uint64_t trial = 0; trial < 300; ++trial) experiment->run(trial, totals, false);
  const std::vector<Metric> metrics = experiment->findings(totals).metrics;
  const Estimate found = *std::ranges::find(metrics, kFrames, &Metric::name)->estimate;
  const Estimate counted = share_failing(count_errors(plan, 600, 1000), 33);
  EXPECT_TRUE(agree(found, counted, 0.4));
  EXPECT_GT(counted.low, 100 * binomial_tail(1000, 33, 0.015));
  EXPECT_THROW(rare_estimator(plan), InputError);
}

}  // namespace
}  // namespace lrmsim::test::frame_test
