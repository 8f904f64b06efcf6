#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sim/solve/solve_workload.hpp"
#include "sim/workloads/metrics.hpp"
#include "tests/support/fit.hpp"
#include "tests/support/input.hpp"
#include "tests/support/reference_channels.hpp"
#include "tests/support/simulation.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::solve_test {
namespace {

using test::agree;
using test::Simulation;
using testing::HasSubstr;

/// A bit of two ranked cells reads wrong with the chance Φ(-margin / (noise √2)). The
/// margin is rounded up to whole steps, so those are small.
const std::string kTwoCells =
    "device: {preset: ideal, program: {step_v: 0.001, max_v: 6}}\nscheme: {kind: rm, n: 2}\n"
    "workload: {kind: storage, cells: 512}\n";
const std::string kTwoSigmas =
    fmt::format("metric: raw_bit_error_rate, at_most: {}", test::normal_cdf(-2));
const std::string kForNoise =
    kTwoCells + "scheme.margin_v: 0.3\nsolve: {key: device.read.noise_v, from: 0.01, to: 1, " +
    kTwoSigmas + ", pilot_trials: 4}\n";
const std::string kForMargin =
    kTwoCells + "device.read.noise_v: 0.1\nsolve: {key: scheme.margin_v, from: 0.1, to: 50, " +
    kTwoSigmas + ", pilot_trials: 16}\n";
constexpr double kNoiseAtLimit = 0.3 / 2 / std::numbers::sqrt2;
constexpr double kMarginAtLimit = 0.1 * 2 * std::numbers::sqrt2;

bool holds(const Estimate& estimate, double truth) {
  return estimate.low <= truth && truth <= estimate.high;
}

TEST(Solve, IntervalsCoverTheClosedFormAndAreNotFarTooWide) {
  constexpr int kSeeds = 100;
  int covered = 0;
  double squares = 0;
  double widths = 0;
  for (int seed = 0; seed < kSeeds; ++seed) {
    const Estimate found = Simulation(kForNoise, {fmt::format("seed={}", seed), "trials=10",
                                                  "device.program.step_v=0.1"})
                               .estimate("solved");
    covered += holds(found, kNoiseAtLimit) ? 1 : 0;
    squares += (found.value - kNoiseAtLimit) * (found.value - kNoiseAtLimit);
    widths += found.high - found.low;
  }
  EXPECT_GE(covered, 87);  // True 95% intervals fall short of this once in 1,000.
  EXPECT_LT(widths / kSeeds, 2 * (2 * 1.96 * std::sqrt(squares / kSeeds)));
}

TEST(Solve, FindsAFallingMetricBelowValuesThatDoNotFit) {
  const Simulation found(kForMargin, {"trials=400"});
  EXPECT_EQ(found.findings().status, "ok") << found.findings().note;
  EXPECT_EQ(found.findings().metrics.front().name, "solved");
  EXPECT_TRUE(agree(found.estimate("solved"), kMarginAtLimit));
  EXPECT_LT(test::relative_width(found.estimate("solved")), 0.02);
  EXPECT_NEAR(found["raw_bit_error_rate"], test::normal_cdf(-2), 1e-9);
  const Simulation there(kTwoCells, {"device.read.noise_v=0.1", "trials=400",
                                     fmt::format("scheme.margin_v={}", found["solved"])});
  EXPECT_TRUE(agree(found.estimate("voltage_window_v"), there.estimate("voltage_window_v")));
  EXPECT_FALSE(found.table("histogram").empty());
}

TEST(Solve, ReachesRatesThatOnlyTheRareEstimatorSees) {
  const Simulation found(kForNoise,
                         {"estimator=rare", "device.program.step_v=0.1", "workload.cells=128",
                          fmt::format("solve.at_most={}", test::normal_cdf(-7))});
  EXPECT_EQ(found.findings().status, "ok") << found.findings().note;
  EXPECT_TRUE(agree(found.estimate("solved"), 0.3 / 7 / std::numbers::sqrt2));
  EXPECT_LT(test::relative_width(found.estimate("solved")), 0.02);
}

TEST(Solve, GivesADurationInSeconds) {
  const test::ReferenceChannel channel = test::reference_channels()[2];
  std::string yaml = channel.yaml();
  yaml.erase(yaml.find("workload:"));
  const Simulation found(
      yaml + fmt::format("workload: {{kind: storage, cells: 8192}}\nsolve: {{key: workload.age, "
                         "from: 1 s, to: 1000 y, metric: raw_bit_error_rate, at_most: {}, "
                         "pilot_trials: 16}}",
                         channel.rate));
  EXPECT_TRUE(agree(found.estimate("solved"), channel.hours * 3600));
  EXPECT_LT(found.estimate("solved").high, 3 * found.estimate("solved").low);
}

TEST(Solve, GivesTheLastWholeNumberThatMeetsTheLimit) {
  // log2(n!) / n is 1.91 for 8 cells, and 2.05 for 9.
  const std::string ranks =
      "trials: 2\ndevice: {preset: ideal}\nscheme: {kind: rm, margin_v: 0.2}\n"
      "workload: {kind: storage, cells: 256}\n"
      "solve: {key: scheme.n, from: 2, to: 16, metric: bits_per_cell, pilot_trials: 2}";
  for (const auto& [limit, n] : {std::pair("solve.at_least=2", 9.0), {"solve.at_most=2", 8.0}}) {
    const Simulation found(ranks, {limit});
    EXPECT_EQ(found.estimate("solved").low, n);
    EXPECT_EQ(found.estimate("solved").high, n);
    EXPECT_NEAR(found["bits_per_cell"], std::log2(std::tgamma(n + 1)) / n, 1e-12);
  }
}

TEST(Solve, ACounterMeetsItsLimitAtTheSolvedValue) {
  const std::string counter =
      "device: {preset: ideal, program: {step_v: 0.05}, read: {noise_v: 0.05}}\n"
      "scheme: {kind: lrm, s: 1, t: 2, n: 64}\nworkload: {kind: counter, increments: 50}\n";
  const Simulation found(counter +
                         "solve: {key: scheme.margin_v, from: 0.05, to: 0.4, metric: "
                         "misread_rate, at_most: 0.05, pilot_trials: 16}");
  EXPECT_EQ(found.findings().status, "ok") << found.findings().note;
  const auto rate_at = [&](double margin_v) {
    return Simulation(counter,
                      {"seed=2", "trials=400", fmt::format("scheme.margin_v={}", margin_v)})
        .estimate("misread_rate");
  };
  EXPECT_GT(rate_at(found.estimate("solved").low).high, 0.05);
  EXPECT_LT(rate_at(found.estimate("solved").high).low, 0.05);
}

TEST(Solve, SaysWhenThereIsNoCrossingAndWhenItCannotTell) {
  const auto status = [](const std::vector<std::string>& overrides) {
    const Simulation found(kForMargin, overrides);
    EXPECT_FALSE(found.metric("solved").estimate);
    EXPECT_FALSE(found.findings().note.empty());
    return found.findings().status;
  };
  EXPECT_EQ(status({"solve.to=0.2"}), "never_met");
  EXPECT_EQ(status({"solve.from=0.4", "solve.to=2"}), "always_met");
  EXPECT_EQ(status({"solve.from=40"}), "does_not_fit");
  // No error is seen, which is no proof of so low a rate.
  EXPECT_EQ(status({"solve.from=1", "solve.to=2", "solve.at_most=1e-30"}), "unreliable");
  EXPECT_EQ(Simulation(kForMargin, {"solve.from=0.4"}).findings().status, "limited_by_fit");
  // Word lines that differ in two ways leave the UBER unknown, however low it looks.
  const Simulation doubted(
      "trials: 4\ndevice: {preset: tlc-3d-li2021, speed: {model: lognormal, word_line_sigma: "
      "0.1}}\n"
      "scheme: {kind: threshold, verify_v: [3], read_v: [2.6]}\nworkload: {kind: storage, cells: "
      "4096}\n"
      "ecc: {kind: bch}\nsolve: {key: workload.age, from: 1 d, to: 2 d, metric: uber, at_most: "
      "1e-5, pilot_trials: 2}\n");
  EXPECT_EQ(doubted.findings().status, "unreliable");
}

TEST(Solve, StopsOnTheIntervalOfTheSolvedValue) {
  const Simulation found(kForMargin, {"trials=1e9", "stop.relative_width=0.01"});
  EXPECT_EQ(found.stop_reason(), "relative_width");
  EXPECT_LE(test::relative_width(found.estimate("solved")), 0.01);
  const Simulation shorter(kForMargin, {fmt::format("trials={}", found.trials() / 2)});
  EXPECT_GT(test::relative_width(shorter.estimate("solved")), 0.01) << "it ran on for too long";
  EXPECT_EQ(Simulation(kForMargin, {"trials=1e9", "stop.relative_width=0.01", "solve.to=0.2"})
                .stop_reason(),
            "never_met");
}

/// A metric `y` that follows a formula, without noise.
class Formula final : public Workload, public Experiment {
 public:
  explicit Formula(double y) : y_(y) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t) const override {
    return std::make_unique<Formula>(y_);
  }
  double trial_cost() const override { return 1e9; }
  double trial_bytes() const override { return 0; }
  std::vector<std::string> headline_metrics() const override { return {"y"}; }
  Forecast forecast(std::uint64_t, std::uint64_t, double) const override { return {}; }
  std::string doubt_on_headroom(std::uint64_t) const override { return ""; }

