// What a fit says of known constants, from data that a closed form or the simulator made.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "core/math/least_squares.hpp"
#include "core/text/scalars.hpp"
#include "sim/fit/fit.hpp"
#include "sim/fit/hold_out.hpp"
#include "tests/support/input.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::test::fitting_test {
namespace {

using testing::HasSubstr;

/// Two levels whose cells age alike, read halfway: errors follow from the normal tail alone.
constexpr const char* kStart = R"(trials: 1
device:
  preset: ideal
  erase: {sigma_v: 0.1}
  program_noise: {model: normal, sigma_v: 0.1}
  retention: {model: drift, t0: 1 h, drift: 0, at_v: [0], spread_v: [0.01], time_exponent: 0.05, doubling_cycles: 2000}
scheme: {kind: threshold, verify_v: [0.9995], read_v: [0.5]}
workload: {kind: storage, cells: 4096}
fit: {free: [device.retention.spread_v, device.retention.time_exponent, device.retention.doubling_cycles]}
)";
const std::vector<double> kTruth{0.025, 0.15, 5000};

double true_rate(double cycles, double age_h) {
  const double progress =
      (1 + cycles / kTruth[2]) * (std::pow(1 + age_h, kTruth[1]) - 1) / kTruth[1];
  return std::erfc(0.5 / std::sqrt(2 * (0.01 + kTruth[0] * kTruth[0] * progress))) / 2;
}

class Fitting : public testing::Test, protected Sandbox {
 protected:
  Fitting() { write("start.yaml", kStart); }

  /// Each rate is off by a lognormal factor, and those after a month also by `later`.
  void measure(double noise, unsigned seed = 1, double later = 1) const {
    std::mt19937 random(seed);
    std::normal_distribution<double> normal;
    std::string text = "device.pe_cycles,workload.age,metric,value\n";
    for (const double cycles : {0, 9000}) {
      for (const double age_h : {2, 8, 24, 96, 240, 720, 2000, 8760}) {
        text += fmt::format("{},{} h,raw_bit_error_rate,{}\n", cycles, age_h,
                            true_rate(cycles, age_h) * std::exp(noise * normal(random)) *
                                (age_h > 720 ? later : 1));
      }
    }
    write("data.csv", text);
  }

  fit::Result fitted(std::vector<std::string> hold_out = {},
                     std::vector<std::string> overrides = {}, std::size_t threads = 1) const {
    return fit::fit_device(
        {path("start.yaml"), std::move(overrides), path("data.csv"), std::move(hold_out), threads});
  }

  static std::vector<std::string> values(const fit::Result& result) {
    std::vector<std::string> all;
    for (const fit::FittedConstant& constant : result.constants)
      all.insert(all.end(), {constant.value, constant.low, constant.high});
    return all;
  }

  testing::AssertionResult refuses_data(const std::string& text,
                                        std::initializer_list<std::string_view> parts) const {
    write("data.csv", text);
    return refuses([&] { fitted(); }, parts);
  }
};

TEST_F(Fitting, RecoversKnownConstantsFromExactRates) {
  measure(0);
  const fit::Result result = fitted();
  for (std::size_t i = 0; i < kTruth.size(); ++i) {
    EXPECT_NEAR(parse_number(result.constants[i].value) / kTruth[i], 1, 0.01);
    EXPECT_TRUE(result.constants[i].fixed_by_data);
  }
  EXPECT_EQ(fit::assess(result).complaint, "");
}

