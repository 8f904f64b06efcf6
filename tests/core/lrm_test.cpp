#include "core/code/lrm.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

#include "core/code/order.hpp"
#include "core/code/state_count.hpp"
#include "core/input_error.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::lrm_test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;
using Digits = std::vector<std::uint32_t>;

std::vector<Lrm> schemes_up_to(std::size_t most) {
  std::vector<Lrm> schemes;
  for (std::size_t n = 1; n <= most; ++n) {
    for (std::size_t t = 1; t <= n; ++t) {
      for (std::size_t s = 1; s <= t; ++s) {
        if (n % s == 0) schemes.emplace_back(s, t, n);
      }
    }
  }
  return schemes;
}

std::string name_of(const Lrm& lrm) { return fmt::format("({},{},{})", lrm.s(), lrm.t(), lrm.n()); }

std::vector<double> rising_charges(std::size_t n) {
  std::vector<double> charges(n);
  std::iota(charges.begin(), charges.end(), 0.0);
  return charges;
}

std::set<std::size_t> sharing_a_window(const Lrm& lrm, std::size_t cell) {
  std::set<std::size_t> cells;
  for (std::size_t start = 0; start < lrm.n(); start += lrm.s()) {
    if ((cell + lrm.n() - start) % lrm.n() >= lrm.t()) continue;
    for (std::size_t i = 0; i < lrm.t(); ++i) cells.insert((start + i) % lrm.n());
  }
  return cells;
}

TEST(Lrm, DemodulatesThePapersFigure1) {
  const Lrm lrm(3, 5, 9);
  const std::vector charges{5.0, 2.5, 4.25, 6.5, 4.0, 1.0, 1.5, 5.5, 6.0};
  EXPECT_EQ(demodulate(lrm, charges),
            (std::vector<Digits>{{3, 0, 2, 4, 1}, {4, 2, 0, 1, 3}, {0, 3, 4, 2, 1}}));
  EXPECT_EQ(factoradic_digits(lrm, charges), (Digits{3, 0, 1, 4, 2, 0, 0, 2, 2}));
}

TEST(Lrm, CellsAreComparableIfTheyShareAWindow) {
  for (const Lrm& lrm : schemes_up_to(14)) {
    std::size_t ordered_pairs = 0;
    for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
      const auto [first, count] = lrm.comparable(cell);
      std::set<std::size_t> range;
      for (std::size_t i = 0; i < count; ++i) range.insert((first + i) % lrm.n());
      ASSERT_EQ(range, sharing_a_window(lrm, cell)) << name_of(lrm);
      ordered_pairs += range.size() - 1;
    }
    EXPECT_EQ(2 * lrm.comparisons(), ordered_pairs) << name_of(lrm);
  }
}

TEST(Lrm, NamesTheBrokenConditionAndACure) {
  const auto says = [](const char* text) { return ThrowsMessage<InputError>(HasSubstr(text)); };
  EXPECT_THAT([] { Lrm(3, 5, 10); }, says("s must divide n; try n = 9 or n = 12"));
  EXPECT_THAT([] { Lrm(3, 2, 9); }, says("s must not exceed t; try s = 2 or t = 3"));
  EXPECT_THAT([] { Lrm(2, 5, 4); }, says("t must not exceed n; try n = 6"));
  EXPECT_THAT([] { Lrm(0, 2, 4); }, says("try s = 1"));
  const Lrm ring(1, 2, 4);
  EXPECT_THAT([&] { demodulate(ring, std::vector{1.0, 2.0, 3.0, 1.0}); }, says("cells 0 and 3"));
  EXPECT_THAT([&] { demodulate(ring, std::vector{1.0, 2.0}); }, says("2 charges for n = 4"));
  EXPECT_NO_THROW(demodulate(ring, std::vector{1.0, 2.0, 1.0, 2.0}));
}

