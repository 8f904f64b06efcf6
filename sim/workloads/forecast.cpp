#include "sim/workloads/forecast.hpp"

#include <chrono>
#include <cmath>
#include <future>
#include <numbers>

#include "sim/workloads/workload.hpp"

namespace lrmsim {

TimedSample time_sample(const Workload& workload, std::uint64_t seed, std::uint64_t trials,
                        double budget_s) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::seconds kPatience{1};
  constexpr double kBytesPerField = 8;
  const Clock::time_point start = Clock::now();
  const auto elapsed_s = [&] {
    return std::chrono::duration<double>(Clock::now() - start).count();
  };

  TimedSample sample;
  Forecast& forecast = sample.forecast;
  const std::unique_ptr<Experiment> experiment = workload.prepare(seed);
  const double prepared_s = elapsed_s();
  std::atomic<bool> cancel = false;
  std::future<std::uint64_t> running = std::async(std::launch::async, [&] {
    std::uint64_t done = 0;
    do {
      // Spread evenly, since the first trials gather more than the others.
      const double place = std::fmod(static_cast<double>(++done) * std::numbers::phi, 1);
      experiment->run(static_cast<std::uint64_t>(place * static_cast<double>(trials)),
                      sample.totals, cancel);
    } while (done < trials && !experiment->hopeless(sample.totals) &&
             elapsed_s() < prepared_s + budget_s);
    return done;
  });
  cancel = running.wait_for(kPatience) == std::future_status::timeout;
  const auto done = static_cast<double>(running.get());
  const double ran_s = elapsed_s() - prepared_s;
  forecast.trial_s = ran_s / done;

  const Findings findings = experiment->findings(sample.totals);
  if (experiment->hopeless(sample.totals)) {
    forecast.misfit = findings.note;
    forecast.trial_s = 0;
  }
  experiment->tables(sample.totals, 0, [&](std::string_view, std::initializer_list<Field> fields) {
    forecast.table_bytes += kBytesPerField * static_cast<double>(fields.size());
  });
  forecast.setup_s = elapsed_s() - ran_s;
  return sample;
}

}  // namespace lrmsim
