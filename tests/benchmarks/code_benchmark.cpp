#include <benchmark/benchmark.h>

#include <cmath>
#include <vector>

#include "core/code/lrm_gray_code.hpp"
#include "core/code/ripple_code.hpp"

namespace lrmsim {
namespace {

/// The (1,2,n) code, for the benchmark's argument n.
LrmGrayCode code_of(const benchmark::State& state) {
  return {Lrm(1, 2, static_cast<std::size_t>(state.range(0))), 0, Alphabet::kPlain};
}

std::vector<Position> random_positions(const LrmGrayCode& code) {
  gmp_randclass random(gmp_randinit_mt);
  random.seed(1);
  std::vector<Position> positions(32);
  for (Position& position : positions) position = {random.get_z_range(code.anchors()), 1};
  return positions;
}

void code_encode(benchmark::State& state) {
  const LrmGrayCode code = code_of(state);
  const std::vector<Position> positions = random_positions(code);
  for (std::size_t i = 0; state.KeepRunning(); ++i) {
    benchmark::DoNotOptimize(code.at(positions[i % positions.size()]));
  }
}

void code_decode(benchmark::State& state) {
  const LrmGrayCode code = code_of(state);
  std::vector<Order> states;
  for (const Position& at : random_positions(code)) states.push_back(code.at(at).order());
  for (std::size_t i = 0; state.KeepRunning(); ++i) {
    benchmark::DoNotOptimize(code.decode(states[i % states.size()]));
  }
}

/// A codeword with one comparison flipped, as most misreads are.
void code_decode_misread(benchmark::State& state) {
  const LrmGrayCode code = code_of(state);
  std::vector<Order> states;
  for (const Position& at : random_positions(code)) {
    const std::size_t cell = mpz_fdiv_ui(at.anchor.get_mpz_t(), code.lrm().n());
    states.push_back(code.at(at).order());
    states.back().row(1)[cell / 64] ^= std::uint64_t{1} << (cell % 64);
  }
  for (std::size_t i = 0; state.KeepRunning(); ++i) {
    benchmark::DoNotOptimize(code.decode(states[i % states.size()]));
  }
}

/// The counter `per_root_n` is the time of a push over the square root of n. It must not grow.
void code_push(benchmark::State& state) {
  const LrmGrayCode code = code_of(state);
  LrmGrayCode::Cursor cursor = code.at(random_positions(code).front());
  while (state.KeepRunning()) cursor.advance();
  benchmark::DoNotOptimize(cursor);
  state.counters["per_root_n"] = {
      std::sqrt(static_cast<double>(code.lrm().n())),
      benchmark::Counter::kIsIterationInvariantRate | benchmark::Counter::kInvert};
}

/// Times body(code, cursor) two thirds of the way round the ripple code.
template <class Body>
void ripple(benchmark::State& state, const Body& body) {
  const RippleCode code(static_cast<std::size_t>(state.range(0)));
  RippleCode::Cursor cursor = code.at({code.anchors() * 2 / 3, code.lrm().n() / 2});
  while (state.KeepRunning()) benchmark::DoNotOptimize(body(code, cursor));
}

void ripple_encode(benchmark::State& state) {
  ripple(state, [](auto& code, auto& cursor) { return code.at(cursor.position()); });
}

void ripple_decode(benchmark::State& state) {
  ripple(state, [](auto& code, auto& cursor) { return code.decode(cursor.order()); });
}

void ripple_push(benchmark::State& state) {
  ripple(state, [](auto& /*code*/, auto& cursor) {
    cursor.advance();
    return cursor.next_push();
  });
}

BENCHMARK(ripple_encode)->Arg(256)->Arg(4096);
BENCHMARK(ripple_decode)->Arg(256)->Arg(4096);
BENCHMARK(ripple_push)->Arg(256)->Arg(4096);
BENCHMARK(code_encode)->Arg(64)->Arg(4096);
BENCHMARK(code_decode)->Arg(64)->Arg(4096);
BENCHMARK(code_decode_misread)->Arg(64);
BENCHMARK(code_push)->RangeMultiplier(4)->Range(64, 16384);

}  // namespace
}  // namespace lrmsim
