#include "core/code/order.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace lrmsim {
namespace {

std::uint64_t bit_of(std::size_t cell) { return std::uint64_t{1} << (cell % 64); }

/// A cell number below 2n, brought back into the ring without a division.
std::size_t wrap(std::size_t cell, std::size_t n) { return cell < n ? cell : cell - n; }

}  // namespace

Order::Order(const Lrm& lrm)
    : lrm_(lrm), words_((lrm.n() + 63) / 64), bits_(2 * words_ * (lrm.t() - 1)) {
  for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
    const std::size_t reach = lrm.reach(cell);
    for (std::size_t row = 0; row < reach; ++row) {
      bits_[size() + row * words_ + cell / 64] |= bit_of(cell);
    }
  }
}

Order Order::of(const Lrm& lrm, std::span<const double> charges) {
  if (charges.size() != lrm.n()) throw std::invalid_argument("Order::of needs n charges");
  Order order(lrm);
  for (std::size_t distance = 1; distance < lrm.t(); ++distance) {
    for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
      order.set(cell, distance, charges[cell] > charges[wrap(cell + distance, lrm.n())]);
    }
  }
  order.drop_incomparable();
  return order;
}

bool Order::compares(std::size_t cell, std::size_t distance) const {
  return distance < lrm_.t() && (compared(distance)[cell / 64] & bit_of(cell)) != 0;
}

void Order::set(std::size_t cell, std::size_t distance, bool is_above) {
  std::uint64_t& word = row(distance)[cell / 64];
  word = (word & ~bit_of(cell)) | (is_above ? bit_of(cell) : 0);
}

void Order::push_to_top(std::size_t cell) {
  const std::size_t rows = size();
  const std::size_t words = words_;
  const std::size_t last = lrm_.n() - 1;
  std::size_t left = cell;
  for (std::size_t start = 0; start < rows; start += words) {
    bits_[start + cell / 64] |= bits_[rows + start + cell / 64] & bit_of(cell);
    left = left == 0 ? last : left - 1;
    bits_[start + left / 64] &= ~bit_of(left);
  }
}

void Order::raise(std::size_t cell, std::size_t other) {
  // In a short ring a pair can share one window to the right and another to the left.
  const std::size_t right = wrap(other + lrm_.n() - cell, lrm_.n());
  const std::size_t left = lrm_.n() - right;
  if (right == 0 || !(compares(cell, right) || compares(other, left))) {
    throw std::invalid_argument("Order::raise needs two comparable cells");
  }
  if (compares(cell, right)) set(cell, right, true);
  if (compares(other, left)) set(other, left, false);
}

std::uint32_t Order::digit(std::size_t cell) const {
  std::uint32_t lower = 0;
  for (std::size_t distance = 1; distance < lrm_.t(); ++distance) lower += above(cell, distance);
  return lower;
}

std::vector<std::uint32_t> Order::digits() const {
  std::vector<std::uint32_t> all(lrm_.n());
  for (std::size_t cell = 0; cell < all.size(); ++cell) all[cell] = digit(cell);
  return all;
}

std::vector<std::uint32_t> Order::levels() const {
  const std::size_t n = lrm_.n();
  const auto for_each_higher = [&](std::size_t cell, auto&& visit) {
    for (std::size_t distance = 1; distance < lrm_.t(); ++distance) {
      if (compares(cell, distance) && !above(cell, distance)) visit(wrap(cell + distance, n));
      const std::size_t left = wrap(cell + n - distance, n);
      if (above(left, distance)) visit(left);
    }
  };
  // Longest paths, in topological order: a cell is placed once all below it are.
  std::vector<std::uint32_t> level(n), unplaced_below(n), placed;
  placed.reserve(n);
  for (std::size_t cell = 0; cell < n; ++cell) {
    for_each_higher(cell, [&](std::size_t higher) { ++unplaced_below[higher]; });
  }
  for (std::uint32_t cell = 0; cell < n; ++cell) {
    if (unplaced_below[cell] == 0) placed.push_back(cell);
  }
  for (std::size_t i = 0; i < placed.size(); ++i) {
    const std::uint32_t next_level = level[placed[i]] + 1;
    for_each_higher(placed[i], [&](std::size_t higher) {
      level[higher] = std::max(level[higher], next_level);
      if (--unplaced_below[higher] == 0) placed.push_back(static_cast<std::uint32_t>(higher));
    });
  }
  if (placed.size() < n) throw std::domain_error("no charges hold these comparisons");
  return level;
}

std::size_t Order::digits_differing(const Order& other) const {
  std::size_t count = 0;
  for (std::size_t word = 0; word < words_; ++word) {
    std::uint64_t touched = 0;
    for (std::size_t i = word; i < size(); i += words_) touched |= bits_[i] ^ other.bits_[i];
    if (size() == words_) {  // With one row, a digit is a bit.
      count += static_cast<std::size_t>(std::popcount(touched));
      continue;
    }
    for (; touched != 0; touched &= touched - 1) {
      const std::size_t cell = 64 * word + static_cast<std::size_t>(std::countr_zero(touched));
      count += digit(cell) != other.digit(cell);
    }
  }
  return count;
}

bool Order::lies_between(const Order& from, const Order& to) const {
  for (std::size_t i = 0; i < size(); ++i) {
    if (((bits_[i] ^ from.bits_[i]) & (bits_[i] ^ to.bits_[i])) != 0) return false;
  }
  return true;
}

}  // namespace lrmsim
