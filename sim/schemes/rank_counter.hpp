#pragma once

#include <type_traits>

#include "core/code/order.hpp"
#include "core/code/table_code.hpp"
#include "sim/schemes/counter.hpp"
#include "sim/schemes/rank_spacing.hpp"

namespace lrmsim {

/// A counter whose state is the order of its cells, and which steps by pushing one to the top.
class RankCounter : public Counter {
 public:
  bool push(Flash& flash) override;
  float write(Flash& flash) override;
  std::size_t depth() const override;
  Reading interpret(std::span<const float> sensed, CellRange changed) override;
  std::optional<Decisions> decisions() const override;
  std::optional<Position> nearest() override;
  float margin(std::span<const float> sensed) const override;
  std::vector<Comparison> comparisons() const override;

 protected:
  RankCounter(const Lrm& lrm, const mpz_class& anchors, const RankSpacing& spacing,
              const Ladder& ladder);

  virtual const Order& order() const = 0;
  virtual std::size_t next_push() const = 0;
  virtual std::optional<Position> decode(const Order& word) const = 0;

  const Order& last_word() const { return word_; }

 private:
  void compare(std::span<const float> volts);
  void vote(std::span<const float> sensed);
  void flip(std::size_t cell, std::size_t distance) {
    word_.row(distance)[cell / 64] ^= std::uint64_t{1} << (cell % 64);
  }

  /// Calls body(cell, distance, other) for each comparison.
  template <class Body>
  void for_comparisons(const Body& body) const;

  Lrm lrm_;
  float margin_v_;
  std::optional<double> floor_v_;
  Ladder ladder_;
  Order word_;
  std::vector<std::uint64_t> tallies_;  ///< Scratch for the votes.
  std::vector<float> read_levels_;      ///< Scratch for the ladder.
  std::vector<float> volts_;  ///< Scratch, with space for the ring's first window again at the end.
};

/// Joins RankCounter to a Gray code, and uses what that code can do beyond encoding and decoding.
template <class Code>
class GrayCounter final : public RankCounter {
 public:
  GrayCounter(const Code& code, const RankSpacing& spacing, const Ladder& ladder)
      : RankCounter(code.lrm(), code.anchors(), spacing, ladder),
        code_(code),
        cursor_(code.at({})) {
    if constexpr (std::is_same_v<Code, TableCode>) {
      // A user's code has no steps, and may leave out orders of full rank modulation.
      traits_.has_steps = false;
      traits_.detects_errors |= code.states() != mpz_class::factorial(code.lrm().n());
    }
  }

  std::unique_ptr<Counter> clone() const override { return std::make_unique<GrayCounter>(*this); }
  const Position& position() const override { return cursor_.position(); }
  void jump(const Position& position) override { cursor_ = code_.at(position); }
  void skip() override { cursor_.advance(); }

  std::optional<Position> torn() const override {
    if constexpr (requires { code_.decode_torn(last_word()); })
      return code_.decode_torn(last_word());
    return std::nullopt;
  }

  std::optional<Position> nearest() override {
    if constexpr (requires { code_.nearest(last_word()); }) {
      return code_.nearest(last_word());
    } else {
      return RankCounter::nearest();
    }
  }

  std::optional<mpz_class> distance([[maybe_unused]] const Position& from,
                                    [[maybe_unused]] const Position& to,
                                    [[maybe_unused]] bool cyclic) const override {
    if constexpr (requires { code_.count(from) + code_.states(); }) {
      mpz_class pushes = mpz_class(code_.count(to)) - code_.count(from);
      if (cyclic && 2 * abs(pushes) > code_.states()) pushes -= sgn(pushes) * code_.states();
      return pushes;
    } else {
      return std::nullopt;
    }
  }

 private:
  const Order& order() const override { return cursor_.order(); }
  std::size_t next_push() const override { return cursor_.next_push(); }
  std::optional<Position> decode(const Order& word) const override {
    if constexpr (requires { code_.decode(word, &cursor_); }) {
      return code_.decode(word, &cursor_);
    } else {
      return code_.decode(word);
    }
  }

  Code code_;
  typename Code::Cursor cursor_;
};

}  // namespace lrmsim