  void run(std::uint64_t, Totals&, const std::atomic<bool>&) const override {}
  bool hopeless(const Totals&) const override { return false; }
  Metric main_rate(const Totals&) const override { return exact_metric("y", y_); }
  Findings findings(const Totals& totals) const override { return {{main_rate(totals)}}; }
  void tables(const Totals&, std::uint64_t, const Sink&) const override {}
  void trace(std::uint64_t, const Sink&) const override {}

 private:
  double y_;
};

Findings solve_formula(double (*formula)(double), double from, double to, double at_most) {
  const Goal goal{{"x", Goal::Kind::kNumber, from, to}, "y", at_most, true, 2};
  const auto variants = [=](double x) { return Variant{std::make_shared<Formula>(formula(x))}; };
  return solve_workload(goal, variants)->prepare(1)->findings({});
}

TEST(Solve, TheIntervalHoldsTheErrorOfInterpolation) {
  for (const double root : {1.5, 2.9, 7.1, 13.0, 27.7, 51.3, 66.6}) {
    for (double (*formula)(double) :
         {+[](double x) { return std::exp(-300 / x); }, +[](double x) { return x * x - 2000; },
          +[](double x) { return std::exp(x); }}) {
      const Findings found = solve_formula(formula, 1, 100, formula(root));
      const Estimate solved = found.metrics.front().estimate.value();
      EXPECT_TRUE(holds(solved, root)) << root << " " << solved.low << " " << solved.high;
      EXPECT_LT(test::relative_width(solved), 1e-3);
    }
  }
  const Findings jump = solve_formula([](double x) { return x < -7.3 ? 0.0 : 5.0; }, -40, 125, 1);
  EXPECT_TRUE(holds(jump.metrics.front().estimate.value(), -7.3));
}

