#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "core/code/lrm.hpp"

namespace lrmsim {

/// A state, that is, the whole sequence of window permutations, as one bit for each cell and each
/// distance within its reach. A noisy read may give bits that no charges could: only `levels`
/// minds.
class Order {
 public:
  /// All bits clear.
  explicit Order(const Lrm& lrm);

  /// The state of n charges. A cell is not above one that it ties with; see `check_charges`.
  static Order of(const Lrm& lrm, std::span<const double> charges);

  const Lrm& lrm() const { return lrm_; }

  /// Whether `cell` is higher than the one `distance` to its right; 1 <= distance <= reach(cell).
  bool above(std::size_t cell, std::size_t distance) const {
    return (bits_[(distance - 1) * words_ + cell / 64] >> (cell % 64) & 1) != 0;
  }

  /// Bit i is above(i, distance), for 1 <= distance < t. After writing to rows, call
  /// `drop_incomparable`.
  std::span<std::uint64_t> row(std::size_t distance) {
    return {&bits_[(distance - 1) * words_], words_};
  }
  std::span<const std::uint64_t> row(std::size_t distance) const {
    return {&bits_[(distance - 1) * words_], words_};
  }

  /// All the rows, end to end.
  std::span<std::uint64_t> rows() { return {bits_.data(), size()}; }

  /// The bits of a row that stand for a comparison.
  std::span<const std::uint64_t> compared(std::size_t distance) const {
    return {&bits_[size() + (distance - 1) * words_], words_};
  }

  /// Clears the bits beyond each cell's reach, and those past n.
  void drop_incomparable() {
    for (std::size_t i = 0; i < size(); ++i) bits_[i] &= bits_[size() + i];
  }

  /// Puts a cell above all that are comparable with it.
  void push_to_top(std::size_t cell);

  /// Puts `cell` above `other`, which must be comparable with it, and changes nothing else.
  void raise(std::size_t cell, std::size_t other);

  /// For each cell, how many cells within its reach are lower.
  std::vector<std::uint32_t> digits() const;

  /// The lowest whole numbers, from 0, that hold the state. Throws std::domain_error if the
  /// comparisons run in a circle.
  std::vector<std::uint32_t> levels() const;

  /// The number of cells whose digits differ from those of another state of the same scheme.
  std::size_t digits_differing(const Order& other) const;

  /// Whether this agrees with `from` and `to` wherever those two agree.
  bool lies_between(const Order& from, const Order& to) const;

  bool operator==(const Order& other) const {
    if (lrm_ != other.lrm_) return false;
    std::uint64_t difference = 0;
    for (std::size_t i = 0; i < size(); ++i) difference |= bits_[i] ^ other.bits_[i];
    return difference == 0;
  }

 private:
  std::size_t size() const { return bits_.size() / 2; }
  bool compares(std::size_t cell, std::size_t distance) const;
  void set(std::size_t cell, std::size_t distance, bool is_above);
  std::uint32_t digit(std::size_t cell) const;

  Lrm lrm_;
  std::size_t words_;  ///< In a row.
  /// The rows, then as many that mark the comparisons that exist: a copy allocates once.
  std::vector<std::uint64_t> bits_;
};

}  // namespace lrmsim
