#include "core/code/ripple_code.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <random>
#include <set>
#include <vector>

#include "core/input_error.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::ripple_code_test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

Order with_flips(Order word, std::initializer_list<std::size_t> cells) {
  for (const std::size_t cell : cells) word.row(1)[cell / 64] ^= std::uint64_t{1} << (cell % 64);
  return word;
}

std::size_t left_of(std::size_t cell, std::size_t n) { return (cell + n - 1) % n; }

int comparisons_apart(const Order& a, const Order& b) {
  int sum = 0;
  for (std::size_t i = 0; i < a.row(1).size(); ++i) sum += std::popcount(a.row(1)[i] ^ b.row(1)[i]);
  return sum;
}

/// Counts from one position to another, by the shorter way round.
mpz_class counts_between(const RippleCode& code, const Position& from, const Position& to) {
  const mpz_class half = code.states() / 2;
  return (code.count(to) - code.count(from) + 3 * half) % code.states() - half;
}

/// A lap as the manual defines it.
struct DefinedLap {
  std::vector<double> levels;
  std::vector<std::size_t> pushes;

  DefinedLap(std::size_t n, std::uint64_t r) : levels(n, 1), pushes{n - 1} {
    const std::size_t p = n / 2;
    const std::size_t k = std::min<std::size_t>(48, (n / 4 - 1) / 3);
    const auto high = [&](std::size_t flag, std::uint64_t lap) {
      return flag != p - 1 && (flag % 2 == 0 || (lap >> (flag / 2 % k) & 1) != 0);
    };
    for (std::size_t i = 0; i <= p + 1; ++i) {
      if (i < p) levels[2 * i + 1] = high(i, r) ? 2 : 0;
      if (i < p - 1 && !high(i, r)) pushes.push_back(2 * i + 1);
      if (i < p) pushes.push_back(2 * i);
      if (i >= 3 && high(i - 3, r + 1)) pushes.push_back(2 * (i - 3) + 1);
    }
  }
};

void expect_sound_state(const RippleCode& code, const RippleCode::Cursor& cursor) {
  const Order& word = cursor.order();
  const Position& truth = cursor.position();
  ASSERT_EQ(code.decode(word), truth);
  ASSERT_EQ(code.nearest(word), truth);
  ASSERT_EQ(code.at(truth).order(), word);
  ASSERT_EQ(code.position_of(code.count(truth)), truth);
  ASSERT_LE(std::ranges::max(word.levels()), 4U);
  ASSERT_EQ(comparisons_apart(word, Order(code.lrm())), code.lrm().n() / 2);

  const std::size_t cell = cursor.next_push();
  for (const std::size_t flipped : {cell, left_of(cell, code.lrm().n())}) {
    const Order torn = with_flips(word, {flipped});
    ASSERT_FALSE(code.decode(torn));
    const std::optional<Position> from = code.decode_torn(torn);
    ASSERT_TRUE(from);
    RippleCode::Cursor finished = code.at(*from);
    Order cells = torn;
    cells.push_to_top(finished.next_push());
    finished.advance();
    ASSERT_EQ(cells, finished.order());
    ASSERT_THAT(counts_between(code, truth, finished.position()), testing::AnyOf(0, 1));
  }
}

/// A misread cell changes one of its comparisons or both.
void expect_errors_contained(const RippleCode& code, const RippleCode::Cursor& cursor) {
  const std::size_t n = code.lrm().n();
  // One wrong comparison ties just where the word is half way to a codeword within three counts.
  std::set<std::size_t> ties;
  for (int offset = -3; offset <= 3; ++offset) {
    const mpz_class count = code.count(cursor.position()) + code.states() + offset;
    const Order other = code.at(code.position_of(count % code.states())).order();
    if (comparisons_apart(other, cursor.order()) != 2) continue;
    for (std::size_t cell = 0; cell < n; ++cell) {
      if (other.above(cell, 1) != cursor.order().above(cell, 1)) ties.insert(cell);
    }
  }
  ASSERT_LE(ties.size(), 7U);
  for (std::size_t cell = 0; cell < n; ++cell) {
    if (const auto read = code.decode(with_flips(cursor.order(), {cell, left_of(cell, n)}))) {
      ASSERT_THAT(counts_between(code, cursor.position(), *read), testing::AnyOf(-1, 1));
    }
    const Order word = with_flips(cursor.order(), {cell});
    ASSERT_FALSE(code.decode(word));
    ASSERT_EQ(code.nearest(word),
              ties.contains(cell) ? std::nullopt : std::optional(cursor.position()));
  }
}