TEST_F(Fitting, IntervalsAndBandsCoverAndWidenWithExtrapolation) {
  constexpr unsigned kSeeds = 30;
  double constants = 0;
  double rows = 0;
  double width = 0;
  for (unsigned seed = 1; seed <= kSeeds; ++seed) {
    measure(0.08, seed);
    const fit::Result result = fitted({"workload.age>30 d"});
    for (std::size_t i = 0; i < kTruth.size(); ++i) {
      const fit::FittedConstant& constant = result.constants[i];
      constants +=
          parse_number(constant.low) <= kTruth[i] && kTruth[i] <= parse_number(constant.high) ? 1
                                                                                              : 0;
    }
    const auto band = [&](std::size_t row) {
      return std::log(result.predicted[row]->high / result.predicted[row]->low);
    };
    for (std::size_t i = 0; i < result.data.rows.size(); ++i) {
      const fit::Row& row = result.data.rows[i];
      if (!row.held_out) continue;
      rows +=
          result.predicted[i]->low <= row.value && row.value <= result.predicted[i]->high ? 1 : 0;
    }
    EXPECT_GT(band(7), band(6));
    EXPECT_GT(band(6), band(4));
    width += band(3) / kSeeds;
  }
  // At 95%, each falls under 86% for about one set of seeds in a hundred.
  EXPECT_GT(constants / (3 * kSeeds), 0.86);
  EXPECT_GT(rows / (4 * kSeeds), 0.86);
  // With 9 degrees of freedom and three constants from 12 rows, a band among those rows is about
  // 1.3 times what the noise alone would make it.
  EXPECT_NEAR(width / (2 * 1.96 * 0.08), 1.3, 0.25);
}

TEST_F(Fitting, HeldOutRowsNeverSteerIt) {
  measure(0.05);
  const fit::Result fair = fitted({"age > 30 d"});
  measure(0.05, 1, 10);
  const fit::Result spoilt = fitted({"age > 30 d"});
  EXPECT_EQ(values(spoilt), values(fair));
  EXPECT_EQ(fit::assess(spoilt).complaint, "");
  EXPECT_THAT(fit::assess(fitted()).complaint,
              HasSubstr("The fit is poor: it misses the fitted rates"));
}

TEST(LeastSquares, SaysWhenItsEvaluationsRanOut) {
  // Rosenbrock's valley, whose floor ends at (1, 1).
  SquaresProblem problem{[](const Vector& x) {
                           return Vector{10 * (x[1] - x[0] * x[0]), 1 - x[0]};
                         },
                         [](const Vector& x) {
                           return Matrix{{-20 * x[0], -1}, {10, 0}};
                         }};
  const SquaresMinimum found = minimise_squares(problem, {-1.2, 1});
  EXPECT_TRUE(found.converged);
  EXPECT_NEAR(found.x[0], 1, 1e-6);
  problem.most_evaluations = 4;
  EXPECT_FALSE(minimise_squares(problem, {-1.2, 1}).converged);
}

TEST_F(Fitting, GoesOnWhenItsEvaluationsRunOutOrElseFixesNothing) {
  // Simulated cells get few evaluations to a round, and this start is 30 times too high.
  write("start.yaml",
        "trials: 2\ndevice: {preset: ideal, read: {noise_v: 2}}\nscheme: {kind: rm, n: 2}\n"
        "workload: {kind: storage, cells: 32768}\nfit: {free: [device.read.noise_v]}");
  std::string text = "scheme.margin_v,metric,value\n";
  for (const double margin : {0.1, 0.15, 0.2, 0.25, 0.3})
    text += fmt::format("{},word_error_rate,{}\n", margin, std::erfc(margin / (2 * 0.07)) / 2);
  write("data.csv", text);
  fit::Request request{path("start.yaml"), {}, path("data.csv"), {}};
  const fit::Result whole = fit::fit_device(request);
  EXPECT_NEAR(parse_number(whole.constants[0].value), 0.07, 0.001);
  EXPECT_TRUE(whole.constants[0].fixed_by_data);
  EXPECT_EQ(fit::assess(whole).complaint, "");

  request.most_rounds = 2;
  const fit::Result cut = fit::fit_device(request);
  EXPECT_FALSE(cut.constants[0].fixed_by_data);
  EXPECT_THAT(fit::assess(cut).complaint, HasSubstr("did not converge"));
  EXPECT_THAT(cut.device, testing::Contains(testing::Field(&fit::DeviceKey::yaml,
                                                           HasSubstr("did not converge"))));
}

