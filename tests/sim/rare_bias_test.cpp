// `estimator: rare` over random settings: it is right, or it says that it is unreliable.
#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "sim/rare/rare_estimator.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/simulation.hpp"

namespace lrmsim::rare_bias_test {
namespace {

using test::normal_cdf;
using test::Simulation;

/// Estimates over their references, pooled so that a bias shows which each interval would hide.
class Ratios {
 public:
  void add(const Estimate& found, const Estimate& reference, const std::string& yaml) {
    const double error =
        std::hypot(test::relative_width(found), test::relative_width(reference)) / 1.96;
    const double log_ratio = std::log(found.value / reference.value);
    EXPECT_LT(std::abs(log_ratio), 4.5 * error) << yaml;
    // Vague estimates count for less, and no precise one drowns the others.
    const double weight = 1 / (error * error + 0.02 * 0.02);
    sum_ += weight * log_ratio;
    variance_ += weight * weight * error * error;
    count_ += weight;
  }

  /// Also shows that the same estimates would fail, were they a tenth higher or lower.
  void expect_no_bias() const {
    EXPECT_TRUE(passes(1)) << "the mean ratio is " << std::exp(sum_ / count_);
    EXPECT_FALSE(passes(1.1));
    EXPECT_FALSE(passes(0.9));
  }

 private:
  bool passes(double factor) const {
    return std::abs(sum_ + count_ * std::log(factor)) <= 3.29 * std::sqrt(variance_);
  }

  double sum_ = 0;
  double variance_ = 0;
  double count_ = 0;
};

Estimate exactly(double rate) { return {rate, rate, rate}; }

double between(Engine& engine, double low, double high) {
  return low + (high - low) * engine.uniform();
}

/// Cells that neither leak nor couple. They are erased to 1.4 ± 0.3 V, and pulses of 0.3 V spread a
/// level evenly over one step.
struct EvenLevels {
  static constexpr double kStep = 0.3;
  /// Over its 16 counts, half of its cells are high on average.
  static constexpr const char* kTally = "kind: tally, n: 8, levels: 2, base_cells: 1";

  double noise_v = 0;
  std::vector<double> verify_v;
  std::vector<double> read_v;

  std::string yaml(const std::string& scheme, const std::string& workload) const {
    return fmt::format(
        "device: {{preset: ideal, erase: {{mean_v: 1.4, sigma_v: 0.3}}, program: "
        "{{step_v: 0.3, max_v: 8}}, read: {{noise_v: {}}}}}\n"
        "scheme: {{{}, verify_v: [{}], read_v: [{}]}}\nworkload: {{{}}}\n",
        noise_v, scheme, fmt::join(verify_v, ", "), fmt::join(read_v, ", "), workload);
  }
  std::string storage() const {
    return "estimator: rare\n" + yaml("kind: threshold", "kind: storage, cells: 16384");
  }
  std::string tally() const {
    return "estimator: rare\n" + yaml(kTally, "kind: counter, increments: 320");
  }

  /// The chance of a level's cell reading beyond a threshold that is `gap_v` outside the level.
  double beyond(double gap_v) const {
    const auto integral = [&](double x) {
      if (noise_v == 0) return std::max(x, 0.0);
      const double z = x / noise_v;
      return x * normal_cdf(z) + noise_v * std::exp(-z * z / 2) / std::sqrt(2 * std::numbers::pi);
    };
    return (integral(-gap_v) - integral(-gap_v - kStep)) / kStep;
  }