TEST(Solve, GivesTheFirstOfTwoCrossingsAndNamesTheOther) {
  // The limit is met only from 29 to 31, which lies between the first values that are tried.
  const Findings found = solve_formula([](double x) { return (x - 30) * (x - 30); }, 0, 100, 1);
  EXPECT_TRUE(holds(found.metrics.front().estimate.value(), 29));
  EXPECT_THAT(found.note, HasSubstr("not monotone"));
}

/// The two states are 2 V apart, and drift half of the way to the neutral voltage. With that at x,
/// a bit reads wrong with the chance (Φ((x / 2 - 1) / 0.2) + Φ(-x / 2 / 0.2)) / 2.
const std::string kDip =
    "trials: 30\nscheme: {kind: threshold, verify_v: [2], read_v: [1]}\n"
    "device: {preset: ideal, read.noise_v: 0.2, retention: {model: drift, t0: 1 s, time_exponent: "
    "1, drift: 0.5, at_v: [0, 2], spread_v: [0, 0], doubling_cycles: never}}\n"
    "workload: {kind: storage, cells: 4096, age: 1 s}\n"
    "solve: {key: device.retention.neutral_v, from: -30, to: 40, metric: raw_bit_error_rate, "
    "at_most: 0.01, pilot_trials: 16}";