TEST(Order, FollowsRealCharges) {
  std::mt19937_64 random(1);
  std::vector<Lrm> schemes = schemes_up_to(10);
  schemes.insert(schemes.end(), {{1, 2, 64}, {2, 5, 130}, {5, 70, 200}});
  for (const Lrm& lrm : schemes) {
    std::vector<double> charges = rising_charges(lrm.n());
    std::shuffle(charges.begin(), charges.end(), random);
    Order order = Order::of(lrm, charges);
    for (int push = 0; push < 20; ++push) {
      const Order before = order;
      const Digits old_digits = factoradic_digits(lrm, charges);
      const std::size_t cell = random() % lrm.n();
      push_to_top(lrm, charges, cell);
      order.push_to_top(cell);
      ASSERT_EQ(order, Order::of(lrm, charges)) << name_of(lrm);
      const Digits digits = factoradic_digits(lrm, charges);
      ASSERT_EQ(order.digits(), digits) << name_of(lrm);
      std::size_t changed = 0;
      for (std::size_t i = 0; i < lrm.n(); ++i) changed += digits[i] != old_digits[i];
      ASSERT_EQ(order.digits_differing(before), changed) << name_of(lrm);
    }
    // Levels are the lowest if each cell is at 0, or just above a comparable one.
    const Digits levels = order.levels();
    ASSERT_EQ(demodulate(lrm, std::vector<double>(levels.begin(), levels.end())),
              demodulate(lrm, charges));
    for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
      bool held_up = levels[cell] == 0;
      for (const std::size_t other : sharing_a_window(lrm, cell)) {
        held_up |= levels[other] + 1 == levels[cell];
      }
      ASSERT_TRUE(held_up) << name_of(lrm);
    }
  }
}

TEST(Order, HasNoLevelsForComparisonsInACircle) {
  EXPECT_THROW(Order(Lrm(1, 2, 5)).levels(), std::domain_error);
}

TEST(StateCount, MatchesTheReference) {
  for (const test::Row& row : test::read_rows(test::source_path("tests/data/state_counts.csv"))) {
    const Lrm lrm(std::stoul(row.at("s")), std::stoul(row.at("t")), std::stoul(row.at("n")));
    EXPECT_EQ(count_states(lrm), mpz_class(row.at("realizable"))) << name_of(lrm);
  }
}

TEST(StateCount, EqualsATrialOfAllOrders) {
  for (const Lrm& lrm : schemes_up_to(8)) {
    if (lrm.n() == 8 && lrm.s() == 1) continue;  // Slow, and partly in the reference.
    std::set<std::uint64_t> states;
    std::vector<double> charges = rising_charges(lrm.n());
    do {
      std::uint64_t state = 0;
      for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
        for (std::size_t other = cell + 1; other < cell / lrm.s() * lrm.s() + lrm.t(); ++other) {
          state = 2 * state + (charges[cell] > charges[other % lrm.n()]);
        }
      }
      states.insert(state);
    } while (std::next_permutation(charges.begin(), charges.end()));
    EXPECT_EQ(count_states(lrm), states.size()) << name_of(lrm);
    EXPECT_LE(std::log2(states.size()), log2_state_bound(lrm) + 1e-9) << name_of(lrm);
  }
}

TEST(StateCount, MatchesClosedForms) {
  const auto power = [](unsigned long base, unsigned long exponent) {
    mpz_class result;
    mpz_ui_pow_ui(result.get_mpz_t(), base, exponent);
    return result;
  };
  // Any comparisons will do, except those that run all the way around the ring.
  EXPECT_EQ(count_states({1, 2, 200}), power(2, 200) - 2);
  EXPECT_EQ(count_states({3, 4, 90}), power(24, 30) - 2 * power(12, 30));
  EXPECT_EQ(count_states({4, 4, 100}), power(24, 25));
  EXPECT_EQ(count_states({1, 30, 50}), mpz_class::factorial(50));
  EXPECT_NEAR(log2_state_bound({3, 5, 9}), std::log2(2 * 60 * 60 * 60), 1e-12);
}

TEST(StateCount, RefusesWhatWouldTakeTooLong) {
  EXPECT_THAT([] { count_states({1, 2, 1 << 24}); }, ThrowsMessage<InputError>(HasSubstr("n = ")));
  for (const Lrm& lrm : {Lrm(1, 16, 100), Lrm(20, 37, 60), Lrm(1, 4000, 60000)}) {
    EXPECT_THAT([&] { count_states(lrm); }, ThrowsMessage<InputError>(HasSubstr("a smaller t")));
  }
}

}  // namespace
}  // namespace lrmsim::lrm_test
