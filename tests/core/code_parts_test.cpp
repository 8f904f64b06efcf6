#include <fmt/format.h>
#include <gtest/gtest.h>

#include <random>
#include <sstream>

#include "core/code/alphabet.hpp"
#include "core/code/block_pattern.hpp"
#include "core/code/cycle_survey.hpp"
#include "core/code/de_bruijn.hpp"
#include "core/code/rank_gray_code.hpp"
#include "tests/core/paper_model.hpp"
#include "tests/support/program.hpp"

namespace lrmsim::code_parts_test {
namespace {

using Bytes = std::vector<std::uint8_t>;

/// The mixed-radix digits of some symbols, end to end.
Bytes spell(const Bytes& top, const std::vector<std::size_t>& symbols) {
  Bytes digits;
  for (std::size_t symbol : symbols) {
    digits.resize(digits.size() + top.size());
    for (std::size_t j = 1; j <= top.size(); ++j) {
      const std::size_t radix = top[top.size() - j] + 1U;
      digits[digits.size() - j] = static_cast<std::uint8_t>(symbol % radix);
      symbol /= radix;
    }
  }
  return digits;
}

TEST(DeBruijn, RanksAndUnranksTheReferenceWindows) {
  for (const auto& row : test::read_rows(test::source_path("tests/data/de_bruijn_windows.csv"))) {
    const Bytes top(std::stoul(row.at("alphabet_bits")), 1);
    const DeBruijn sequence(top, std::stoul(row.at("order")));
    std::vector<std::size_t> symbols;
    std::istringstream listed(row.at("window"));
    for (std::size_t symbol = 0; listed >> symbol;) symbols.push_back(symbol);
    const mpz_class position(row.at("position"));
    EXPECT_EQ(sequence.position_of(spell(top, symbols)), position);
    EXPECT_EQ(sequence.window_at(position), spell(top, symbols));
  }
}

TEST(DeBruijn, AgreesWithAStoredSequenceAtEveryPosition) {
  const std::vector<std::pair<Bytes, std::size_t>> cases{
      {{1}, 2}, {{1}, 3}, {{1}, 12}, {{2}, 6}, {{1, 1}, 5}, {{2, 1}, 4}, {{3, 2}, 2}, {{4}, 3}};
  for (const auto& [top, order] : cases) {
    const DeBruijn sequence(top, order);
    const auto stored = test::stored_de_bruijn(sequence.alphabet_size().get_ui(), order);
    ASSERT_EQ(sequence.length(), stored.size());
    const auto run = [&, &top = top](std::size_t start, std::size_t length) {
      std::vector<std::size_t> symbols(length);
      for (std::size_t i = 0; i < length; ++i) symbols[i] = stored[(start + i) % stored.size()];
      return spell(top, symbols);
    };
    Bytes symbol(top.size());
    for (std::size_t position = 0; position < stored.size(); ++position) {
      const Bytes window = run(position, order);
      ASSERT_EQ(sequence.window_at(position), window);
      ASSERT_EQ(sequence.position_of(window), position);
      sequence.symbol_after(window, symbol);
      ASSERT_EQ(symbol, run(position + order, 1));
      sequence.symbol_before(window, symbol);
      ASSERT_EQ(symbol, run(position + stored.size() - 1, 1));
    }
  }
}

TEST(BlockPattern, PushesInTheOrderOfAlgorithm1) {
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const std::size_t t = 2 + random() % 8;
    const std::size_t s = 1 + random() % t;
    const std::size_t m = ((t + 1) / s + 1 + random() % 6) * s;
    const Lrm lrm(s, t, 3 * m);
    std::vector<std::uint32_t> digits(information_digits(lrm, m));
    for (std::size_t j = 0; j < digits.size(); ++j) {
      digits[j] = static_cast<std::uint32_t>(random() % (lrm.reach(j) + 1));
    }
    std::vector<std::uint32_t> pushes(m - 2);
    block_push_order(lrm, m, digits, pushes);
    ASSERT_EQ(pushes, test::printed_push_order(lrm, m, digits));
  }
}

// Cells hold these patterns, so a change here would alter the count on every device in use.
TEST(ShallowAlphabet, KeepsItsNumbering) {
  const auto pattern = [](std::size_t s, std::size_t t, std::size_t m, std::size_t index) {
    const Numbering numbering(Lrm(s, t, 3 * m), m, Alphabet::kShallow);
    const Bytes symbol = spell(numbering.top(), {index});
    std::vector<std::uint32_t> digits(symbol.size());
    numbering.to_pattern(symbol, digits);
    Bytes back(digits.begin(), digits.end());
    numbering.to_symbol(back);
    EXPECT_EQ(back, symbol);
    return fmt::format("{}", fmt::join(digits, ""));
  };
  EXPECT_EQ(pattern(1, 2, 8, 0), "10101");
  EXPECT_EQ(pattern(1, 2, 8, 6), "10011");
  EXPECT_EQ(pattern(1, 2, 9, 0), "101010");
  EXPECT_EQ(pattern(2, 2, 8, 0), "101010");
  EXPECT_EQ(pattern(1, 3, 8, 0), "1212");
  EXPECT_EQ(pattern(1, 3, 8, 5), "1221");
  EXPECT_EQ(pattern(1, 3, 9, 0), "12012");
  EXPECT_EQ(pattern(1, 3, 16, 0), "120120120120");
  EXPECT_EQ(pattern(2, 3, 8, 0), "1111");
  EXPECT_EQ(pattern(2, 4, 8, 0), "1130");
  EXPECT_EQ(pattern(2, 4, 8, 143), "0022");
  EXPECT_EQ(pattern(3, 5, 15, 0), "111400222");
}

/// The code of four cells, with one thing wrong at anchor 5.
struct FaultyCode {
  enum Fault { kNone, kRepeatsAState, kNamesAnotherPush, kEncodesWrongly, kStopsShort };

  struct Cursor {
    bool has(Fault which) const { return fault == which && position().anchor == 5; }
    const Position& position() const { return sound.position(); }
    const Order& order() const { return has(kRepeatsAState) ? first.order() : sound.order(); }
    std::size_t next_push() const { return (sound.next_push() + has(kNamesAnotherPush)) % 4; }
    void advance() { has(kStopsShort) ? void(sound = first) : sound.advance(); }

    RankGrayCode::Cursor sound, first;
    Fault fault;
  };

  const Lrm& lrm() const { return sound.lrm(); }
  const mpz_class& anchors() const { return sound.anchors(); }
  std::optional<Position> decode(const Order& order) const { return sound.decode(order); }
  Cursor at(const Position& position) const {
    const bool wrong = fault == kEncodesWrongly && position.anchor == 5;
    return {sound.at(wrong ? Position{} : position), sound.at({}), fault};
  }

  Fault fault;
  RankGrayCode sound{4};
};

TEST(CycleCheck, NoticesEachKindOfFault) {
  const CycleCheck sound = check_cycle(FaultyCode{FaultyCode::kNone});
  EXPECT_TRUE(sound.passed());
  EXPECT_EQ(sound.states, 24);
  EXPECT_FALSE(check_cycle(FaultyCode{FaultyCode::kRepeatsAState}).distinct);
  EXPECT_FALSE(check_cycle(FaultyCode{FaultyCode::kNamesAnotherPush}).one_push_apart);
  EXPECT_FALSE(check_cycle(FaultyCode{FaultyCode::kEncodesWrongly}).encodes);
  EXPECT_FALSE(check_cycle(FaultyCode{FaultyCode::kStopsShort}).cyclic);
}

}  // namespace
}  // namespace lrmsim::code_parts_test
