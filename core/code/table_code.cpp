#include "core/code/table_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>
#include <vector>

#include "core/input_error.hpp"

namespace lrmsim {

TableCode::Cursor::Cursor(std::shared_ptr<const CodeTable> table, const Position& position)
    : table_(std::move(table)),
      order_(table_->state(position.anchor.get_ui())),
      position_(position) {}

void TableCode::Cursor::advance() {
  order_.push_to_top(next_push());
  if (++position_.anchor == table_->pushes().size()) position_.anchor = 0;
}

TableCode::TableCode(std::shared_ptr<const CodeTable> table)
    : table_(std::move(table)), states_(table_->pushes().size()) {
  if (const auto& fault = table_->first_fault()) {
    throw InputError(fmt::format("{}:{}: {}", table_->name(), fault->line, fault->text));
  }
}

Position TableCode::position_of(const mpz_class& count) const {
  if (count >= 0 && count < states_) return {count};
  throw InputError(fmt::format("there is no count {}; this code's counts run from 0 to {}",
                               count.get_str(), table_->pushes().size() - 1));
}

TableCode::Cursor TableCode::at(const Position& position) const {
  check_anchor(position.anchor, states_);
  if (position.step != 0) {
    throw InputError("every state of a code from a file is an anchor; leave out the step");
  }
  return {table_, position};
}

std::optional<Position> TableCode::decode(const Order& order) const {
  const std::optional step = table_->find(order);
  if (!step) return std::nullopt;
  return Position{*step};
}

std::optional<Position> TableCode::decode_torn(const Order& order) const {
  const std::size_t states = table_->pushes().size();
  std::vector<std::size_t> steps;
  Order finished = order;
  for (std::size_t cell = 0; cell < lrm().n(); ++cell) {
    finished = order;
    finished.push_to_top(cell);
    const std::optional next = table_->find(finished);
    if (!next) continue;
    const std::size_t step = (*next + states - 1) % states;
    if (table_->pushes()[step] == cell && order.lies_between(table_->state(step), finished)) {
      steps.push_back(step);
    }
  }
  if (steps.empty()) return std::nullopt;
  std::sort(steps.begin(), steps.end());
  // The last step is the earlier of a pair that spans the end of the cycle.
  const bool successive = steps.size() == 2 && steps[0] + 1 == steps[1];
  return Position{successive ? steps.front() : steps.back()};
}

}  // namespace lrmsim
