#include "core/code/table_code.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "core/code/cycle_survey.hpp"
#include "core/code/gray_code.hpp"
#include "core/text/csv.hpp"
#include "tests/support/input.hpp"

namespace lrmsim::table_code_test {
namespace {

std::shared_ptr<const CodeTable> table_from(const std::string& text) {
  return std::make_shared<const CodeTable>(CsvTable("c.csv", text, CodeTable::columns()));
}

TableCode as_file(const auto& code) {
  std::vector<std::uint32_t> pushes;
  auto cursor = code.at({});
  do {
    pushes.push_back(static_cast<std::uint32_t>(cursor.next_push()));
    cursor.advance();
  } while (cursor.position() != Position{});
  return TableCode(table_from(CodeTable::to_csv(code.at({}).order(), pushes)));
}

TEST(TableCode, DecodesEveryWordAsThePapersCodeDoes) {
  const LrmGrayCode paper({1, 2, 16}, 0, Alphabet::kPlain);
  const TableCode listed = as_file(paper);
  ASSERT_EQ(listed.states(), 32);
  EXPECT_TRUE(check_cycle(listed).passed());
  std::vector<Position> walk;
  for (auto cursor = paper.at({}); walk.size() < 32; cursor.advance()) {
    EXPECT_EQ(listed.at({walk.size()}).order(), cursor.order());
    EXPECT_EQ(listed.at({walk.size()}).next_push(), cursor.next_push());
    walk.push_back(cursor.position());
  }
  Order word(paper.lrm());
  for (std::uint64_t bits = 0; bits < 1 << 16; ++bits) {
    word.row(1)[0] = bits;
    const std::optional found = listed.decode(word);
    ASSERT_EQ(found ? std::optional(walk[found->anchor.get_ui()]) : std::nullopt,
              paper.decode(word));
  }
}

TEST(TableCode, HoldsCodesOfSeveralRowsAndWords) {
  EXPECT_TRUE(check_cycle(as_file(LrmGrayCode({2, 4, 18}, 3, Alphabet::kPlain))).passed());
  EXPECT_TRUE(check_cycle(as_file(RankGrayCode(5))).passed());
  const RippleCode ripple(68);
  const TableCode listed = as_file(ripple);
  ASSERT_EQ(listed.states(), ripple.states());
  for (unsigned count = 0; count < listed.states(); ++count) {
    ASSERT_EQ(listed.decode(ripple.at(ripple.position_of(count)).order()), Position{count});
  }
}

TEST(TableCode, FinishesTheEarlierOfTwoTornPushes) {
  const RippleCode ripple(40);
  const TableCode listed = as_file(ripple);
  for (unsigned count = 0; count < listed.states(); ++count) {
    const TableCode::Cursor cursor = listed.at({count});
    for (const std::size_t distance : {1U, 39U}) {
      Order word = cursor.order();
      word.raise(cursor.next_push(), (cursor.next_push() + distance) % 40);
      const std::size_t torn = listed.decode_torn(word).value().anchor.get_ui();
      EXPECT_TRUE(torn == count || (torn + 1) % 320 == count) << count;
    }
  }
  EXPECT_FALSE(listed.decode_torn(Order(listed.lrm())));
}

TEST(CodeTable, NamesItsFirstFault) {
  const auto fault = [](const std::string& pushes, std::string_view place, std::string_view what) {
    // The first two pushes share their rows with levels.
    const auto table = table_from("s,t,level,push\n3,3,0,0\n,,1,1\n,,2," + pushes);
    return test::refuses([&] { return TableCode(table); }, {place, what});
  };
  EXPECT_TRUE(fault("1\n,,,1\n,,,2", "c.csv:4: step 2", "changes nothing"));
  EXPECT_TRUE(fault("0\n,,,1\n,,,2", "c.csv:5: step 3", "the state that step 1 gave"));
  EXPECT_TRUE(fault("2\n,,,0", "c.csv:4: step 2", "repeats the first state"));
  EXPECT_TRUE(fault("0", "c.csv:4: step 2", "does not close"));
  EXPECT_TRUE(fault("", "c.csv:3: step 1", "does not close"));
  EXPECT_FALSE(fault("2", "", ""));
}

TEST(CodeTable, ReadsWhatDataFramesAndSpreadsheetsSave) {
  for (const std::string text :
       {",s,t,n,level,push\n0,3,3,3,0.5,0.0\n1,3,3,3,1,1.0\n2,3,3,3,2,2.0\n",
        "\xEF\xBB\xBFMy code\r\nPush;Level;S;T;Note\r\n0;-0,5;3;3;x\r\n"
        "1;1;NA;NA\r\n2;7\r\n;;;;\r\n"}) {
    const TableCode code(table_from(text));
    EXPECT_EQ(code.lrm(), Lrm(3, 3, 3));
    EXPECT_EQ(code.states(), 3);
    EXPECT_THAT(code.at({1}).order().levels(), testing::ElementsAre(2, 0, 1));
  }
}

TEST(CodeTable, RefusesABadFileWithTheLineAndTheCure) {
  const auto refuses = [](const std::string& rows, std::string_view line, std::string_view cure) {
    return test::refuses([&] { return table_from("s,t,level,push" + rows); }, {line, cure});
  };
  EXPECT_TRUE(refuses("\n", "c.csv:1", "no values"));
  EXPECT_TRUE(refuses("\n1,2,0,\n,,1,", "c.csv:1", "the cell that each step pushes"));
  EXPECT_TRUE(refuses("\n1,2,0,1\n,,1,2", "c.csv:3", "from 0 to 1, since"));
  EXPECT_TRUE(refuses("\n1,2,0,0.5\n,,1,1", "c.csv:2", "a whole number"));
  EXPECT_TRUE(refuses("\n1,2,0,0\n,,1,\n,,2,1", "c.csv:3", "a gap"));
  EXPECT_TRUE(refuses("\n1,2,0,0\n,,1,1\n,,0,2", "c.csv:4", "tied with cell 0"));
  EXPECT_TRUE(refuses("\n1,2,0,0\n1,3,1,1", "c.csv:3", "the first row has 2"));
  EXPECT_TRUE(refuses("\n2,2,0,0\n,,1,1\n,,2,1", "c.csv:2", "s must divide n"));
  EXPECT_TRUE(refuses(",n\n1,2,0,0,3\n,,1,1", "c.csv:2", "there are 2 levels"));
  EXPECT_TRUE(refuses(",Level\n1,2,0,0,5\n,,1,1,1", "c.csv:1", "twice"));
  EXPECT_TRUE(refuses("\n1,2,0,0" + test::repeated("\n,,1,1", 4096), "c.csv:4098", "up to 4096"));
}

/// Whether no three cells of a window compare in a circle.
bool windows_are_orders(const Order& word) {
  const Lrm& lrm = word.lrm();
  for (std::size_t a = 0; a < lrm.n(); ++a) {
    for (std::size_t far = 2; far <= lrm.reach(a); ++far) {
      for (std::size_t near = 1; near < far; ++near) {
        const bool falls = word.above(a, near);
        if (falls == word.above((a + near) % lrm.n(), far - near) && falls != word.above(a, far))
          return false;
      }
    }
  }
  return true;
}

TEST(CycleSurvey, MovesACellToEveryPlaceOnce) {
  std::mt19937 random(7);
  for (const Lrm& lrm : {Lrm(1, 2, 8), Lrm(1, 4, 12), Lrm(2, 5, 16), Lrm(3, 3, 9), Lrm(6, 6, 6)}) {
    std::vector<double> charges(lrm.n());
    std::iota(charges.begin(), charges.end(), 0);
    for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
      std::shuffle(charges.begin(), charges.end(), random);
      const Order order = Order::of(lrm, charges);
      const auto [first, count] = lrm.comparable(cell);
      std::vector<Order> expected;
      for (std::size_t below = 0; below < 1U << count; ++below) {
        Order word = order;
        for (std::size_t i = 0; i < count; ++i) {
          const std::size_t other = (first + i) % lrm.n();
          if (other == cell) continue;
          (below >> i & 1) != 0 ? word.raise(cell, other) : word.raise(other, cell);
        }
        if (word != order && windows_are_orders(word) && std::ranges::count(expected, word) == 0)
          expected.push_back(word);
      }
      std::vector<Order> moves;
      for_each_move(order, order.levels(), cell, [&](const Order& word) { moves.push_back(word); });
      EXPECT_TRUE(std::ranges::is_permutation(moves, expected)) << lrm.t() << " " << cell;
    }
  }
}

TEST(CycleSurvey, FindsWhatTheoryGivesForAllOrders) {
  const CycleSurvey survey = survey_cycle(RankGrayCode(4), 24, 1e9);
  EXPECT_EQ(survey.depth, 4);
  // Of six pairs, three are neighbours in rank; to swap another makes a circle.
  EXPECT_EQ(survey.wrong_comparison.unreadable, 24 * 3);
  EXPECT_EQ(survey.wrong_comparison.near + survey.wrong_comparison.other, 24 * 3);
  EXPECT_EQ(survey.misread_cell.unreadable, 0);
  EXPECT_EQ(survey.misread_cell.near + survey.misread_cell.other, 24 * 4 * 3);
  EXPECT_EQ(survey.torn_push.near + survey.torn_push.unreadable, 0);
  EXPECT_GT(survey.torn_push.other, 0);
}

TEST(CycleSurvey, FindsTheRippleCodesPropertiesAndOwnsUpToASample) {
  const CycleSurvey whole = survey_cycle(RippleCode(40), 320, 1e9);
  EXPECT_TRUE(whole.exhaustive);
  EXPECT_EQ(whole.wrong_comparison, (CycleSurvey::Outcomes{320UL * 40, 0, 0}));
  EXPECT_EQ(whole.misread_cell, (CycleSurvey::Outcomes{320UL * (40 * 3 - 2), 320UL * 2, 0}));
  EXPECT_EQ(whole.torn_push, (CycleSurvey::Outcomes{0, 320UL * 2, 0}));

  const CycleSurvey part = survey_cycle(RippleCode(40), 320, 1e6);
  EXPECT_FALSE(part.exhaustive);
  EXPECT_EQ(part.depth, whole.depth);
  EXPECT_THAT(part.wrong_comparison.unreadable, testing::AllOf(testing::Gt(0), testing::Lt(6400)));
}

}  // namespace
}  // namespace lrmsim::table_code_test
