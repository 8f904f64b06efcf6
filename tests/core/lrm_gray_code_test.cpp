#include "core/code/lrm_gray_code.hpp"

#include <fmt/format.h>
#include <gmock/gmock.h>

#include <map>
#include <random>

#include "core/input_error.hpp"
#include "tests/core/paper_model.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::lrm_gray_code_test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct Shape {
  std::size_t s, t, n, blocks;
  Alphabet alphabet = Alphabet::kPlain;

  LrmGrayCode code() const { return {Lrm(s, t, n), blocks, alphabet}; }

  friend std::ostream& operator<<(std::ostream& out, const Shape& shape) {
    return out << fmt::format("{}_{}_{}_in_{}_{}", shape.s, shape.t, shape.n, shape.blocks,
                              shape.alphabet == Alphabet::kPlain ? "plain" : "shallow");
  }
};

std::string digits_of(const Order& order) {
  return fmt::format("{}", fmt::join(order.digits(), ""));
}

std::vector<std::uint64_t> bits_of(const Order& order) {
  std::vector<std::uint64_t> bits;
  for (std::size_t distance = 1; distance < order.lrm().t(); ++distance) {
    bits.insert(bits.end(), order.row(distance).begin(), order.row(distance).end());
  }
  return bits;
}

/// Calls `visit` at every state, and returns the cursor that has come back to position 0.
template <typename Visit>
LrmGrayCode::Cursor walk_cycle(const LrmGrayCode& code, Visit visit) {
  LrmGrayCode::Cursor cursor = code.at({});
  do {
    visit(cursor);
    cursor.advance();
  } while (cursor.position() != Position{} && !testing::Test::HasFailure());
  return cursor;
}

TEST(LrmGrayCode, ReproducesThePapersExample) {
  const LrmGrayCode code = Shape{1, 2, 16, 0}.code();
  const std::vector<std::string> anchors{"1010001000100000", "1010001000000010", "1010000010100010",
                                         "1000101010100010", "1010101010100000", "1010101010000010",
                                         "1010100000100010", "1000001000100010"};
  ASSERT_EQ(code.anchors(), anchors.size());
  for (std::size_t i = 0; i < anchors.size(); ++i) {
    EXPECT_EQ(digits_of(code.at({i, 0}).order()), anchors[i]);
  }
  EXPECT_EQ(digits_of(code.at({1, 1}).order()), "1010000100000010");
  EXPECT_EQ(digits_of(code.at({1, 2}).order()), "1010000101000010");
  EXPECT_EQ(digits_of(code.at({1, 3}).order()), "1010000011000010");
}

TEST(LrmGrayCode, FollowsTheReferenceWalk) {
  LrmGrayCode::Cursor cursor = Shape{1, 2, 16, 0}.code().at({});
  for (const test::Row& row : test::read_rows(test::source_path("tests/data/walk_1_2_16.csv"))) {
    EXPECT_EQ(cursor.position(),
              (Position{mpz_class(row.at("anchor")), std::stoul(row.at("step"))}));
    EXPECT_EQ(digits_of(cursor.order()), row.at("digits"));
    EXPECT_EQ(cursor.next_push(), std::stoul(row.at("push")));
    cursor.advance();
  }
  EXPECT_EQ(cursor.position(), Position{});
}

TEST(LrmGrayCode, HasTheReferenceCycleSizes) {
  for (const test::Row& row : test::read_rows(test::source_path("tests/data/cycle_sizes.csv"))) {
    const auto number = [&](const char* column) { return std::stoul(row.at(column)); };
    const LrmGrayCode code = Shape{number("s"), number("t"), number("n"), number("blocks")}.code();
    EXPECT_EQ(code.alphabet_size(), number("alphabet_size"));
    EXPECT_EQ(code.anchors(), number("anchors"));
    std::size_t states = 0;
    walk_cycle(code, [&](const auto&) { ++states; });
    EXPECT_EQ(states, number("states"));
  }
}

