#pragma once

#include <gmpxx.h>

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace lrmsim {

/// The lexicographically least de Bruijn sequence, never stored. A symbol is a mixed-radix number,
/// held as one byte for each digit, most significant first. So symbols of any size compare as
/// strings, and stepping needs no big integers. A window is `order` symbols, end to end.
class DeBruijn {
 public:
  using Digits = std::span<std::uint8_t>;
  using ConstDigits = std::span<const std::uint8_t>;

  /// `top` is the greatest symbol: each digit's radix less 1. It must not be 0; order >= 2.
  DeBruijn(std::vector<std::uint8_t> top, std::size_t order);

  std::size_t symbol_digits() const { return top_.size(); }
  std::size_t window_digits() const { return top_.size() * order_; }
  const mpz_class& alphabet_size() const { return alphabet_size_; }
  const mpz_class& length() const { return length_; }

  /// Writes the symbol that follows, or precedes, a window, in O(order) comparisons of symbols.
  void symbol_after(ConstDigits window, Digits symbol) const;
  void symbol_before(ConstDigits window, Digits symbol) const;

  /// Rank and unrank, with positions from 0 to length() - 1.
  mpz_class position_of(ConstDigits window) const;
  std::vector<std::uint8_t> window_at(const mpz_class& position) const;

 private:
  template <class Number>
  Number rank(const Number& size, ConstDigits window) const;
  bool least_completion(ConstDigits shared, Digits symbol) const;
  int compare(const std::uint8_t* a, const std::uint8_t* b) const;
  void increment(Digits symbol) const;
  void decrement(Digits symbol) const;

  std::vector<std::uint8_t> top_;
  std::size_t order_;
  mpz_class alphabet_size_, length_;
};

}  // namespace lrmsim