TEST_F(Fitting, APoorFitWarnsEveryLaterStudyUntilItIsMended) {
  const std::string rest =
      "trials: 1\nscheme: {kind: threshold}\nworkload: {kind: storage, cells: 4096}\n";
  const auto fit_from = [&](const std::string& from, const std::string& flags) {
    write("next.yaml", rest + "device: {file: " + from + "/device.yaml}");
    const Outcome outcome = lrmsim("fit next.yaml --data data.csv --threads 1 " + flags);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  };
  const auto is_marked = [&](const std::string& folder) {
    write("run.yaml", rest + "device: {file: " + folder + "/device.yaml}");
    const Outcome outcome = lrmsim("run run.yaml --threads 1 --out run_" + folder);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err.find("comes from a poor fit: it misses the fitted rates") !=
           std::string::npos;
  };
  measure(0.02, 1, 10);
  ASSERT_EQ(lrmsim("fit start.yaml --data data.csv --threads 1 --out poor").status, 0);
  EXPECT_TRUE(is_marked("poor"));
  EXPECT_THAT(lrmsim("run run_poor/config.yaml --dry-run").err, HasSubstr("from a poor fit"));

  EXPECT_THAT(fit_from("poor", "--out part --hold-out 'age>30 d'"), HasSubstr("stays marked"));
  EXPECT_TRUE(is_marked("part"));
  measure(0.02);
  fit_from("part", "--out mended");
  EXPECT_FALSE(is_marked("mended"));

  // As release 1.1.0 wrote it.
  ASSERT_EQ(shell("mkdir old && grep -v ' poor_' poor/device.yaml > old/device.yaml").status, 0);
  EXPECT_TRUE(is_marked("old"));
}

TEST_F(Fitting, RefusesThousandsOfConstants) {
  measure(0);
  std::string knots = "0";
  for (int i = 1; i < 2000; ++i) knots += fmt::format(", {}", 0.001 * i);
  const std::string spreads = "0.01" + repeated(", 0.01", 1999);
  EXPECT_TRUE(refuses(
      [&] {
        fitted({}, {"device.retention.at_v=[" + knots + "]",
                    "device.retention.spread_v=[" + spreads + "]"});
      },
      {"fit.free", "2000 constants", "fewer keys"}));
}

using ThreadsOfAFit = Fitting;
TEST_F(ThreadsOfAFit, GiveTheSameAnswer) {
  measure(0.05);
  EXPECT_EQ(values(fitted({}, {}, 3)), values(fitted()));
}

TEST_F(Fitting, NamesWhatTheDataCannotFixAndWidensWhatRestsOnIt) {
  measure(0.02);
  const fit::Result result = fitted({"device.pe_cycles>0"});
  EXPECT_TRUE(result.constants[0].fixed_by_data);
  EXPECT_FALSE(result.constants[2].fixed_by_data);
  EXPECT_THAT(fit::assess(result).sentences,
              testing::Contains(HasSubstr("the prior: device.retention.doubling_cycles.")));
  EXPECT_GT(result.predicted[12]->high / result.predicted[12]->low, 100);
}

TEST_F(Fitting, FixesNoLevelThatWasNotMeasuredAndGivesTheDeviceTheSchemesLevels) {
  write("data.csv", "pe_cycles,age,ER,P1,P2\n0,1 d,0,1.1,2.1\n0,9 d,0,1.1,2.1\n");
  const fit::Result result = fitted(
      {}, {"scheme={kind: threshold, verify_v: [1, 2, 3, 4]}", "fit.free=[scheme.verify_v]"});
  for (std::size_t i = 0; i < 4; ++i) EXPECT_EQ(result.constants[i].fixed_by_data, i < 2) << i;
  EXPECT_THAT(
      std::ranges::find(result.device, "device.levels.verify_v", &fit::DeviceKey::path)->yaml,
      testing::StartsWith("[" + result.constants[0].value));
  EXPECT_NEAR(parse_number(result.constants[0].value), 1.1, 0.005);
}