  double cell_error_rate() const {
    // A verify passes a millionth under its level, and a read two millionths.
    const auto edge = [&](std::size_t i) { return verify_v[i] * (1 - 1e-6); };
    const auto threshold = [&](std::size_t i) { return read_v[i] * (1 - 2e-6); };
    double sum = normal_cdf((1.4 - threshold(0)) / std::hypot(0.3, noise_v));
    for (std::size_t i = 0; i < read_v.size(); ++i) {
      sum += beyond(edge(i) - threshold(i));
      if (i > 0) sum += beyond(threshold(i) - edge(i - 1) - kStep);
    }
    return sum / static_cast<double>(read_v.size() + 1);
  }
};

/// Every threshold is some deviations of the noise under a level, or above the one before.
EvenLevels random_levels(Engine& engine, std::size_t levels, double noise_v) {
  EvenLevels cells{noise_v, {between(engine, 3.2, 3.9)}, {}};
  while (cells.verify_v.size() + 1 < levels) cells.verify_v.push_back(cells.verify_v.back() + 1);
  for (const double verify_v : cells.verify_v) {
    // Without noise, the threshold cuts a sliver off the level.
    const double gap_v =
        noise_v > 0 ? noise_v * between(engine, 2.5, 6) : -std::pow(10, between(engine, -5, -1.5));
    const bool above = !cells.read_v.empty() && engine.below(2) == 0;
    cells.read_v.push_back(above ? verify_v - 1 + EvenLevels::kStep + gap_v : verify_v - gap_v);
  }
  return cells;
}

TEST(RareBias, ThresholdsFollowTheClosedForm) {
  Engine engine({1, 0});
  Ratios ratios;
  for (int seed = 0; seed < 9; ++seed) {
    const EvenLevels cells = random_levels(engine, 2 + seed % 3, between(engine, 0.005, 0.05));
    const Simulation found(cells.storage(), {"trials=16", fmt::format("seed={}", seed)});
    EXPECT_EQ(found.findings().status, "ok") << cells.storage();
    ratios.add(found.estimate("word_error_rate"), exactly(cells.cell_error_rate()),
               cells.storage());
  }
  ratios.expect_no_bias();
}

TEST(RareBias, ThresholdsAtTheEdgeOfALevelAreRightOrUnreliable) {
  Engine engine({2, 0});
  Ratios ratios;
  int unreliable = 0;
  for (int seed = 0; seed < 24; ++seed) {
    const double noise_v = seed % 4 == 0 ? 0 : std::pow(10, between(engine, -5.5, -1.5));
    const EvenLevels cells = random_levels(engine, 2 + seed % 3, noise_v);
    const Simulation found(cells.storage(), {"trials=16", fmt::format("seed={}", seed)});
    if (found.findings().status == "unreliable") {
      ++unreliable;
    } else {
      ratios.add(found.estimate("word_error_rate"), exactly(cells.cell_error_rate()),
                 cells.storage());
    }
  }
  ratios.expect_no_bias();
  EXPECT_GT(unreliable, 0);
}

/// Erased cells give a rate that is soon known well, and a sliver of a level gives most of the true
/// one. Only the first sliver is wide enough for plain sampling to find.
std::vector<EvenLevels> slivers() {
  return {{0, {2.85}, {2.85002}}, {3e-6, {3.6}, {3.59999}}, {1e-5, {3.9}, {3.89995}}};
}

TEST(RareBias, StorageNoticesASliverThatItNeverMet) {
  std::vector<EvenLevels> all = slivers();
  all.push_back({3e-6, {3.9, 5}, {3.7, 4.200015}});  // At the top of a level.
  for (const EvenLevels& cells : all) {
    const Simulation found(cells.storage(), {"trials=1"});
    EXPECT_EQ(found.findings().status, "unreliable") << cells.storage();
    EXPECT_EQ(found.metric("word_error_rate").status, "unreliable");
    EXPECT_GE(found.estimate("word_error_rate").high, cells.cell_error_rate()) << cells.storage();
  }
}

TEST(RareBias, ACounterNoticesASliverThatItNeverMet) {
  for (const EvenLevels& cells : slivers()) {
    const Simulation found(cells.tally(), {"trials=100"});
    EXPECT_EQ(found.findings().status, "unreliable") << cells.tally();
    EXPECT_GE(found.estimate("misread_rate").high, 8 * cells.cell_error_rate()) << cells.tally();
  }
}

TEST(RareBias, ASliverThatCannotMatterIsNoCauseForAlarm) {
  const EvenLevels cells{1e-5, {2.85}, {2.8499}};
  const Simulation found(cells.storage(), {"trials=4"});
  EXPECT_EQ(found.findings().status, "ok");
  EXPECT_TRUE(test::agree(found.estimate("word_error_rate"), cells.cell_error_rate()));
}

TEST(RareBias, ACountersIntervalsCoverTheClosedForm) {
  Engine engine({3, 0});
  Ratios ratios;
  int covered = 0;
  // Many runs share a training run, which costs far more than they do.
  for (std::uint64_t seed = 0; seed < 4; ++seed) {
    const EvenLevels cells = random_levels(engine, 2, between(engine, 0.03, 0.1));
    const double truth = cells.cell_error_rate();
    const CounterPlan plan = test::counter_plan(cells.yaml(EvenLevels::kTally, "increments: 320"));
    const auto rare = rare_estimator(plan).prepare(plan, seed);
    for (std::uint64_t run = 0; run < 15; ++run) {
      Totals totals;
      for (std::uint64_t index = 0; index < 100; ++index)
        rare->run(100 * run + index, totals, false);
      const std::vector<Metric> metrics = rare->findings(totals).metrics;
      const Estimate found =
          std::ranges::find(metrics, "digit_error_rate", &Metric::name)->estimate.value();
      covered += found.low <= truth && truth <= found.high ? 1 : 0;
      ratios.add(found, exactly(truth), cells.tally());
    }
  }
  // True 95% intervals fall short of 51 in 60 once in 1,000.
  EXPECT_GE(covered, 51);
  ratios.expect_no_bias();
}

void add_against_plain(const std::string& yaml, int seed, const char* metric, Ratios& ratios) {
  const auto run = [&](const char* estimator) {
    const Simulation found(yaml, {estimator, "trials=20000", fmt::format("seed={}", seed),
                                  "stop={relative_width: 0.05, min_trials: 16}"});
    EXPECT_EQ(found.stop_reason(), "relative_width") << yaml;
    return found.estimate(metric);
  };
  ratios.add(run("estimator=rare"), run("estimator=plain"), yaml);
}

TEST(RareBias, WornStorageAgreesWithPlainSampling) {
  const std::array schemes{"kind: threshold, verify_v: [3, 3.6, 4.2], read_v: [2.7, 3.35, 3.9]",
                           "kind: lrm, s: 2, t: 4, n: 64", "kind: rm, n: 4",
                           "kind: rm, n: 16, cells_per_rank: 4"};
  Engine engine({4, 0});
  Ratios ratios;
  for (int seed = 0; seed < 8; ++seed) {
    const double cycles = between(engine, 7000, 10000);
    const double step_v = between(engine, 0.05, 0.15);
    add_against_plain(
        fmt::format(
            "device: {{pe_cycles: {:.0f}, program: {{step_v: {}}}, coupling: {{model: {}}}}}\n"
            "scheme: {{{}}}\nworkload: {{kind: storage, cells: 4096, age: 1 y}}\n",
            cycles, step_v, seed < 4 ? "none" : "linear", schemes[seed % 4]),
        seed, "raw_bit_error_rate", ratios);
  }
  ratios.expect_no_bias();
}

TEST(RareBias, NoisyRankCountersAgreeWithPlainSampling) {
  Engine engine({5, 0});
  Ratios ratios;
  for (int seed = 0; seed < 6; ++seed) {
    const double cycles = between(engine, 200, 500);
    const double margin_v = between(engine, 0.03, 0.04);
    add_against_plain(
        fmt::format("device: {{pe_cycles: {:.0f}, retention: {{model: none}}, program: {{step_v: "
                    "0.05}}, read: {{noise_v: 0.01}}}}\n"
                    "scheme: {{{}, margin_v: {}}}\n"
                    "workload: {{kind: counter, increments: 500, interval: 1 h}}\n",
                    cycles, seed % 2 == 0 ? "kind: lrm, n: 16" : "kind: rm, n: 4", margin_v),
        seed, "misread_rate", ratios);
  }
  ratios.expect_no_bias();
}

}  // namespace
}  // namespace lrmsim::rare_bias_test