TEST(LrmGrayCode, EqualsALiteralModelOfThePaper) {
  for (const Shape& shape : {Shape{1, 2, 25, 5}, Shape{1, 2, 21, 3}, Shape{2, 2, 24, 3},
                             Shape{1, 3, 21, 3}, Shape{2, 3, 18, 3}, Shape{2, 4, 18, 3},
                             Shape{1, 4, 21, 3}, Shape{3, 4, 18, 3}, Shape{1, 5, 28, 4}}) {
    const LrmGrayCode code = shape.code();
    LrmGrayCode::Cursor cursor = code.at({});
    for (const test::PaperState& state : test::paper_cycle(code.lrm(), shape.blocks)) {
      ASSERT_EQ(cursor.position(), (Position{state.anchor, state.step})) << shape;
      ASSERT_EQ(cursor.order(), Order::of(code.lrm(), state.charges)) << shape;
      ASSERT_EQ(cursor.next_push(), state.push) << shape;
      cursor.advance();
    }
    EXPECT_EQ(cursor.position(), Position{}) << shape;
  }
}

class WholeCycle : public testing::TestWithParam<Shape> {};

TEST_P(WholeCycle, IsAGrayCodeThatDecodeInverts) {
  const LrmGrayCode code = GetParam().code();
  std::map<std::vector<std::uint64_t>, Position> seen;
  Order pushed = code.at({}).order();
  const LrmGrayCode::Cursor end = walk_cycle(code, [&](const LrmGrayCode::Cursor& cursor) {
    ASSERT_EQ(cursor.order(), pushed);
    ASSERT_TRUE(seen.emplace(bits_of(cursor.order()), cursor.position()).second);
    ASSERT_EQ(code.at(cursor.position()).order(), cursor.order());
    ASSERT_EQ(code.decode(cursor.order()), cursor.position());
    const std::vector<std::uint32_t> levels = cursor.order().levels();
    std::vector<double> charges(levels.begin(), levels.end());
    push_to_top(code.lrm(), charges, cursor.next_push());
    pushed = Order::of(code.lrm(), charges);
  });
  EXPECT_EQ(end.order(), pushed);
  EXPECT_EQ(end.order(), code.at({}).order());
}

TEST_P(WholeCycle, DecodesAMisreadOnlyIfItIsACodeword) {
  const LrmGrayCode code = GetParam().code();
  std::map<std::vector<std::uint64_t>, Position> codewords;
  walk_cycle(code, [&](const auto& at) { codewords[bits_of(at.order())] = at.position(); });
  std::mt19937_64 random(1);
  walk_cycle(code, [&](const LrmGrayCode::Cursor& cursor) {
    for (int attempt = 0; attempt < 8; ++attempt) {
      Order read = cursor.order();
      for (int flips = 0; flips < 3; ++flips) {
        read.row(1 + random() % (code.lrm().t() - 1))[0] ^= 1ULL << random() % code.lrm().n();
        read.drop_incomparable();
        const auto found = codewords.find(bits_of(read));
        ASSERT_EQ(code.decode(read),
                  found == codewords.end() ? std::nullopt : std::optional(found->second));
        ASSERT_EQ(code.decode(read, &cursor), code.decode(read));
      }
    }
  });
}

TEST_P(WholeCycle, RecoversFromEveryTornPush) {
  const LrmGrayCode code = GetParam().code();
  walk_cycle(code, [&](const LrmGrayCode::Cursor& cursor) {
    const std::size_t cell = cursor.next_push();
    const std::vector<std::uint32_t> levels = cursor.order().levels();
    const auto [first, count] = code.lrm().comparable(cell);
    std::vector<Order> torn{cursor.order()};  // For every subset of the cells to pass.
    for (std::size_t i = 0; i < count; ++i) {
      const std::size_t other = (first + i) % levels.size();
      if (levels[other] <= levels[cell]) continue;
      for (Order state : std::vector(torn)) {
        state.raise(cell, other);
        torn.push_back(state);
      }
    }
    for (const Order& state : torn) {
      if (code.decode(state)) continue;
      const std::optional<Position> found = code.decode_torn(state);
      ASSERT_TRUE(found);
      ASSERT_EQ(found->anchor, cursor.position().anchor);
      ASSERT_GE(found->step, cursor.position().step);
      LrmGrayCode::Cursor from = code.at(*found);
      const Order before = from.order();
      from.advance();
      ASSERT_TRUE(state.lies_between(before, from.order()));
    }
  });
}

INSTANTIATE_TEST_SUITE_P(LrmGrayCode, WholeCycle,
                         testing::Values(Shape{1, 2, 16, 4}, Shape{1, 2, 25, 5}, Shape{2, 2, 16, 4},
                                         Shape{1, 3, 25, 5}, Shape{1, 2, 18, 3}, Shape{2, 4, 18, 3},
                                         Shape{3, 3, 18, 3}, Shape{1, 4, 18, 3},
                                         Shape{1, 2, 21, 3, Alphabet::kShallow},
                                         Shape{1, 3, 18, 3, Alphabet::kShallow},
                                         Shape{2, 4, 18, 3, Alphabet::kShallow},
                                         Shape{2, 3, 24, 4, Alphabet::kShallow}));