std::vector<RippleCode::Cursor> whole_cycle(const RippleCode& code) {
  std::vector<RippleCode::Cursor> all;
  RippleCode::Cursor cursor = code.at({});
  do {
    all.push_back(cursor);
    cursor.advance();
  } while (cursor.position() != Position{});
  EXPECT_EQ(cursor.order(), all[0].order());
  return all;
}

TEST(RippleCode, FollowsTheReferenceWalk) {
  const RippleCode code(40);
  RippleCode::Cursor cursor = code.at({});
  const auto rows = test::read_rows(test::source_path("tests/data/ripple_walk_40.csv"));
  ASSERT_EQ(code.states(), rows.size());
  for (const test::Row& row : rows) {
    EXPECT_EQ(cursor.position(),
              (Position{mpz_class(row.at("anchor")), std::stoul(row.at("step"))}));
    EXPECT_EQ(code.count(cursor.position()), mpz_class(row.at("count")));
    EXPECT_EQ(fmt::format("{}", fmt::join(cursor.order().digits(), "")), row.at("digits"));
    EXPECT_EQ(cursor.next_push(), std::stoul(row.at("push")));
    cursor.advance();
  }
  EXPECT_EQ(cursor.position(), Position{});
}

TEST(RippleCode, RefusesWhatItDoesNotHave) {
  const auto says = [](const char* text) { return ThrowsMessage<InputError>(HasSubstr(text)); };
  EXPECT_THAT([] { return RippleCode(0); }, says("try n = 40"));
  EXPECT_THAT([] { return RippleCode(36); }, says("try n = 40"));
  EXPECT_THAT([] { return RippleCode(258); }, says("try n = 256 or 260"));
  EXPECT_THAT([] { return RippleCode(65540); }, says("try n = 65536"));
  const RippleCode code(40);
  EXPECT_THAT([&] { return code.at({8}); }, says("from 0 to 7"));
  EXPECT_THAT([&] { return code.count({0, 43}); }, says("from 0 to 42"));
  EXPECT_THAT([&] { return code.position_of(320); }, says("from 0 to 319"));
  EXPECT_THAT([&] { return code.position_of(-1); }, says("from 0 to 319"));
}

TEST(RippleCode, CountsExactlyToTheEndOfTheLongestCycle) {
  EXPECT_EQ(RippleCode(256).states(), 536'870'912);
  const RippleCode code(65536);
  const mpz_class last = (mpz_class(1) << 64) - 1;
  ASSERT_EQ(code.states(), last + 1);
  RippleCode::Cursor cursor = code.at(code.position_of(last));
  EXPECT_EQ(code.count(cursor.position()), last);
  expect_sound_state(code, cursor);
  cursor.advance();
  EXPECT_EQ(cursor.position(), Position{});
  EXPECT_EQ(cursor.order(), code.at({}).order());
}

class RippleCycle : public testing::TestWithParam<std::size_t> {};

TEST_P(RippleCycle, HasEveryProperty) {
  const RippleCode code(GetParam());
  const std::vector<RippleCode::Cursor> all = whole_cycle(code);
  ASSERT_EQ(code.states(), all.size());
  // Decoding gives each its own position, so the states are distinct.
  for (std::size_t count = 0; count < all.size(); ++count) {
    ASSERT_EQ(code.count(all[count].position()), count);
    ASSERT_NO_FATAL_FAILURE(expect_sound_state(code, all[count])) << count;
    ASSERT_NO_FATAL_FAILURE(expect_errors_contained(code, all[count])) << count;
  }
}

