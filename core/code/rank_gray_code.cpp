#include "core/code/rank_gray_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "core/input_error.hpp"

namespace lrmsim {
namespace {

// The code is recursive. Where the last cell stands in the top-down list gives the rank modulo n.
// The other cells, read upwards from it and around, are a list of n - 1 that gives the quotient.

Lrm full_modulation(std::size_t n) {
  if (n < 2 || n > RankGrayCode::kMaxCells) {
    throw InputError(fmt::format("full rank modulation needs n from 2 to {}, not {}",
                                 RankGrayCode::kMaxCells, n));
  }
  return {n, n, n};
}

mpz_class rank_of(std::vector<std::uint32_t> list) {
  mpz_class rank = 0;
  mpz_class weight = 1;
  for (std::size_t size = list.size(); size > 1; --size) {
    const auto last = std::find(list.begin(), list.end(), size - 1);
    rank += weight * ((static_cast<std::size_t>(last - list.begin()) + size - 1) % size);
    weight *= size;
    std::reverse(list.begin(), last);
    std::reverse(last + 1, list.end());
    list.erase(last);
  }
  return rank;
}

std::vector<std::uint32_t> list_at(std::size_t n, mpz_class rank) {
  std::vector<std::ptrdiff_t> places(n);
  for (std::size_t size = n; size > 1; --size) {
    const std::size_t remainder = mpz_fdiv_q_ui(rank.get_mpz_t(), rank.get_mpz_t(), size);
    places[size - 1] = static_cast<std::ptrdiff_t>((remainder + 1) % size);
  }
  std::vector<std::uint32_t> list;
  for (std::uint32_t cell = 0; cell < n; ++cell) {
    const auto last = list.insert(list.begin() + places[cell], cell);
    std::reverse(list.begin(), last);
    std::reverse(last + 1, list.end());
  }
  return list;
}

}  // namespace

RankGrayCode::RankGrayCode(std::size_t n)
    : lrm_(full_modulation(n)), anchors_(mpz_class::factorial(n)) {}

RankGrayCode::Cursor RankGrayCode::at(const Position& position) const {
  check_index("anchor", position.anchor, anchors_);
  if (position.step != 0) throw InputError("every state of this code is an anchor: give step 0");
  return {*this, position.anchor};
}

std::optional<Position> RankGrayCode::decode(const Order& order) const {
  if (order.lrm() != lrm_) throw std::invalid_argument("the state is of another scheme");
  const std::size_t n = lrm_.n();
  std::vector<std::uint32_t> higher(n);
  for (std::size_t cell = 0; cell < n; ++cell) {
    for (std::size_t other = cell + 1; other < n; ++other) {
      ++higher[order.above(cell, other - cell) ? other : cell];
    }
  }
  // A tournament is transitive exactly if its scores all differ.
  std::vector<std::uint32_t> list(n, static_cast<std::uint32_t>(n));
  for (std::uint32_t cell = 0; cell < n; ++cell) {
    if (std::exchange(list[higher[cell]], cell) != n) return std::nullopt;
  }
  return Position{rank_of(std::move(list)), 0};
}

RankGrayCode::Cursor::Cursor(const RankGrayCode& code, const mpz_class& rank)
    : order_(code.lrm_),
      position_{rank, 0},
      anchors_(code.anchors_),
      top_down_(list_at(code.lrm_.n(), rank)) {
  for (auto cell = top_down_.rbegin(); cell != top_down_.rend(); ++cell) order_.push_to_top(*cell);
}

/// Pushes the bottom of the list, unless its last cell is on top: then the choice passes to the
/// rest of the list, turned over.
std::size_t RankGrayCode::Cursor::next_place() const {
  std::size_t top = 0;
  std::size_t bottom = top_down_.size() - 1;
  for (std::size_t last = bottom; last > 1 && top_down_[top] == last; --last) {
    top = std::exchange(bottom, top < bottom ? top + 1 : top - 1);
  }
  return bottom;
}

void RankGrayCode::Cursor::advance() {
  const auto pushed = top_down_.begin() + static_cast<std::ptrdiff_t>(next_place());
  order_.push_to_top(*pushed);
  std::rotate(top_down_.begin(), pushed, pushed + 1);
  if (++position_.anchor == anchors_) position_.anchor = 0;
}

}  // namespace lrmsim
