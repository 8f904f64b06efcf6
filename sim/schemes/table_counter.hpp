#pragma once

#include <memory>
#include <optional>

#include "core/code/table_code.hpp"
#include "sim/schemes/rank_counter.hpp"

namespace lrmsim {

/// A counter of the user's own code. Its traits do not follow from its scheme, as a built-in code's
/// do: it has no steps, and it may leave out orders of full rank modulation.
class TableCounter final : public RankCounter {
 public:
  TableCounter(const TableCode& code, const RankSpacing& spacing, const Ladder& ladder)
      : RankCounter(code.lrm(), code.anchors(), spacing, ladder),
        code_(code),
        cursor_(code.at({})) {
    traits_.has_steps = false;
    traits_.detects_errors |= code.states() != mpz_class::factorial(code.lrm().n());
  }

  std::unique_ptr<Counter> clone() const override { return std::make_unique<TableCounter>(*this); }
  const Position& position() const override { return cursor_.position(); }
  void jump(const Position& position) override { cursor_ = code_.at(position); }
  void skip() override { cursor_.advance(); }
  std::optional<Position> torn() const override { return code_.decode_torn(last_word()); }

 private:
  const Order& order() const override { return cursor_.order(); }
  std::size_t next_push() const override { return cursor_.next_push(); }
  std::optional<Position> decode(const Order& word) const override { return code_.decode(word); }

  TableCode code_;
  TableCode::Cursor cursor_;
};

}  // namespace lrmsim
