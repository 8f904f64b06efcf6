#include "sim/study/runner.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdint>
#include <ctime>
#include <optional>
#include <thread>

#include "sim/study/cluster.hpp"

namespace lrmsim {
namespace {

constexpr std::int64_t kNotYet = -1;
std::atomic<std::int64_t> first_request_ms = kNotYet;

void on_signal(int /*signal*/) {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC, &now);
  const std::int64_t now_ms = now.tv_sec * 1000 + now.tv_nsec / 1'000'000;
  std::int64_t first = kNotYet;
  // One request often arrives twice, once by way of a wrapper such as timeout(1).
  if (!first_request_ms.compare_exchange_strong(first, now_ms) && now_ms - first >= 1000) {
    _exit(128 + SIGINT);
  }
}

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

constexpr auto kSavePeriod = 1s;
constexpr auto kProgressPeriod = 100ms;
/// How long after an interruption the points with saved trials may take to get their figures.
constexpr auto kPreparationGrace = 500ms;

/// The part of the main thread, which runs no trials and so is always quick to answer.
void supervise(Scheduler& scheduler, const RunSetup& setup) {
  Clock::time_point saved = Clock::now();
  Clock::time_point shown = saved;
  std::optional<Clock::time_point> interrupted;
  while (
      !scheduler.wait_for(setup.cluster != nullptr ? setup.cluster->exchange(scheduler) : 50ms)) {
    const Clock::time_point now = Clock::now();
    if (!interrupted && setup.should_stop()) {
      interrupted = now;
      scheduler.interrupt();
      saved = now - kSavePeriod;
    }
    if (interrupted && now - *interrupted >= kPreparationGrace) scheduler.abandon_preparation();
    if (now - saved >= kSavePeriod) {
      scheduler.save();
      saved = Clock::now();
    }
    if (setup.on_progress && now - shown >= kProgressPeriod) {
      setup.on_progress(scheduler.progress());
      shown = now;
    }
  }
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = on_signal;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, nullptr);
  sigaction(SIGTERM, &action, nullptr);
  std::signal(SIGXFSZ, SIG_IGN);
}

bool interrupt_requested() { return first_request_ms != kNotYet; }

Progress run_study(const Study& study, const RunSetup& setup, Scheduler::Receiver receiver) {
  const std::size_t helpers = setup.cluster != nullptr ? setup.cluster->enlist(study) : 0;
  Scheduler scheduler(study, setup.shard, setup.journal, setup.threads + helpers,
                      std::move(receiver));
  std::vector<std::thread> threads;
  try {
    while (threads.size() < setup.threads) threads.emplace_back([&] { scheduler.work(); });
    supervise(scheduler, setup);
  } catch (...) {
    scheduler.fail(std::current_exception());
  }
  for (std::thread& thread : threads) thread.join();
  try {
    scheduler.save();
  } catch (...) {
    scheduler.fail(std::current_exception());  // The first failure is the one to report.
  }
  scheduler.rethrow_failure();
  return scheduler.progress();
}

}  // namespace lrmsim
