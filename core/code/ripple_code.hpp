#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <optional>

#include "core/code/lrm.hpp"
#include "core/code/order.hpp"
#include "core/code/position.hpp"
#include "core/code/ripple_wave.hpp"

namespace lrmsim {

/// A cyclic, constant-weight Gray code for (1,2,n) whose states need five levels at most; see
/// docs/ripple.md. An anchor is the start of a lap. A state that is passed in must be of this
/// code's scheme. Const methods are thread-safe, and take time linear in n at most.
class RippleCode {
 public:
  static constexpr std::size_t kMinCells = 40;

  /// A state of the code and the way on from it. A copy is independent, and outlives the code.
  class Cursor {
   public:
    const Order& order() const { return order_; }
    const Position& position() const { return position_; }

    /// The cell whose push to the top gives the next state.
    std::size_t next_push() const { return wave_.cell(place_.slot); }

    /// Moves to the next state; the last is followed by anchor 0. Constant time in the worst case.
    void advance();

   private:
    friend class RippleCode;

    Cursor(const RippleCode& code, RippleWave::Place place);

    RippleWave wave_;
    RippleWave::Place place_;
    Order order_;
    Position position_;
  };

  /// Unless n is a multiple of 4 from 40 to 65,536, an InputError names the nearest that works.
  explicit RippleCode(std::size_t n);

  const Lrm& lrm() const { return lrm_; }
  const mpz_class& anchors() const { return anchors_; }
  /// The length of the cycle.
  mpz_class states() const { return anchors_ * lrm_.n(); }

  /// Encodes. Throws an InputError if the code has no such anchor, or the anchor no such step.
  Cursor at(const Position& position) const;

  /// The number of pushes since anchor 0. Throws as `at` does.
  mpz_class count(const Position& position) const;

  /// Throws an InputError unless 0 <= count < states().
  Position position_of(const mpz_class& count) const;

  /// Nothing if the state is no codeword.
  std::optional<Position> decode(const Order& order) const;

  /// For a state that is no codeword: the position whose push, with one of its two comparisons
  /// flipped, leaves it. Where two fit they are successive, and this is the earlier.
  std::optional<Position> decode_torn(const Order& order) const;

  /// The codeword that differs in the fewest comparisons, however many; nothing on a tie.
  std::optional<Position> nearest(const Order& order) const;

 private:
  using Place = RippleWave::Place;

  /// Returns the lap.
  std::uint64_t check(const Position& position) const;
  std::uint64_t first_count(std::uint64_t lap) const;
  Position position_at(Place place) const { return {place.lap, wave_.step(place)}; }

  /// Guesses from the head and one copy of the lap at a place from which the state differs in at
  /// most `wrong` comparisons, 0 or 1. It never misses a codeword.
  std::optional<Place> read(const Order& order, std::size_t wrong) const;

  Lrm lrm_;
  RippleWave wave_;
  mpz_class anchors_;
};

}  // namespace lrmsim
