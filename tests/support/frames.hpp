#pragma once

#include <fmt/format.h>

#include <boost/math/special_functions/beta.hpp>
#include <string>
#include <vector>

#include "sim/workloads/storage/storage_trial.hpp"
#include "tests/support/simulation.hpp"

/// What the tests of error correction share.
namespace lrmsim::test {

inline constexpr const char* kFrames = "frame_error_rate";

inline double binomial_tail(double n, double t, double p) {
  return boost::math::ibeta(t + 1, n - t, p);
}

inline bool covers(const Estimate& e, double truth) { return e.low <= truth && truth <= e.high; }

inline std::string bch(std::int64_t data_bits, std::int64_t t, const std::string& more = "") {
  return fmt::format("ecc: {{kind: bch, data_bits: {}, t: {}{}}}\n", data_bits, t, more);
}

inline Simulation simulate(const std::string& plan, const std::string& ecc, int trials,
                           int seed = 1) {
  return Simulation(plan + ecc, {"workload.kind=storage", fmt::format("trials={}", trials),
                                 fmt::format("seed={}", seed)});
}

/// Calls body(states, volts) for the whole word lines of trials that no study runs.
template <class Body>
void for_word_lines(const StoragePlan& plan, std::uint64_t trials, const Body& body) {
  for (std::uint64_t index = 0; index < trials; ++index) {
    StorageTrial trial(plan, {777, index});
    trial.write();
    trial.age();
    std::vector<float> volts;
    trial.read([&](const StorageTrial::Line& part) {
      volts.insert(volts.end(), part.volts.begin(), part.volts.end());
    });
    const std::size_t width = plan.per_line();
    for (std::size_t first = 0; first < volts.size(); first += width) {
      body(trial.states().subspan(first, width), std::span(volts).subspan(first, width));
    }
  }
}

}  // namespace lrmsim::test
