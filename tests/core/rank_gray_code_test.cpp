#include "core/code/rank_gray_code.hpp"

#include <gtest/gtest.h>

#include <set>

#include "core/input_error.hpp"

namespace lrmsim::rank_gray_code_test {
namespace {

/// The cells from the top down, numbered from 1 as in the literature.
std::string listing(const RankGrayCode::Cursor& cursor) {
  std::string text;
  for (const std::uint32_t cell : cursor.top_down()) text += std::to_string(cell + 1);
  return text;
}

TEST(RankGrayCode, MatchesTheKnownExamples) {
  RankGrayCode::Cursor cursor = RankGrayCode(4).at({});
  for (const char* expected : {"1423", "3142", "2314", "4231", "2431", "1243"}) {
    EXPECT_EQ(listing(cursor), expected);
    cursor.advance();
  }
  EXPECT_EQ(listing(RankGrayCode(6).at({219, 0})), "254361");
}

TEST(RankGrayCode, IsCompleteCyclicAndBalanced) {
  for (std::size_t n = 2; n <= 8; ++n) {
    const RankGrayCode code(n);
    RankGrayCode::Cursor cursor = code.at({});
    const std::vector<std::uint32_t> levels = cursor.order().levels();
    std::vector<double> charges(levels.begin(), levels.end());
    std::set<std::vector<std::uint32_t>> seen;
    for (mpz_class rank = 0; rank < code.anchors(); ++rank) {
      ASSERT_EQ(cursor.position(), (Position{rank, 0}));
      ASSERT_EQ(cursor.order(), Order::of(code.lrm(), charges));
      ASSERT_EQ(code.decode(cursor.order()), cursor.position());
      ASSERT_EQ(code.at(cursor.position()).order(), cursor.order());
      seen.insert(cursor.top_down());
      const double before = charges[cursor.next_push()];
      push_to_top(code.lrm(), charges, cursor.next_push());
      ASSERT_LE(charges[cursor.next_push()] - before, static_cast<double>(n + 1));
      cursor.advance();
    }
    EXPECT_EQ(seen.size(), mpz_class::factorial(n));
    EXPECT_EQ(cursor.position(), Position{});
    EXPECT_EQ(cursor.order(), code.at({}).order());
  }
}

TEST(RankGrayCode, RanksBeyond64Bits) {
  const RankGrayCode code(100);
  // Just before a multiple of a large factorial, where the recursion runs deep.
  for (const mpz_class& start :
       {mpz_class(code.anchors() - 3), mpz_class(code.anchors() / 6 - 3)}) {
    RankGrayCode::Cursor cursor = code.at({start, 0});
    for (int i = 0; i < 110; ++i, cursor.advance()) {
      ASSERT_EQ(code.decode(cursor.order()), (Position{(start + i) % code.anchors(), 0}));
    }
  }
}

TEST(RankGrayCode, RejectsComparisonsInACircle) {
  const RankGrayCode code(3);
  Order order(code.lrm());
  order.raise(0, 1);
  order.raise(1, 2);
  order.raise(2, 0);
  EXPECT_FALSE(code.decode(order));
}

TEST(RankGrayCode, RefusesBadInput) {
  EXPECT_THROW(RankGrayCode(1), InputError);
  EXPECT_THROW(RankGrayCode(3).at({6, 0}), InputError);
  EXPECT_THROW(RankGrayCode(3).at({0, 1}), InputError);
}

}  // namespace
}  // namespace lrmsim::rank_gray_code_test
