#include "sim/study/runner.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <barrier>
#include <random>

#include "core/input_error.hpp"
#include "sim/output/result_rows.hpp"
#include "sim/study/ledger.hpp"
#include "sim/workloads/workload.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::runner_test {
namespace {

/// Trial t adds 1 / (t + 1), so that any other order of the sums shows in the last bits, and each
/// tenth trial has an error.
struct Harmonic : Workload, Experiment {
  double cost = 1e6;
  double hopeless_from = 1e18;
  std::function<void(std::uint64_t)> on_trial = [](std::uint64_t) {};
  std::shared_ptr<int> copies = std::make_shared<int>();

  std::unique_ptr<Experiment> prepare(std::uint64_t /*seed*/) const override {
    return std::make_unique<Harmonic>(*this);
  }
  double trial_cost() const override { return cost; }
  double trial_bytes() const override { return 1; }
  std::vector<std::string> headline_metrics() const override { return {"error_rate"}; }
  Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const override {
    return time_sample(*this, seed, trials, budget_s).forecast;
  }
  std::string doubt_on_headroom(std::uint64_t) const override { return ""; }

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>&) const override {
    on_trial(trial);
    totals.moments["sum"].add(1 / static_cast<double>(trial + 1), static_cast<double>(trial));
    totals.moments["errors"].add(trial % 10 == 9 ? 1 : 0, 1);
  }
  bool hopeless(const Totals& totals) const override {
    return totals.moments.at("sum").units >= hopeless_from;
  }
  Metric main_rate(const Totals& totals) const override {
    const Moments& errors = totals.moments.at("errors");
    return {"error_rate", binomial_interval(errors.x, errors.y), errors.x, errors.y};
  }
  Findings findings(const Totals& totals) const override { return {{main_rate(totals)}}; }
  void tables(const Totals&, std::uint64_t, const Sink&) const override {}
  void trace(std::uint64_t, const Sink&) const override {}
};

Point point_of(const Harmonic& workload, std::uint64_t trials, StopRule stop = {}) {
  return {1, trials, stop, std::make_shared<Harmonic>(workload)};
}

Study study_of(const std::vector<Point>& points) {
  Study study;
  for (const Point& point : points) study.points.push_back({point, {}});
  return study;
}

std::vector<PointResult> results_of(const Study& study, const RunSetup& setup) {
  std::vector<PointResult> results;
  run_study(study, setup, [&](const PointResult& result) { results.push_back(result); });
  return results;
}

/// Runs what the ledger lacks, a few batches at a time and finishing in random order.
void finish(Ledger& ledger, Journal& journal, std::mt19937& random) {
  const Harmonic experiment;
  while (ledger.has_work()) {
    std::vector<Piece> batches;
    for (auto left = 1 + random() % 9; left > 0 && ledger.has_work(); --left) {
      batches.push_back(ledger.take());
    }
    std::shuffle(batches.begin(), batches.end(), random);
    for (Piece& batch : batches) {
      batch.run(experiment, false);
      ledger.add(batch, experiment);
      if (random() % 4 != 0) continue;
      for (const Piece& piece : ledger.take_unsaved()) journal.append(piece);
    }
  }
  for (const Piece& piece : ledger.take_unsaved()) journal.append(piece);
}

TEST(Ledger, AnyOrderShardingAndRaisingOfTrialsGiveTheSameBits) {
  std::mt19937 random(1);
  const test::Sandbox box;
  for (int round = 0; round < 24; ++round) {
    Harmonic workload;
    workload.cost = std::array{1e5, 3e7, 3e8, 5e9}[random() % 4];
    StopRule stop;
    if (round % 4 == 3) stop.errors = 10 + random() % 200;
    const Point point = point_of(workload, 2 + random() % 3000, stop);
    const PointResult plain = results_of(study_of({point}), {}).at(0);

    const std::uint64_t count = 1 + random() % 4;
    const Point shorter = point_of(workload, 1 + random() % (point.trials - 1), stop);
    std::vector<std::filesystem::path> files;
    for (std::uint64_t index = 0; index < count; ++index) {
      Journal journal(files.emplace_back(box.path(std::to_string(index))), {}, {});
      for (const Point* const stage : {&shorter, &point}) {
        Ledger ledger(*stage, 0, {index, count}, journal.pieces(0));
        finish(ledger, journal, random);
        EXPECT_EQ(ledger.trials_left(), 0U);
      }
    }
    Ledger merged(point, 0, {}, Journal(box.path("merged"), {}, files).pieces(0));
    EXPECT_FALSE(merged.has_work()) << round;
    merged.fold(workload);
    const Moments sum = merged.sum().totals.moments.at("sum");
    EXPECT_EQ(sum.x, plain.totals.moments.at("sum").x) << round;
    const auto trials = static_cast<double>(plain.trials);
    EXPECT_EQ(sum.y, trials * (trials - 1) / 2) << "each trial once, in round " << round;
  }
}

