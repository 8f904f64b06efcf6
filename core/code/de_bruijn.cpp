#include "core/code/de_bruijn.hpp"

#include <algorithm>
#include <utility>

#include "core/code/necklace_rank.hpp"
#include "core/short_vector.hpp"

namespace lrmsim {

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
  return de_bruijn_position(size, symbols);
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