TEST(Solve, FindsANarrowDipWhereverItLiesInTheRange) {
  double crossing = 0;
  while (test::normal_cdf(2.5 * crossing - 5) + test::normal_cdf(-2.5 * crossing) > 0.02)
    crossing += 1e-4;
  for (const auto& [from, to] :
       {std::pair(-30.0, 40.0), {-100, 77}, {0, 40}, {-40, 1.6}, {-7, 9}}) {
    const Simulation found(kDip,
                           {fmt::format("solve.from={}", from), fmt::format("solve.to={}", to)});
    ASSERT_EQ(found.findings().status, "ok") << from << found.findings().note;
    EXPECT_TRUE(agree(found.estimate("solved"), crossing)) << from;
  }
}

TEST(Solve, AdvisesAWiderRangeOnlyWhereTheMetricNearsTheLimitAtAnEnd) {
  const auto narrows = [](std::string_view shape) {
    return testing::AllOf(HasSubstr(std::string(shape)), HasSubstr("narrow the range"),
                          testing::Not(HasSubstr("widen")));
  };
  EXPECT_THAT(Simulation(kDip, {"solve.at_most=0.001"}).findings().note, narrows("dip"));
  EXPECT_THAT(Simulation(kDip, {"solve.from=-890", "solve.to=710"}).findings().note,
              narrows("dip"));
  EXPECT_THAT(solve_formula([](double x) { return -(x - 30) * (x - 30); }, 0, 100, 1).note,
              narrows("peak"));
  EXPECT_THAT(solve_formula([](double x) { return x < 40 ? 5.0 : 3.0; }, 0, 100, 1).note,
              narrows("dip"));
  EXPECT_THAT(Simulation(kDip, {"solve.to=0.5"}).findings().note, HasSubstr("widen the range"));
  EXPECT_THAT(Simulation(kForMargin, {"solve.to=0.2"}).findings().note,
              HasSubstr("widen the range"));
}

TEST(Solve, AnswersFromTrialsThatRanAtOtherValues) {
  const auto prepare = [](const std::string& limit) {
    return parse_study(kDip, "s.yaml", std::vector{"solve.at_most=" + limit})
        .points[0]
        .point.prepare();
  };
  Totals totals;
  prepare("0.1")->run(0, totals, false);
  const Findings found = prepare("0.01")->findings(totals);
  const Findings own = prepare("0.1")->findings(totals);
  ASSERT_TRUE(found.metrics.at(1).samples);
  EXPECT_EQ(found.metrics[1].samples, own.metrics.at(1).samples);
  EXPECT_GT(*found.metrics[1].samples, 0);
}

