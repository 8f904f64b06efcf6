#include "tests/benchmarks/ratio.hpp"

#include <algorithm>
#include <chrono>
#include <limits>

#include "sim/study/machine.hpp"
#include "sim/study/runner.hpp"

namespace lrmsim::test {
namespace {

double seconds_of(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace

void report_ratio(benchmark::State& state, const std::function<void()>& first,
                  const std::function<void()>& second) {
  double first_s = std::numeric_limits<double>::infinity();
  double second_s = first_s;
  while (state.KeepRunning()) {
    first_s = std::min(first_s, seconds_of(first));
    second_s = std::min(second_s, seconds_of(second));
  }
  state.counters["ratio"] = first_s / second_s;
}

void run(const std::string& yaml, const std::vector<std::string>& overrides, std::size_t threads) {
  keep_freed_memory();  // As the program does.
  run_study(parse_study(yaml, "benchmark.yaml", overrides), {.threads = threads},
            [](const PointResult& result) {
              if (result.findings.status != Status::kOk)
                throw std::runtime_error(result.findings.note);
            });
}

}  // namespace lrmsim::test
