#include "core/code/necklace_rank.hpp"

#include <algorithm>

#include "core/short_vector.hpp"

namespace lrmsim {
namespace {

// Ranking is written once, for big integers and for machine words. No count passes size^r.

template <class Number>
using Numbers = ShortVector<Number, 16>;

mpz_class power(const mpz_class& base, std::size_t exponent) {
  mpz_class result;
  mpz_pow_ui(result.get_mpz_t(), base.get_mpz_t(), exponent);
  return result;
}

std::uint64_t power(std::uint64_t base, std::size_t exponent) {
  std::uint64_t result = 1;
  for (; exponent > 0; --exponent) result *= base;
  return result;
}

void add_product(mpz_class& sum, const mpz_class& a, const mpz_class& b) {
  mpz_addmul(sum.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
}

void add_product(std::uint64_t& sum, std::uint64_t a, std::uint64_t b) { sum += a * b; }

/// Counts the strings of length r whose every rotation is greater than a prenecklace u. Read around
/// the circle, such a string falls into pieces, each of which follows u for l - 1 symbols and then
/// exceeds it in one of a_l = size - 1 - u_l ways. With B_j ways to fill j places with pieces, and
/// l ways to lay a piece over the first place, the count is the sum of l a_l B_(r-l).
template <class Number>
class GreaterStrings {
 public:
  explicit GreaterStrings(std::size_t r) : r_(r), ways_(r + 1), fillings_(r) { fillings_[0] = 1; }

  /// Sets a_l. Those before it must be set already, and those after it count as 0.
  void set_ways(std::size_t l, const Number& ways) {
    ways_[l] = ways;
    known_ = std::min(known_, l);
    longest_ = l;
  }

  Number count() {
    for (; known_ < r_; ++known_) {
      Number& sum = fillings_[known_] = 0;
      for (std::size_t l = 1; l <= std::min(known_, longest_); ++l) {
        add_product(sum, fillings_[known_ - l], ways_[l]);
      }
    }
    Number total = 0;
    for (std::size_t l = 1; l <= longest_; ++l) total += l * ways_[l] * fillings_[r_ - l];
    return total;
  }

  /// The derivative of the last count with respect to a_l.
  Number slope(std::size_t l) const { return r_ * fillings_[r_ - l]; }

 private:
  std::size_t r_;
  std::size_t longest_ = 0;
  std::size_t known_ = 1;  ///< How many of `fillings_` are up to date.
  Numbers<Number> ways_, fillings_;
};

/// The length of the longest Lyndon prefix of the first `length` symbols of a prenecklace.
template <class Number>
std::size_t period_of(const Numbers<Number>& word, std::size_t length) {
  std::size_t period = 1;
  for (std::size_t i = 1; i < length; ++i) {
    if (word[i] != word[i - period]) period = i + 1;
  }
  return period;
}

/// The first place from which the word, read around the circle, is least.
template <class Number>
std::size_t least_rotation(std::span<const Number> word) {
  const std::size_t r = word.size();
  const auto at = [&](std::size_t i) -> const Number& { return word[i < r ? i : i - r]; };
  std::size_t best = 0;
  for (std::size_t start = 1; start < r; ++start) {
    std::size_t i = 0;
    while (i + 1 < r && at(start + i) == at(best + i)) ++i;
    if (at(start + i) < at(best + i)) best = start;
  }
  return best;
}

/// The length of the sequence up to and including every necklace that is at most `prenecklace`.
template <class Number>
Number length_through(const Number& size, const Numbers<Number>& prenecklace) {
  const std::size_t r = prenecklace.size();
  GreaterStrings<Number> greater(r);
  for (std::size_t l = 1; l <= r; ++l) greater.set_ways(l, size - 1 - prenecklace[l - 1]);
  return power(size, r) - greater.count();
}

template <class Number>
Number rank_window(const Number& size, std::span<const Number> window) {
  const std::size_t r = window.size();
  const Number top = size - 1;
  std::size_t tops = 0;
  while (tops < r && window[tops] == top) ++tops;
  if (tops == r) return power(size, r) - r;

  // The window is the last `tail` symbols of its necklace, then the rest.
  const std::size_t rotation = least_rotation(window);
  Numbers<Number> word(r);
  std::ranges::rotate_copy(window, window.subspan(rotation).begin(), word.begin());
  const std::size_t tail = rotation == 0 ? period_of(word, r) : rotation;
  if (tail > tops) return length_through(size, word) - tail;

  // A tail of top symbols is followed by a carry. So the window lies earlier: just before the first
  // necklace that starts with the rest.
  const std::size_t period = period_of(word, r - tail);
  for (std::size_t i = r - tail; i < r; ++i) word[i] = word[i - period];
  const std::size_t back = (r % period == 0 ? period : 0) + tail;
  Number end = length_through(size, word);
  if (end < back) end += power(size, r);
  return end - back;
}

}  // namespace

mpz_class de_bruijn_position(const mpz_class& size, std::span<const mpz_class> window) {
  return rank_window(size, window);
}

std::uint64_t de_bruijn_position(std::uint64_t size, std::span<const std::uint64_t> window) {
  return rank_window(size, window);
}

NearbyWindow de_bruijn_window_near(const mpz_class& size, std::size_t r,
                                   const mpz_class& position) {
  const mpz_class top = size - 1;
  const mpz_class after = power(size, r) - 1 - position;
  if (after == 0) return {std::vector(r, top), r - 1};

  // Finds the least necklace that leaves at most `after` symbols behind it, by making each a_l in
  // turn as large as it can be. The count is convex in a_l, so Newton's steps never undershoot.
  GreaterStrings<mpz_class> greater(r);
  mpz_class ways;
  mpz_root(ways.get_mpz_t(), after.get_mpz_t(), r);
  greater.set_ways(1, ways);
  mpz_class count = greater.count();
  std::vector<mpz_class> necklace{top - ways};
  std::size_t period = 1;
  for (std::size_t l = 2; l <= r; ++l) {
    const mpz_class most = top - necklace[l - 1 - period];  // Keeps the word a prenecklace.
    ways = std::min(most, mpz_class((after - count) / greater.slope(l)));
    for (;;) {
      greater.set_ways(l, ways);
      count = greater.count();
      if (count <= after) break;
      ways -= (count - after - 1) / greater.slope(l) + 1;
    }
    if (ways != most) period = l;
    necklace.emplace_back(top - ways);
  }
  return {necklace, period - 1 - mpz_class(after - count).get_ui()};
}

}  // namespace lrmsim
