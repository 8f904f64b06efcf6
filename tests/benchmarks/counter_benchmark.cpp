// Counters on one core, against a plain scalar counter, raw random bits and each other.

#include <fmt/core.h>

#include <string>
#include <vector>

#include "core/random/generate.hpp"
#include "sim/io/file.hpp"
#include "tests/benchmarks/ratio.hpp"
#include "tests/support/scalar_counter.hpp"

namespace lrmsim {
namespace {

using test::ScalarCounter;

/// Runs a study of this folder.
auto study(const std::string& name, const std::vector<std::string>& overrides = {}) {
  return [yaml = read_whole(fmt::format("{}/{}.yaml", LRMSIM_BENCHMARK_DIR, name)), overrides] {
    test::run(yaml, overrides);
  };
}

auto scalar(const ScalarCounter::Settings& settings, unsigned trials, int increments, int reads) {
  return [=] {
    for (unsigned trial = 0; trial < trials; ++trial) {
      ScalarCounter counter(settings, trial);
      for (int increment = 0; increment < increments; ++increment) {
        counter.increment();
        for (int read = 0; read < reads; ++read) benchmark::DoNotOptimize(counter.read());
      }
    }
  };
}

void counter_reads(benchmark::State& state) {
  test::report_ratio(state, scalar({}, 4, 1000, 100),
                     study("counter", {"trials=4", "workload.increments=1000",
                                       "workload.reads_per_increment=100"}));
}

void counter_64(benchmark::State& state) {
  test::report_ratio(state, scalar({}, 100, 5000, 1), study("counter"));
}

void counter_64_worn(benchmark::State& state) {
  test::report_ratio(state, scalar({.pe_cycles = 3000}, 100, 5000, 1), study("counter_worn"));
}

void counter_1024_shallow(benchmark::State& state) {
  test::report_ratio(state, scalar({.n = 1024, .alphabet = Alphabet::kShallow}, 4, 10000, 1),
                     study("counter", {"trials=4", "workload.increments=10000", "scheme.n=1024",
                                       "scheme.alphabet=shallow"}));
}

void counter_tally(benchmark::State& state) {
  // Sensing in full takes a word for each of two noises, for each cell and read.
  const auto raw_bits = [] {
    std::vector<float> words(std::size_t{2} * 16384);
    for (std::uint64_t read = 0; read < 20000; ++read) {
      generate({1, read}, Distribution::kUniform, 0, words);
      benchmark::DoNotOptimize(words.data());
    }
  };
  test::report_ratio(state, raw_bits, study("counter_tally", {"trials=1"}));
}

void counter_ripple(benchmark::State& state) {
  test::report_ratio(state, study("counter", {"scheme.code=ripple"}), study("counter"));
}

/// Nearly every read of so many worn cells needs a repair.
void counter_repair(benchmark::State& state) {
  const auto with = [](const std::string& repair) {
    return study("counter_worn", {"trials=1", "scheme.code=ripple", "scheme.n=25600",
                                  "workload.increments=5000", "controller.repair=" + repair});
  };
  test::report_ratio(state, with("true"), with("false"));
}

void counter_votes(benchmark::State& state) {
  test::report_ratio(state, study("counter", {"controller.votes=5"}),
                     study("counter", {"workload.reads_per_increment=5"}));
}

void counter_preset(benchmark::State& state, const std::string& preset) {
  test::report_ratio(
      state,
      study("counter", {"device.preset=" + preset, "device.ladder={model: even, step_v: 0.02}"}),
      study("counter"));
}

BENCHMARK(counter_reads)->Iterations(5);
BENCHMARK(counter_64)->Iterations(5);
BENCHMARK(counter_64_worn)->Iterations(5);
BENCHMARK(counter_1024_shallow)->Iterations(5);
BENCHMARK(counter_tally)->Iterations(3);
BENCHMARK(counter_ripple)->Iterations(3);
BENCHMARK(counter_repair)->Iterations(3);
BENCHMARK(counter_votes)->Iterations(3);
BENCHMARK_CAPTURE(counter_preset, tlc, "tlc-3d-li2021")->Iterations(3);
BENCHMARK_CAPTURE(counter_preset, mlc, "mlc-20nm-li2015")->Iterations(3);

}  // namespace
}  // namespace lrmsim
