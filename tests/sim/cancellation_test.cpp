#include "sim/workloads/cancellation.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "sim/job/job.hpp"
#include "sim/workloads/workload.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::cancellation_test {
namespace {

const std::string kStorage = "workload: {kind: storage, cells: 256, age: 1 d}\n";
const std::string kThresholds = "device: {preset: tlc-3d-li2021}\nscheme: {kind: threshold}\n";

TEST(Cancellation, EndsEveryKindOfPilot) {
  const std::string counter = "estimator: rare\nworkload: {kind: counter, increments: 20}\n";
  for (const std::string& yaml :
       {kStorage + kThresholds + "scheme.read_v: optimal",
        kStorage + "estimator: rare\nscheme: {kind: rm, n: 3}",
        counter + "scheme: {kind: tally, n: 32}\ndevice: {preset: ideal, read.noise_v: 0.1}",
        counter + "scheme: {kind: lrm, n: 16}\ndevice: {pe_cycles: 100, program.step_v: 0.05}",
        kStorage + "scheme: {kind: rm, n: 2}\nsolve: {key: device.pe_cycles, from: 1, to: 1e4, "
                   "metric: raw_bit_error_rate, at_most: 0.01}"}) {
    const Study study = parse_study(yaml, "s.yaml", {});
    std::atomic<bool> flag = false;
    int checks = 0;
    const Cancellation cancellation(flag, [&] { flag = ++checks == 3; });
    EXPECT_THROW(study.points[0].point.prepare(), Cancelled) << yaml;
  }
}

/// Its pilot goes on until it is cancelled.
class EndlessPilot final : public Workload {
 public:
  explicit EndlessPilot(std::shared_ptr<const Workload> real) : real_(std::move(real)) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t /*seed*/) const override {
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) Cancellation::check();
  }
  double trial_cost() const override { return real_->trial_cost(); }
  double trial_bytes() const override { return 0; }
  std::vector<std::string> headline_metrics() const override { return real_->headline_metrics(); }
  Forecast forecast(std::uint64_t, std::uint64_t, double) const override { return {}; }
  std::string doubt_on_headroom(std::uint64_t) const override { return ""; }

 private:
  std::shared_ptr<const Workload> real_;
};

class ThreadsCancellation : public test::StudyFolder {};

TEST_F(ThreadsCancellation, AResumedRunThatEndsInItsPilotLosesNothing) {
  write("s.yaml", kStorage + kThresholds + "trials: 8\nsweep: {seed: [1, 2]}");
  succeeds("run s.yaml --out unbroken");
  succeeds("run s.yaml --out out");
  Study study = load_study(path("s.yaml"), {});
  auto& workload = study.points[1].point.workload;
  workload = std::make_shared<EndlessPilot>(workload);
  const auto interrupt = [&] {
    const ResultFolder folder(path("out"), study, ResultFolder::Earlier::kResume);
    return fill_folder(folder, study, start_in(folder, study, {}, false),
                       {.threads = 2, .should_stop = [] { return true; }})
        .interrupted();
  };
  EXPECT_TRUE(interrupt());
  expect_same_tables("out", "unbroken");

  std::filesystem::remove(path("out/results.csv"));  // As after a kill.
  EXPECT_TRUE(interrupt());
  EXPECT_THAT(read("out/points.csv"), testing::HasSubstr("its 8 saved trials"));
  succeeds("run s.yaml --out out --resume");
  EXPECT_EQ(trials_run("out"), 0);
  expect_same_tables("out", "unbroken");
}

}  // namespace
}  // namespace lrmsim::cancellation_test