TEST_P(RippleCycle, CodewordsTwoComparisonsApartAreWithinThreeCounts) {
  const RippleCode code(GetParam());
  const std::vector<RippleCode::Cursor> all = whole_cycle(code);
  for (std::size_t i = 0; i < all.size(); ++i) {
    for (std::size_t j = i + 4; j < std::min(all.size(), all.size() + i - 3); ++j) {
      if (comparisons_apart(all[i].order(), all[j].order()) <= 2) FAIL() << i << " and " << j;
    }
  }
}

TEST_P(RippleCycle, ReadsAnyWordAsBruteForceDoes) {
  const std::size_t n = GetParam();
  const RippleCode code(n);
  const std::vector<RippleCode::Cursor> all = whole_cycle(code);
  std::mt19937_64 random(n);
  int ties = 0;
  int far = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    Order word = all[random() % all.size()].order();
    for (std::size_t left = 1 + random() % std::array<std::size_t, 3>{2, 8, n}.at(random() % 3);
         left > 0; --left) {
      word = with_flips(word, {random() % n});
    }
    int least = std::numeric_limits<int>::max();
    std::optional<Position> nearest;
    std::vector<Position> torn;
    for (const RippleCode::Cursor& state : all) {
      const int apart = comparisons_apart(word, state.order());
      if (apart == least) nearest.reset();
      if (apart < least) nearest = state.position();
      least = std::min(least, apart);
      if (apart != 1) continue;
      RippleCode::Cursor next = state;
      next.advance();
      if (word.lies_between(state.order(), next.order())) torn.push_back(state.position());
    }
    ASSERT_EQ(code.nearest(word), nearest) << trial;
    ASSERT_EQ(code.decode(word), least == 0 ? nearest : std::nullopt) << trial;
    ASSERT_LE(torn.size(), 2U);
    if (torn.size() == 2) {
      if (counts_between(code, torn[0], torn[1]) < 0) std::swap(torn[0], torn[1]);
      ASSERT_EQ(counts_between(code, torn[0], torn[1]), 1);
    }
    ASSERT_EQ(code.decode_torn(word), torn.empty() ? std::nullopt : std::optional(torn[0]));
    ties += nearest ? 0 : 1;
    far += nearest && least > 4 ? 1 : 0;
  }
  EXPECT_GT(ties, 50);
  EXPECT_GT(far, 50);
}

INSTANTIATE_TEST_SUITE_P(Small, RippleCycle, testing::Values(40, 44, 48, 52, 56, 60, 64));

class RippleSamples : public testing::TestWithParam<std::size_t> {};

TEST_P(RippleSamples, FollowTheDefinitionAndHaveEveryProperty) {
  const std::size_t n = GetParam();
  const RippleCode code(n);
  std::mt19937_64 random(n);
  const std::uint64_t laps = code.anchors().get_ui();
  // The first has no carry, and the next two the longest.
  for (const std::uint64_t r : {std::uint64_t{0}, laps / 2 - 1, laps - 1, random() % laps,
                                random() % laps, random() % laps}) {
    DefinedLap lap(n, r);
    RippleCode::Cursor cursor = code.at({r});
    const mpz_class first = code.count({r});
    for (std::size_t step = 0; step < lap.pushes.size(); ++step, cursor.advance()) {
      ASSERT_EQ(cursor.position(), (Position{r, step}));
      ASSERT_EQ(cursor.next_push(), lap.pushes[step]);
      if (step < 8 || step + 8 > lap.pushes.size() || random() % n < 32) {
        ASSERT_EQ(cursor.order(), Order::of(code.lrm(), lap.levels));
        ASSERT_NO_FATAL_FAILURE(expect_sound_state(code, cursor)) << r << " " << step;
        if (n <= 256 || random() % 64 == 0) {
          ASSERT_NO_FATAL_FAILURE(expect_errors_contained(code, cursor)) << r << " " << step;
        }
      }
      push_to_top(code.lrm(), lap.levels, lap.pushes[step]);
    }
    EXPECT_EQ(code.count(cursor.position()), (first + lap.pushes.size()) % code.states());
  }
}

