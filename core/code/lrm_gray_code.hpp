#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "core/code/alphabet.hpp"
#include "core/code/lrm.hpp"
#include "core/code/order.hpp"
#include "core/code/position.hpp"
#include "core/code/rewrite.hpp"

namespace lrmsim {

struct Construction;

/// The cyclic Gray code of En Gad, Langberg, Schwartz and Bruck, "Generalized Gray Codes for Local
/// Rank Modulation" (arXiv 1103.0317), Construction 1, over any number k of blocks.
///
/// Anchor i holds symbols i to i + k - 1 of a de Bruijn sequence of order k - 1, symbol j in block
/// k - 1 - (j mod k). The pushes from one anchor to the next rewrite the block of the oldest
/// symbol. Copies are cheap, and const methods are thread-safe.
class LrmGrayCode {
 public:
  /// A state of the code and the way on from it. A copy is independent, and outlives the code.
  class Cursor {
   public:
    const Order& order() const { return order_; }
    const Position& position() const { return position_; }

    /// The cell whose push to the top gives the next state.
    std::size_t next_push() const {
      const std::size_t cell = origin_ + rewrite_.push(position_.step);
      return cell < order_.lrm().n() ? cell : cell - order_.lrm().n();
    }

    /// Moves to the next state; the last is followed by anchor 0. Needs no rank or unrank.
    void advance() {
      order_.push_to_top(next_push());
      if (++position_.step == rewrite_.steps()) enter_next_anchor();
    }

   private:
    friend class LrmGrayCode;

    /// The anchor that is about to rewrite `block`, and whose other blocks hold `window`.
    Cursor(std::shared_ptr<const Construction> code, const mpz_class& anchor, std::size_t block,
           std::vector<std::uint8_t> window);
    void enter_next_anchor();
    void plan_rewrite();
    /// Whether the block changes from and to the same symbols here as it does beside `window`.
    bool shares_rewrite(std::size_t block, std::span<const std::uint8_t> window) const;

    std::shared_ptr<const Construction> code_;
    Order order_;
    Position position_;
    Rewrite rewrite_;
    std::size_t block_;                  ///< The one that is changing.
    std::size_t origin_ = 0;             ///< The first cell of its neighbourhood.
    std::vector<std::uint8_t> symbols_;  ///< The block's old one, the other blocks', its new one.
    std::vector<std::uint32_t> pushes_;  ///< The push order of each block's body, then a spare.
    std::vector<std::uint32_t> digits_;  ///< Scratch.
  };

  /// 0 blocks asks for the paper's choice, the square root of n. See `checked_blocks` for the
  /// conditions, the limits and the InputError.
  LrmGrayCode(const Lrm& lrm, std::size_t blocks, Alphabet alphabet);

  const Lrm& lrm() const;
  std::size_t blocks() const;
  const mpz_class& alphabet_size() const;
  const mpz_class& anchors() const;

  /// Encodes. Throws an InputError if the code has no such anchor, or the anchor no such step.
  Cursor at(const Position& position) const;

  /// Nothing if the state, which must be of this code's scheme, is no codeword.
  std::optional<Position> decode(const Order& order) const { return decode(order, nullptr); }

  /// The same, and quicker if the state differs little from that of `near`, a cursor of this code.
  std::optional<Position> decode(const Order& order, const Cursor* near) const;

  /// For a state that is no codeword: the position of a codeword from which it differs only in some
  /// of the comparisons that the next push flips. Where several fit, they share their anchor, and
  /// this is the latest, so that a counter never falls back.
  std::optional<Position> decode_torn(const Order& order) const;

 private:
  std::shared_ptr<const Construction> code_;
};

}  // namespace lrmsim