TEST_F(Fitting, WarnsOfAColumnWithoutEffectAndRefusesATestOfAnEmptyCell) {
  write("data.csv",
        "reads,age,metric,value\n,1 d,cell_error_rate,1e-4\n9000,1 d,cell_error_rate,2e-4\n");
  EXPECT_THAT(fitted().warnings,
              testing::Contains(HasSubstr("data.csv:3: workload.reads: has no effect")));
  EXPECT_TRUE(refuses([&] { fitted({"reads<10"}); }, {"line 2", "fill it in"}));
}

TEST_F(Fitting, RivalsAreTheLastValueAndAPowerLaw) {
  write("data.csv",
        "pe_cycles,age,metric,value\n5,1 d,cell_error_rate,1e-4\n5,4 d,cell_error_rate,2e-4\n"
        "9,8 d,cell_error_rate,0.1\n5,100 d,cell_error_rate,7e-4\n");
  fit::Measurements data = fit::read_measurements(path("data.csv"));
  data.rows[3].held_out = true;
  const fit::Rivals rivals = fit::rivals_for(data, data.rows[3], 1);
  EXPECT_EQ(rivals.unchanged, 2e-4);
  EXPECT_NEAR(rivals.straight.value(), 1e-3, 1e-12);
}

TEST_F(Fitting, RecoversConstantsFromTheResultsOfARun) {
  const std::string study =
      "trials: 20\nscheme: {kind: threshold, verify_v: [2.85, 3.55, 4.25], read_v: [2.6, 3.3, 4]}\n"
      "workload: {kind: storage, age: 1 y}\n";
  write(
      "truth.yaml",
      study + "device: {retention: {kd: 6e-4, km: 1e-6}}\nsweep: {device.pe_cycles: [2000, 6000]}");
  ASSERT_EQ(lrmsim("run truth.yaml --out truth").status, 0);
  write("data.csv", read("truth/results.csv"));
  write("start.yaml", study + "fit: {free: [device.retention.kd, device.retention.km]}");
  const fit::Result result = fitted({}, {"seed=2", "trials=2"});
  EXPECT_NEAR(parse_number(result.constants[0].value) / 6e-4, 1, 0.02);
  EXPECT_NEAR(parse_number(result.constants[1].value) / 1e-6, 1, 0.1);
  EXPECT_EQ(fit::assess(result).complaint, "");
}

TEST_F(Fitting, SimulatesWhatQuadratureCannotGive) {
  // Two ranked cells 0.2 V apart swap with the chance Q(0.2 / (sigma sqrt 2)).
  write("start.yaml",
        "trials: 4\ndevice: {preset: ideal, read: {noise_v: 0.05}}\nscheme: {kind: rm, n: 2}\n"
        "workload: {kind: storage}\nfit: {free: [device.read.noise_v]}");
  write("data.csv", fmt::format("scheme.margin_v,metric,value\n0.2,word_error_rate,{}\n",
                                std::erfc(0.2 / (2 * 0.07)) / 2));
  const fit::Result result = fitted();
  EXPECT_NEAR(parse_number(result.constants[0].value), 0.07, 0.001);
  EXPECT_THAT(fit::assess(result).sentences,
              testing::Contains(HasSubstr("on simulated cells throughout")));
}