TEST(Batching, BatchesStayShortWhileAShardKeepsFewSums) {
  const Batching batching = Batching::of(point_of({}, 1));
  EXPECT_EQ(batching.batch_end(0), 1U);
  EXPECT_EQ(batching.batch_end(3200), 3300U);
  EXPECT_EQ(batching.batch_end(1'000'000'000), 1'000'001'000U);  // A second's work.
  EXPECT_LT(batching.span_of(1'000'000'000'000).index, 5000U);

  const Point point = point_of({}, 10'000'000);
  for (std::uint64_t index = 0; index < 16; ++index) {
    const auto share = static_cast<double>(Ledger(point, 0, {index, 16}, {}).trials_left());
    EXPECT_NEAR(share, 1e7 / 16, 0.05 * 1e7 / 16);
  }
}

TEST(ThreadsRunner, StopsAtTheSameBatchOnAnyNumberOfThreads) {
  Harmonic doomed;
  doomed.hopeless_from = 5;
  const Study study =
      study_of({point_of({}, 100'000, {{}, 100, 30}), point_of({}, 100'000, {0.1, {}, 30}),
                point_of({}, 100'000, {{}, 1, 500}), point_of({}, 77, {{}, 100, 30}),
                point_of(doomed, 1000)});
  const std::vector<PointResult> one = results_of(study, {.threads = 1});
  // ±10% of a rate of 0.1 takes 1.96² × 0.9 / (0.1 × 0.1²) = 3457 trials, and a few more for
  // an exact interval. A batch adds up to a 32nd.
  const std::vector<std::tuple<std::string, std::uint64_t, std::uint64_t>> expected{
      {"errors", 1000, 1032},
      {"relative_width", 3457, 3700},
      {"errors", 500, 516},
      {"trials", 77, 77},
      {"does_not_fit", 5, 5}};
  const std::vector<PointResult> many = results_of(study, {.threads = 7});
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const auto& [reason, least, most] = expected[i];
    EXPECT_EQ(one.at(i).stop_reason, reason);
    EXPECT_GE(one[i].trials, least);
    EXPECT_LE(one[i].trials, most);
    EXPECT_EQ(points_row(study, many.at(i)), points_row(study, one[i]));
    EXPECT_EQ(many[i].totals.moments.at("sum").x, one[i].totals.moments.at("sum").x);
  }
}

TEST(ThreadsRunner, OnePointSpreadsOverAllThreadsEvenWithAStopRule) {
  // The run ends only if three trials are under way at once.
  std::barrier together(3);
  Harmonic workload;
  workload.on_trial = [&](std::uint64_t) { together.arrive_and_wait(); };
  const Study study = study_of({point_of(workload, 3, {{}, 100, 1})});
  EXPECT_EQ(results_of(study, {.threads = 3}).at(0).trials, 3U);
}

TEST(ThreadsRunner, DeliversPointsInOrderAndHoldsFewAtATime) {
  const Harmonic workload;
  std::vector<Point> points(500, point_of(workload, 2));
  points[0].trials = 20'000;
  std::size_t next = 0;
  long most_copies = 0;
  run_study(study_of(points), {.threads = 4}, [&](const PointResult& result) {
    EXPECT_EQ(result.index, next++);
    most_copies = std::max(most_copies, workload.copies.use_count());
  });
  EXPECT_EQ(next, points.size());
  EXPECT_LT(most_copies, 50);
}

TEST(ThreadsRunner, AFailingTrialEndsTheRunAndKeepsTheTrialsBeforeIt) {
  const test::Sandbox box;
  Journal journal(box.path("journal"), {}, {});
  Harmonic workload;
  workload.on_trial = [](std::uint64_t trial) {
    if (trial == 1000) throw std::domain_error("out of bounds");
  };
  try {
    results_of(study_of({point_of({}, 1), point_of(workload, 5000)}),
               {.threads = 3, .journal = &journal});
    ADD_FAILURE() << "no exception";
  } catch (const std::runtime_error& error) {
    EXPECT_STREQ(error.what(), "point 1 failed: out of bounds");
  }
  EXPECT_GT(Journal(box.path("journal")).pieces(1).at(0).trials.end, 300U);
}

Piece piece_up_to(std::uint64_t end, std::size_t bins) {
  Piece piece{0, {}, {0, end}};
  piece.totals.moments["m"].add(1, static_cast<double>(end));
  piece.totals.histograms["h"] = {-3, std::vector(bins, 0.1)};
  piece.totals.series["s"][7].add(2, 3);
  return piece;
}

TEST(Journal, ACutOrAFlippedByteAnywhereLosesOnlyWhatFollows) {
  const test::Sandbox box;
  std::vector<std::size_t> ends;  // Of the header, and then of each record.
  Journal journal(box.path("whole"), {{"1.0.0"}, 42, 7, {1, 3}}, {});
  for (std::uint64_t end = 0; end <= 2; ++end) {
    if (end > 0) journal.append(piece_up_to(end, 2));
    ends.push_back(box.read("whole").size());
  }
  const std::string whole = box.read("whole");
  for (std::size_t at = 0; at < whole.size(); ++at) {
    std::string flipped = whole;
    flipped[at] ^= 0x10;
    for (const std::string& bytes : {whole.substr(0, at), flipped}) {
      std::filesystem::remove(box.path("damaged"));
      box.write("damaged", bytes);
      if (at < ends[0]) {
        EXPECT_THROW(Journal{box.path("damaged")}, InputError) << at;
        continue;
      }
      const std::vector<Piece> pieces = Journal(box.path("damaged")).pieces(0);
      EXPECT_EQ(pieces.empty() ? "" : pieces[0].encode(),
                at < ends[1] ? "" : piece_up_to(1, 2).encode())
          << at;
    }
  }
  EXPECT_EQ(checksum("123456789"), 0xCBF43926U);  // CRC-32's check value.
}

TEST(Journal, DoesNotGrowWithTheLengthOfTheRun) {
  const test::Sandbox box;
  Journal journal(box.path("journal"), {}, {});
  for (std::uint64_t end = 1; end <= 40; ++end) {
    journal.append(piece_up_to(end, 10'000));
    journal.sync();
    ASSERT_LT(std::filesystem::file_size(box.path("journal")), 500'000U);
  }
  journal.append(piece_up_to(39, 1));  // Late, and so of no account.
  const std::vector<Piece> pieces = Journal(box.path("journal")).pieces(0);
  ASSERT_EQ(pieces.size(), 1U);
  EXPECT_EQ(pieces[0].encode(), piece_up_to(40, 10'000).encode());
}

TEST(ResultRows, KeepCountsWholeIntervalsAroundTheirValuesAndLabelsText) {
  Study study;
  study.swept_keys = {"case"};
  study.points.push_back({{}, {"=1+1, or so"}});
  const double third = 1.0 / 3;
  const double infinity = std::numeric_limits<double>::infinity();
  PointResult result;
  result.findings.metrics = {{"a", Estimate{third, 0.123456789, 2 * third}, 123456789012345, 1e18},
                             {"b", Estimate{third, third, third}},
                             {"c", Estimate{2 * third, 2 * third - 1e-9, 2 * third + 1e-9}},
                             {"d", Estimate{infinity, 2.5e-16, infinity}},
                             {"e", {}, {}, {}, Status::kUnreliable}};
  const std::string start = "0,\"'=1+1, or so\",";
  EXPECT_EQ(results_rows(study, result),
            start +
                "a,0.333333333333,0.1234568,0.6666667,123456789012345,1000000000000000000,ok\n" +
                start + "b,0.333333333333,0.333333333333,0.333333333333,,,ok\n" + start +
                "c,0.666666666667,0.666666666667,0.6666667,,,ok\n" + start +
                "d,inf,2.5e-16,inf,,,ok\n" + start + "e,,,,,,unreliable\n");
}

}  // namespace
}  // namespace lrmsim::runner_test