TEST(Solve, RefusesBadInput) {
  const auto refuses = [](const std::vector<std::string>& overrides, std::string_view message) {
    return test::refuses([&] { parse_study(kForMargin, "s.yaml", overrides); }, {message});
  };
  EXPECT_TRUE(refuses({"solve.key=device.pe_cycle"}, "did you mean device.pe_cycles?"));
  EXPECT_TRUE(refuses({"solve.key=scheme.kind"}, "neither one number nor a duration"));
  EXPECT_TRUE(refuses({"solve.key=trials"}, "steers the run"));
  EXPECT_TRUE(refuses({"solve.metric=word_eror_rate"}, "did you mean word_error_rate?"));
  EXPECT_TRUE(refuses({"scheme.margin_v=1"}, "solve.key varies it"));
  EXPECT_TRUE(refuses({"sweep.scheme.margin_v=[1, 2]"}, "both swept and solved for"));
  EXPECT_TRUE(refuses({"solve.from=50"}, "s.yaml:5: solve.to: must be above solve.from"));
  EXPECT_TRUE(refuses({"solve.from=-1"}, "at solve.from"));
  EXPECT_TRUE(refuses({"solve.to=1e9"}, "at solve.to"));
  EXPECT_TRUE(refuses({"solve.at_least=1"}, "keep one"));
  EXPECT_TRUE(refuses({"solve.at_most=none"}, "give at_most or at_least"));
  EXPECT_TRUE(refuses({"stop.errors=10"}, "give stop.relative_width"));
  EXPECT_TRUE(refuses({"scheme.margin_v=1", "solve.key=workload.increments", "solve.from=1"},
                      "has no effect here"));
}

TEST(Solve, WarnsOfWhatHoldsAtTheSolvedValueAlone) {
  const std::string chip =
      "trials: 20\ndevice: {measured: {most_cycles: 5000}}\nworkload: {kind: storage, cells: 256, "
      "age: 1 y}\nscheme: {kind: rm, n: 2, margin_v: 0.3}\nsolve: {key: device.pe_cycles, from: 0, "
      "to: 30000, metric: wear_cycles, at_most: 4000, pilot_trials: 2}";
  EXPECT_THAT(parse_study(chip, "s.yaml", {}).warnings, testing::IsEmpty());
  EXPECT_EQ(Simulation(chip).findings().note, "");
  EXPECT_THAT(Simulation(chip, {"solve.at_most=6000"}).findings().note,
              HasSubstr("cycles is outside the measured range"));
  const std::vector<std::string> ideal{"device.preset=ideal", "workload.age=0 s"};
  EXPECT_THAT(parse_study(chip, "s.yaml", ideal).warnings,
              testing::Contains(HasSubstr("device.pe_cycles has no effect")));
}

class SolveCommands : public test::StudyFolder {};

TEST_F(SolveCommands, KeepTheBytesHoweverTheWorkIsSplit) {
  write("s.yaml", kForMargin + "sweep: {device.read.noise_v: [0.02, 0.1, 0.2]}\n");
  EXPECT_THAT(succeeds("run s.yaml --threads 1 --out plain"),
              HasSubstr("solved is the value of scheme.margin_v"));
  succeeds("run plain/config.yaml --threads 3 --out again");
  succeeds("run s.yaml --set trials=37 --out resumed");
  succeeds("run s.yaml --resume --out resumed");
  EXPECT_LT(trials_run("resumed"), trials_run("plain"));
  succeeds("run s.yaml --shard 0/2 --out a");
  succeeds("run s.yaml --shard 1/2 --out b");
  succeeds("merge a b --out merged");
  for (const char* const folder : {"again", "resumed", "merged"})
    expect_same_tables(folder, "plain");

  succeeds("check s.yaml --baseline plain --seed 2");
  EXPECT_EQ(lrmsim("check s.yaml --baseline plain --set solve.at_most=0.01").status, 1);
  EXPECT_THAT(succeeds("run s.yaml --dry-run"), HasSubstr("with scheme.margin_v 50 does not fit"));
  EXPECT_THAT(succeeds("trace s.yaml --point 1"), testing::StartsWith(R"({"event":"solve")"));
}

}  // namespace
}  // namespace lrmsim::solve_test
