#include "core/code/de_bruijn.hpp"

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/short_vector.hpp"

namespace lrmsim {
namespace {

// Positions in the lexicographically least de Bruijn sequence of order r over 0 ... size - 1, which
// is the necklaces of length r in rising order, each cut to one period. Kociumaka, Radoszewski and
// Rytter (arXiv 1510.02637) showed that it can be ranked by counting strings.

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

/// The position, from 0, at which these r symbols start. Takes O(r^2) multiplications.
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

/// A window that is easy to write down, and how far before the wanted position it starts.
struct NearbyWindow {
  std::vector<mpz_class> symbols;
  std::size_t shortfall = 0;  ///< Less than r.
};

/// For 0 <= position < size^r. Takes O(r^3) multiplications.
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

}  // namespace

DeBruijn::DeBruijn(std::vector<std::uint8_t> top, std::size_t order)
    : top_(std::move(top)), order_(order), alphabet_size_(1) {
  for (const std::uint8_t digit : top_) alphabet_size_ *= digit + 1;
  mpz_pow_ui(length_.get_mpz_t(), alphabet_size_.get_mpz_t(), order);
}

int DeBruijn::compare(const std::uint8_t* a, const std::uint8_t* b) const {
  // Symbols are short, and mostly differ early, so a call of memcmp would not pay.
  for (std::size_t j = 0; j < top_.size(); ++j) {
    if (a[j] != b[j]) return a[j] - b[j];
  }
  return 0;
}

void DeBruijn::increment(Digits symbol) const {
  std::size_t j = top_.size() - 1;
  for (; symbol[j] == top_[j]; --j) symbol[j] = 0;
  ++symbol[j];
}

void DeBruijn::decrement(Digits symbol) const {
  std::size_t j = top_.size() - 1;
  for (; symbol[j] == 0; --j) symbol[j] = top_[j];
  --symbol[j];
}

// Stepping follows the "Granddaddy" rule of Gabric, Sawada, Williams and Wong. Two successive
// windows share order - 1 symbols: some top symbols, then a rest. Let x be the least symbol that
// makes (rest, x, those top symbols) a necklace. The symbol that enters equals the one that leaves,
// except that x ... top are turned one place: x to x + 1, and so on, and top to x.

/// Writes x, if there is one.
bool DeBruijn::least_completion(ConstDigits shared, Digits symbol) const {
  const std::size_t width = top_.size();
  const auto is_top = [&](const std::uint8_t* at) { return compare(at, top_.data()) == 0; };
  std::size_t tops = 0;
  while (tops + 1 < order_ && is_top(&shared[tops * width])) ++tops;
  const std::size_t length = order_ - 1 - tops;
  if (length == 0) {
    std::fill(symbol.begin(), symbol.end(), std::uint8_t{0});
    return true;
  }
  const auto rest = [&](std::size_t i) { return &shared[(tops + i) * width]; };
  std::size_t period = 1;
  for (std::size_t i = 1; i < length; ++i) {
    const int sign = compare(rest(i), rest(i - period));
    if (sign < 0) return false;
    if (sign > 0) period = i + 1;
  }
  // The symbol that continues the period will do if the period then closes, or a top breaks it.
  std::copy_n(rest(length - period), width, symbol.begin());
  if (order_ % period == 0) return true;
  for (std::size_t i = length + 1; i < order_; ++i) {
    if (!is_top(rest(i % period))) return true;
  }
  if (is_top(symbol.data())) return false;
  increment(symbol);
  return true;
}

void DeBruijn::symbol_after(ConstDigits window, Digits symbol) const {
  const std::uint8_t* const leaving = window.data();
  const bool turned =
      least_completion(window.subspan(top_.size()), symbol) && compare(leaving, symbol.data()) >= 0;
  if (turned && compare(leaving, top_.data()) == 0) return;
  std::copy_n(leaving, top_.size(), symbol.begin());
  if (turned) increment(symbol);
}

void DeBruijn::symbol_before(ConstDigits window, Digits symbol) const {
  const std::uint8_t* const entered = window.last(top_.size()).data();
  const int sign = least_completion(window, symbol) ? compare(entered, symbol.data()) : -1;
  std::copy_n(sign == 0 ? top_.data() : entered, top_.size(), symbol.begin());
  if (sign > 0) decrement(symbol);
}

mpz_class DeBruijn::position_of(ConstDigits window) const {
  if (length_.fits_slong_p()) return rank<std::uint64_t>(alphabet_size_.get_ui(), window);
  return rank(alphabet_size_, window);
}

template <class Number>
Number DeBruijn::rank(const Number& size, ConstDigits window) const {
  ShortVector<Number, 16> symbols(order_);
  const std::uint8_t* digit = window.data();
  for (Number& symbol : symbols) {
    // Digits are gathered in a machine word, to spare the big integer most of the work.
    unsigned long value = 0, scale = 1;
    for (std::size_t j = 0; j < top_.size(); ++j) {
      value = value * (top_[j] + 1U) + *digit++;
      scale *= top_[j] + 1U;
      if (scale < (1UL << 55) && j + 1 < top_.size()) continue;
      symbol *= std::exchange(scale, 1);
      symbol += std::exchange(value, 0);
    }
  }
  return rank_window<Number>(size, symbols);
}

std::vector<std::uint8_t> DeBruijn::window_at(const mpz_class& position) const {
  NearbyWindow near = de_bruijn_window_near(alphabet_size_, order_, position);
  const std::size_t width = top_.size();
  std::vector<std::uint8_t> run((order_ + near.shortfall) * width);
  for (std::size_t i = 0; i < order_; ++i) {
    mpz_ptr value = near.symbols[i].get_mpz_t();
    for (std::size_t j = width; j-- > 0;) {
      run[i * width + j] = static_cast<std::uint8_t>(mpz_tdiv_q_ui(value, value, top_[j] + 1U));
    }
  }
  for (std::size_t i = 0; i < near.shortfall; ++i) {
    symbol_after(Digits(run).subspan(i * width, window_digits()),
                 Digits(run).subspan((order_ + i) * width, width));
  }
  const Digits window = Digits(run).last(window_digits());
  return {window.begin(), window.end()};
}

}  // namespace lrmsim