TEST_P(RippleSamples, OneWrongComparisonLeadsNoFurtherThanThreeCounts) {
  const std::size_t n = GetParam();
  const RippleCode code(n);
  std::mt19937_64 random(n);
  for (int trial = 0; trial < 8; ++trial) {
    const RippleCode::Cursor cursor = code.at(code.position_of(random() % code.states()));
    for (std::size_t offset = 0; offset < 32; ++offset) {
      // Half lie about the head, and half anywhere.
      const std::size_t wrong =
          offset < 16 ? (cursor.next_push() + n - 8 + offset) % n : random() % n;
      const Order word = with_flips(cursor.order(), {wrong});
      for (std::size_t cell = 0; cell < n; ++cell) {
        if (const auto read = code.decode(with_flips(word, {cell}))) {
          ASSERT_LE(abs(counts_between(code, cursor.position(), *read)), 3);
        }
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Large, RippleSamples, testing::Values(132, 256, 4096));

TEST(RippleCode, RepairsALongWordAsBruteForceOverTheNearLapsDoes) {
  std::mt19937_64 random(1);
  int ties = 0;
  int others = 0;
  for (const std::size_t n : {1536U, 1540U, 2000U}) {
    const RippleCode code(n);
    for (int trial = 0; trial < 150; ++trial) {
      // Each bit of the lap has eight copies or more, so a few errors reach no other lap.
      const std::uint64_t lap = 1 + random() % (code.anchors().get_ui() - 3);
      const std::size_t step =
          std::array<std::size_t, 3>{random() % 24, n - 48 + random() % 96,
                                     192 * (random() % 8) + random() % 64}[random() % 3];
      const RippleCode::Cursor truth = code.at(code.position_of(code.count({lap}) + step));
      Order word = truth.order();
      for (std::size_t left = random() % 30; left > 0; --left)
        word = with_flips(word, {random() % n});
      for (std::size_t left = random() % 7; left > 0; --left)
        word = with_flips(word, {(truth.next_push() + n - 8 + random() % 16) % n});
      int least = std::numeric_limits<int>::max();
      std::optional<Position> nearest;
      for (auto state = code.at({lap - 1}); state.position().anchor < lap + 3; state.advance()) {
        const int apart = comparisons_apart(word, state.order());
        if (apart == least) nearest.reset();
        if (apart < least) nearest = state.position();
        least = std::min(least, apart);
      }
      ASSERT_EQ(code.nearest(word), nearest) << n << " " << trial;
      ties += nearest ? 0 : 1;
      others += nearest && *nearest != truth.position() ? 1 : 0;
    }
  }
  EXPECT_GT(ties, 10);
  EXPECT_GT(others, 10);
}

TEST(RippleCode, RepairsALongWordAsOftenAsAShortOne) {
  constexpr int kWords = 1500;
  const auto failures = [](std::size_t n) {
    const RippleCode code(n);
    std::mt19937_64 random(1);
    int failed = 0;
    for (int trial = 0; trial < kWords; ++trial) {
      const Position truth = code.position_of(random() % code.states());
      Order word = code.at(truth).order();
      for (std::size_t i = 0; i < n / 64; ++i) word = with_flips(word, {random() % n});
      failed += code.nearest(word) == truth ? 0 : 1;
    }
    return failed;
  };
  const int of_short = failures(256);
  EXPECT_THAT(of_short, testing::AllOf(testing::Gt(30), testing::Lt(kWords / 5)));
  EXPECT_LT(failures(4096), 2 * of_short);
}

}  // namespace
}  // namespace lrmsim::ripple_code_test
