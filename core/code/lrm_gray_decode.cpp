// LrmGrayCode's decoders. Most misreads are no codeword, so the cheap tests come first and the
// rank comes last.

#include <algorithm>
#include <array>
#include <bit>
#include <stdexcept>
#include <utility>

#include "core/code/construction.hpp"
#include "core/code/lrm_gray_code.hpp"
#include "core/short_vector.hpp"

namespace lrmsim {
namespace {

/// A block is underlined if its next-to-last cell is below its last. That holds for the changing
/// block, and after the first step for the block to its left as well.
std::optional<std::size_t> changing_block(const Construction& code, const Order& order) {
  if (order.lrm() != code.lrm) throw std::invalid_argument("the state is of another scheme");
  const auto underlined = [&](std::size_t block) {
    return !order.above(block * code.m + code.m - 2, 1);
  };
  std::size_t found = 0;
  std::size_t count = 0;
  bool right = underlined(0);
  for (std::size_t block = code.k; block-- > 0;) {
    const bool own = underlined(block);
    const std::size_t starts = own && !right ? 1 : 0;
    found += starts * block;
    count += starts;
    right = own;
  }
  return count == 1 ? std::optional(found) : std::nullopt;
}

/// Whether every non-information cell outside the block's neighbourhood compares as it should.
bool others_rest(const Construction& code, const Order& order, std::size_t block) {
  for (std::size_t distance = 1; distance < code.lrm.t(); ++distance) {
    const auto read = order.row(distance);
    const auto resting = code.resting.row(distance);
    for (std::size_t word = 0; word < read.size(); ++word) {
      std::uint64_t moved = (read[word] ^ resting[word]) & ~code.information[word];
      for (; moved != 0; moved &= moved - 1) {
        const std::size_t cell = 64 * word + static_cast<std::size_t>(std::countr_zero(moved));
        if (cell / code.m != block && cell / code.m != code.left_of(block)) return false;
      }
    }
  }
  return true;
}

/// The 64 bits of a row from `cell` on, with zeros past its end.
std::uint64_t bits_from(std::span<const std::uint64_t> row, std::size_t cell) {
  const std::size_t word = cell / 64;
  const std::uint64_t low = word < row.size() ? row[word] : 0;
  const std::uint64_t high = word + 1 < row.size() ? row[word + 1] : 0;
  return low >> (cell % 64) | high << 1 << (63 - cell % 64);
}

/// Digits fix the comparisons that they count only if no three of those run in a circle.
bool information_is_transitive(const Construction& code, const Order& order) {
  for (std::size_t far = 2; far < code.lrm.t(); ++far) {
    for (std::size_t word = 0; word < code.information.size(); ++word) {
      const std::uint64_t across = order.row(far)[word];
      std::uint64_t circles = 0;
      for (std::size_t near = 1; near < far; ++near) {
        circles |= (order.row(near)[word] ^ across) &
                   (bits_from(order.row(far - near), 64 * word + near) ^ across);
      }
      if ((circles & code.information[word] & order.compared(far)[word]) != 0) return false;
    }
  }
  return true;
}

using Digits = ShortVector<std::uint8_t, 64>;

/// The symbols of the blocks that are not changing, oldest first.
Digits read_window(const Construction& code, const Order& order, std::size_t block) {
  const std::size_t width = code.sequence.symbol_digits();
  Digits window(code.sequence.window_digits());
  for (std::size_t start = 0; start < window.size(); start += width) {
    block = code.left_of(block);
    const std::span symbol = std::span(window).subspan(start, width);
    for (std::size_t distance = 1; distance < code.lrm.t(); ++distance) {
      for (std::size_t first = 0; first < width; first += 64) {
        std::uint64_t bits = bits_from(order.row(distance), block * code.m + first);
        for (std::uint8_t& digit :
             symbol.subspan(first, std::min<std::size_t>(64, width - first))) {
          digit = static_cast<std::uint8_t>(digit + (bits & 1));
          bits >>= 1;
        }
      }
    }
    code.numbering.to_symbol(symbol);
  }
  return window;
}

/// Replays the rewrite that the window implies, and looks for the state in it.
std::optional<std::size_t> find_step(const Construction& code, const Order& order,
                                     std::size_t block, std::span<const std::uint8_t> window) {
  const std::size_t body = code.m - 2;
  Digits symbol(code.sequence.symbol_digits());
  ShortVector<std::uint32_t, 64> scratch(2 * body + symbol.size());
  const std::span old_pushes = std::span(scratch).first(body);
  const std::span new_pushes = std::span(scratch).subspan(body, body);
  const std::span digits = std::span(scratch).last(symbol.size());
  code.sequence.symbol_before(window, symbol);
  code.push_order(symbol, digits, old_pushes);
  code.sequence.symbol_after(window, symbol);
  code.push_order(symbol, digits, new_pushes);
  Rewrite rewrite(code.around);
  rewrite.plan(old_pushes, new_pushes);
  return rewrite.find(order, code.origin_of(block));
}

/// Whether two states agree in every comparison that the block's rewrite looks at.
bool agree_around(const Construction& code, const Order& a, const Order& b, std::size_t block) {
  const std::size_t n = code.lrm.n();
  const std::size_t origin = code.origin_of(block);
  for (std::size_t distance = 1; distance < code.lrm.t(); ++distance) {
    for (std::size_t word = 0; word < code.information.size(); ++word) {
      std::uint64_t differing = a.row(distance)[word] ^ b.row(distance)[word];
      for (; differing != 0; differing &= differing - 1) {
        const std::size_t cell = 64 * word + static_cast<std::size_t>(std::countr_zero(differing));
        const std::size_t along = cell >= origin ? cell - origin : cell + n - origin;
        if (along < code.around.lead + code.m) return false;
      }
    }
  }
  return true;
}

/// The window gives the anchor modulo the sequence's length, and the block gives it modulo k. If
/// the two moduli share a factor, the remainders can disagree.
std::optional<mpz_class> find_anchor(const Construction& code, std::size_t block,
                                     std::span<const std::uint8_t> window) {
  const mpz_class& length = code.sequence.length();
  mpz_class anchor = code.sequence.position_of(window);
  if (--anchor < 0) anchor += length;
  const std::size_t stride = mpz_fdiv_ui(length.get_mpz_t(), code.k);
  std::size_t remainder = mpz_fdiv_ui(anchor.get_mpz_t(), code.k);
  for (std::size_t laps = 0; laps < code.k; ++laps, remainder = (remainder + stride) % code.k) {
    if (remainder != code.k - 1 - block) continue;
    if (laps > 0) anchor += laps * length;
    return anchor;
  }
  return std::nullopt;
}

}  // namespace

bool LrmGrayCode::Cursor::shares_rewrite(std::size_t block,
                                         std::span<const std::uint8_t> window) const {
  std::array<std::uint8_t, 64> digits;
  const std::size_t width = digits_.size();
  if (block != block_ || width > digits.size()) return false;
  const std::span symbol = std::span(digits).first(width);
  code_->sequence.symbol_before(window, symbol);
  if (!std::ranges::equal(symbol, std::span(symbols_).first(width))) return false;
  code_->sequence.symbol_after(window, symbol);
  return std::ranges::equal(symbol, std::span(symbols_).last(width));
}

std::optional<Position> LrmGrayCode::decode(const Order& order, const Cursor* near) const {
  const std::optional block = changing_block(*code_, order);
  if (!block || !others_rest(*code_, order, *block) || !information_is_transitive(*code_, order)) {
    return std::nullopt;
  }
  const Digits window = read_window(*code_, order, *block);
  std::optional<std::size_t> step;
  if (near == nullptr || !near->shares_rewrite(*block, window)) {
    step = find_step(*code_, order, *block, window);
  } else if (agree_around(*code_, order, near->order_, *block)) {
    step = near->position_.step;
  } else {
    step = near->rewrite_.find(order, near->origin_);
  }
  if (!step) return std::nullopt;
  std::optional anchor = find_anchor(*code_, *block, window);
  if (!anchor) return std::nullopt;
  return Position{std::move(*anchor), *step};
}

std::optional<Position> LrmGrayCode::decode_torn(const Order& order) const {
  const std::optional underlined = changing_block(*code_, order);
  if (!underlined) return std::nullopt;
  // A rewrite's last push can lift the block's underline before it is complete.
  for (const std::size_t block : {*underlined, code_->right_of(*underlined)}) {
    const Digits window = read_window(*code_, order, block);
    const std::optional anchor = find_anchor(*code_, block, window);
    if (!anchor) continue;
    std::optional<Position> latest;
    Cursor cursor(code_, *anchor, block, {window.begin(), window.end()});
    Order before = cursor.order();
    for (std::size_t step = 0; cursor.position().step == step; ++step) {
      cursor.advance();
      if (order.lies_between(before, cursor.order())) latest = Position{*anchor, step};
      before = cursor.order();
    }
    if (latest) return latest;
  }
  return std::nullopt;
}

}  // namespace lrmsim
