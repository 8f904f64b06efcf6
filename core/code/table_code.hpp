#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <memory>
#include <optional>

#include "core/code/code_table.hpp"
#include "core/code/position.hpp"

namespace lrmsim {

/// The cyclic Gray code that a CodeTable lists. Every state is an anchor, whose index is its count.
/// Copies are cheap, and const methods are thread-safe.
class TableCode {
 public:
  /// A state of the code and the way on from it. A copy is independent, and outlives the code.
  class Cursor {
   public:
    const Order& order() const { return order_; }
    const Position& position() const { return position_; }
    std::size_t next_push() const { return table_->pushes()[position_.anchor.get_ui()]; }
    void advance();

   private:
    friend class TableCode;

    Cursor(std::shared_ptr<const CodeTable> table, const Position& position);

    std::shared_ptr<const CodeTable> table_;
    Order order_;
    Position position_;
  };

  /// Throws an InputError that names the table's first fault, if it has one.
  explicit TableCode(std::shared_ptr<const CodeTable> table);

  const Lrm& lrm() const { return table_->lrm(); }
  const mpz_class& anchors() const { return states_; }
  const mpz_class& states() const { return states_; }

  static mpz_class count(const Position& position) { return position.anchor; }
  /// These two throw an InputError if the code has no such place.
  Position position_of(const mpz_class& count) const;
  Cursor at(const Position& position) const;

  std::optional<Position> decode(const Order& order) const;

  /// For a state that is no codeword: a position whose push, cut short, can leave it. Of two
  /// successive ones it is the earlier, since finishing that push gives the old count or the new.
  /// Otherwise it is the latest, so that a counter does not fall back.
  std::optional<Position> decode_torn(const Order& order) const;

 private:
  std::shared_ptr<const CodeTable> table_;
  mpz_class states_;
};

}  // namespace lrmsim
