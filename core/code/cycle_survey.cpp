#include "core/code/cycle_survey.hpp"

namespace lrmsim {
namespace {

std::vector<std::size_t> cells_comparable_with(const Lrm& lrm, std::size_t cell) {
  std::vector<std::size_t> others;
  const auto [first, count] = lrm.comparable(cell);
  for (std::size_t i = first; i < first + count; ++i) {
    if (i % lrm.n() != cell) others.push_back(i % lrm.n());
  }
  return others;
}

bool share_a_window(const Lrm& lrm, std::size_t a, std::size_t b) {
  const auto [first, count] = lrm.comparable(a);
  return (b + lrm.n() - first) % lrm.n() < count;
}

}  // namespace

void for_each_move(const Order& order, std::span<const std::uint32_t> levels, std::size_t cell,
                   const std::function<void(const Order&)>& visit) {
  std::vector<std::size_t> rising = cells_comparable_with(order.lrm(), cell);
  std::sort(rising.begin(), rising.end(), [&](auto a, auto b) { return levels[a] < levels[b]; });
  Order word = order;
  std::vector<std::size_t> higher;  // Those that were put above the cell so far.
  const auto place = [&](const auto& again, std::size_t done) -> void {
    if (done == rising.size()) {
      if (word != order) visit(word);
      return;
    }
    const std::size_t other = rising[done];
    const auto holds_it_up = [&](std::size_t lower) {
      return share_a_window(order.lrm(), lower, other);
    };
    if (std::none_of(higher.rbegin(), higher.rend(), holds_it_up)) {
      word.raise(cell, other);
      again(again, done + 1);
    }
    word.raise(other, cell);
    higher.push_back(other);
    again(again, done + 1);
    higher.pop_back();
  };
  place(place, 0);
}

void for_each_swap(const Order& order, std::span<const std::uint32_t> levels, std::size_t cell,
                   const std::function<void(const Order&)>& visit) {
  Order word = order;
  for (const std::size_t other : cells_comparable_with(order.lrm(), cell)) {
    if (other < cell) continue;
    const std::size_t low = levels[cell] < levels[other] ? cell : other;
    const std::size_t high = cell + other - low;
    word.raise(low, high);
    visit(word);
    word.raise(high, low);
  }
}

}  // namespace lrmsim