class LargeCode : public testing::TestWithParam<Shape> {};

TEST_P(LargeCode, StepsEncodesAndDecodesAlike) {
  const LrmGrayCode code = GetParam().code();
  gmp_randclass random(gmp_randinit_mt);
  random.seed(2);
  for (const mpz_class& start :
       {mpz_class(0), mpz_class(1'000'000'000), mpz_class(code.anchors() - 2),
        mpz_class(random.get_z_range(code.anchors())),
        mpz_class(random.get_z_range(code.anchors()))}) {
    LrmGrayCode::Cursor cursor = code.at({start, 0});
    const mpz_class stop = (start + code.blocks() + 2) % code.anchors();
    for (std::size_t pushes = 0; cursor.position().anchor != stop; ++pushes) {
      if (pushes % 37 == 0) {
        ASSERT_EQ(code.decode(cursor.order()), cursor.position());
      }
      cursor.advance();
    }
    EXPECT_EQ(code.at({stop, 0}).order(), cursor.order());
  }
}

INSTANTIATE_TEST_SUITE_P(LrmGrayCode, LargeCode,
                         testing::Values(Shape{1, 2, 64, 0}, Shape{1, 2, 4096, 0},
                                         Shape{2, 4, 1024, 0}, Shape{1, 2, 4489, 0},
                                         Shape{1, 2, 1000, 100}, Shape{3, 70, 600, 4},
                                         Shape{1, 2, 256, 0, Alphabet::kShallow},
                                         Shape{2, 4, 1024, 0, Alphabet::kShallow},
                                         Shape{3, 7, 900, 6, Alphabet::kShallow}));

TEST(LrmGrayCode, FindsNoTornPushInAStateFarFromTheCode) {
  const LrmGrayCode code = Shape{1, 2, 64, 0}.code();
  Order state = code.at({8, 0}).order();
  state.raise(29, 30);
  EXPECT_FALSE(code.decode(state));
  EXPECT_FALSE(code.decode_torn(state));
}

TEST(LrmGrayCode, CopiedCursorsAreIndependent) {
  const LrmGrayCode code = Shape{1, 3, 64, 0}.code();
  std::optional<LrmGrayCode::Cursor> first = Shape{1, 3, 64, 0}.code().at({5, 1});
  LrmGrayCode::Cursor second = *first;
  for (int i = 0; i < 100; ++i) first->advance();
  const Position reached = first->position();
  first.reset();
  EXPECT_EQ(second.position(), (Position{5, 1}));
  for (int i = 0; i < 100; ++i) second.advance();
  EXPECT_EQ(code.decode(second.order()), reached);
}

TEST(LrmGrayCode, NamesTheBrokenConditionAndACure) {
  const auto refuses = [](Shape shape, const std::string& message) {
    EXPECT_THAT([&] { shape.code(); }, ThrowsMessage<InputError>(HasSubstr(message)));
  };
  refuses({1, 2, 60, 0}, "is given; try n = 49 or n = 64 or blocks = 6 or blocks = 10");
  refuses({1, 3, 16, 0}, "at least t + 2 = 5 cells, not 4; try n = 25");
  refuses({2, 3, 30, 6}, "s must divide the 5 cells of a block; try n = 36 or blocks = 5");
  refuses({1, 2, 16, 3}, "must divide n; try n = 15 or n = 18 or blocks = 4");
  refuses({1, 2, 7, 2}, "at least 3 blocks; try n = 12 with blocks = 3");
  refuses({1, 1, 16, 0}, "try t = 2");
  refuses({1, 2, 1 << 20, 0}, "n must be at most 65536; try n = 65536");
}

TEST(LrmGrayCode, RefusesPositionsOutsideTheCode) {
  const LrmGrayCode code = Shape{1, 2, 16, 0}.code();
  EXPECT_THROW(code.at({8, 0}), InputError);
  EXPECT_THROW(code.at({-1, 0}), InputError);
  EXPECT_THROW(code.at({0, 4}), InputError);
}

}  // namespace
}  // namespace lrmsim::lrm_gray_code_test