TEST_F(Fitting, TakesDataAsASpreadsheetOrPandasSavesThem) {
  write("data.csv",
        "device.pe_cycles,workload.age,metric,value\n3000,36 h,raw_bit_error_rate,0.0015\n3000,240 "
        "h,raw_bit_error_rate,0.004\n");
  const std::vector<std::string> plain = values(fitted());
  for (const std::string& text :
       {std::string("\xEF\xBB\xBFOur chip;;;\r\n;;;\r\nPE cycles;Age "
                    "(d);Metric;Value\r\n3000;1,5;raw_bit_error_rate;1,5E-03\r\n3000;10;raw_bit_"
                    "error_rate;0,004\r\n"),
        std::string(",device_pe_cycles,workload.age,metric,value,ci_low,note\n0,3000.0,1 days "
                    "12:00:00,raw_bit_error_rate,0.0015,NaN,\n"
                    "1,3000.0,10 days 00:00:00,raw_bit_error_rate,0.004,NaN,x\n")}) {
    write("data.csv", text);
    EXPECT_EQ(values(fitted()), plain) << text;
  }
}

TEST_F(Fitting, RefusesBadDataWithTheLineAndTheCure) {
  const std::string header = "workload.age,metric,value\n1 d,raw_bit_error_rate,1e-3\n";
  EXPECT_TRUE(refuses_data(header + "7,raw_bit_error_rate,1e-3", {"data.csv:3", "unit"}));
  EXPECT_TRUE(refuses_data(header + "7 d,raw_bit_error_rate,12", {"data.csv:3", "not a count"}));
  EXPECT_TRUE(refuses_data(header + "7 d,raw_bit_error_rate,0", {"data.csv:3", "give ci_high"}));
  EXPECT_TRUE(refuses_data(header + "7 d,raw_bit_eror_rate,0.1",
                           {"data.csv:3", "did you mean raw_bit_error_rate?"}));
  EXPECT_TRUE(
      refuses_data(header + "7 d,threshold_2_error_rate,0.1", {"data.csv:3", "no such metric"}));
  EXPECT_TRUE(refuses_data("device.pe_cycle,metric,value\n1,raw_bit_error_rate,0.1",
                           {"data.csv:1", "did you mean device.pe_cycles?"}));
  EXPECT_TRUE(refuses_data("device.pe_cycles,metric,value\n-1,raw_bit_error_rate,0.1",
                           {"data.csv:2", "out of range"}));
  EXPECT_TRUE(refuses_data("scheme.n,metric,value\n4,raw_bit_error_rate,0.1",
                           {"data.csv:2", "scheme.kind"}));
  EXPECT_TRUE(
      refuses_data("workload.age,metric,rate\n1 d,raw_bit_error_rate,0.1", {"data.csv", "value"}));
  EXPECT_TRUE(refuses_data("pe_cycles,age,ER,P1,P2\n0,1 d,0,1,2",
                           {"data.csv:2", "more states than the scheme"}));
}

TEST_F(Fitting, RefusesKeysAndTestsThatCannotWork) {
  measure(0);
  const auto refuses_key = [&](const std::string& key, std::string_view cure) {
    return refuses([&] { fitted({}, {"fit.free=[" + key + "]"}); }, {cure});
  };
  EXPECT_TRUE(refuses_key("device.retention.drif", "did you mean device.retention.drift?"));
  EXPECT_TRUE(refuses_key("device.retention.drift", "above 0"));
  EXPECT_TRUE(refuses_key("device.retention.kd", "model: detrapping"));
  EXPECT_TRUE(refuses_key("device.retention.model", "only numbers"));
  EXPECT_TRUE(refuses_key("device.pe_cycles", "column in the data"));
  EXPECT_TRUE(refuses([&] { fitted({}, {"sweep.seed=[1, 2]"}); }, {"sweep", "remove it"}));
  for (const auto& [test, cure] : {std::pair{"age>28", "unit"},
                                   {"age>9 y", "no row"},
                                   {"age>0 s", "no row to fit"},
                                   {"agr>1 d", "no such column"},
                                   {"age", "write a column"}}) {
    EXPECT_TRUE(refuses([&, test = test] { fitted({test}); }, {"--hold-out", cure}));
  }
}

}  // namespace
}  // namespace lrmsim::test::fitting_test
