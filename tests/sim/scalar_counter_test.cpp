#include "tests/support/scalar_counter.hpp"

#include "tests/support/simulation.hpp"

namespace lrmsim::scalar_counter_test {
namespace {

TEST(ScalarCounter, GivesTheSimulatorsFigures) {
  constexpr int kIncrements = 2000;
  for (const test::ScalarCounter::Settings& settings :
       {test::ScalarCounter::Settings{},
        {.alphabet = Alphabet::kShallow, .pe_cycles = 300, .noise_v = 0.03}}) {
    Moments misreads;
    Moments pulses;
    Moments erases;
    for (unsigned seed = 0; seed < 60; ++seed) {
      test::ScalarCounter counter(settings, seed);
      double wrong = 0;
      for (int i = 0; i < kIncrements; ++i) {
        counter.increment();
        wrong += counter.read() ? 0 : 1;
      }
      misreads.add(wrong, kIncrements);
      pulses.add(counter.pulses(), kIncrements);
      erases.add(counter.erases(), 1);
    }
    const test::Simulation found(settings.yaml(), {"trials=200", "workload.increments=2000"});
    EXPECT_TRUE(test::agree(found.estimate("misread_rate"), ratio_interval(misreads)));
    EXPECT_TRUE(test::agree(found.estimate("pulses_per_increment"), ratio_interval(pulses)));
    EXPECT_TRUE(test::agree(found.estimate("erases"), ratio_interval(erases)));
    EXPECT_LT(test::relative_width(ratio_interval(misreads)), 0.15);
  }
}

}  // namespace
}  // namespace lrmsim::scalar_counter_test
