#include "core/code/lrm_gray_code.hpp"

#include <algorithm>
#include <utility>

#include "core/code/block_layout.hpp"
#include "core/code/block_pattern.hpp"
#include "core/code/construction.hpp"

namespace lrmsim {

Construction::Construction(const Lrm& scheme, std::size_t blocks, Alphabet alphabet)
    : lrm(scheme),
      k(checked_blocks(lrm, blocks)),
      m(lrm.n() / k),
      numbering(lrm, m, alphabet),
      sequence(numbering.top(), k - 1),
      around(lrm, m),
      anchors(lcm(sequence.length(), mpz_class(k))),
      information((lrm.n() + 63) / 64),
      resting(lrm) {
  for (std::size_t cell = 0; cell < lrm.n(); ++cell) {
    const std::size_t j = cell % m;
    if (j < sequence.symbol_digits()) {
      information[cell / 64] |= std::uint64_t{1} << (cell % 64);
    } else if (j != m - 1) {
      // A block's last cell, and the block after it, were pushed in the rewrite before its own.
      for (std::size_t distance = m - 1 - j; distance <= lrm.reach(cell); ++distance) {
        resting.raise(cell, (cell + distance) % lrm.n());
      }
    }
  }
}

void Construction::push_order(std::span<const std::uint8_t> symbol, std::span<std::uint32_t> digits,
                              std::span<std::uint32_t> pushes) const {
  numbering.to_pattern(symbol, digits);
  block_push_order(lrm, m, digits, pushes);
}

LrmGrayCode::LrmGrayCode(const Lrm& lrm, std::size_t blocks, Alphabet alphabet)
    : code_(std::make_shared<const Construction>(lrm, blocks, alphabet)) {}

const Lrm& LrmGrayCode::lrm() const { return code_->lrm; }
std::size_t LrmGrayCode::blocks() const { return code_->k; }
const mpz_class& LrmGrayCode::alphabet_size() const { return code_->sequence.alphabet_size(); }
const mpz_class& LrmGrayCode::anchors() const { return code_->anchors; }

LrmGrayCode::Cursor LrmGrayCode::at(const Position& position) const {
  check_index("anchor", position.anchor, anchors());
  const DeBruijn& sequence = code_->sequence;
  const std::size_t block = blocks() - 1 - mpz_fdiv_ui(position.anchor.get_mpz_t(), blocks());
  Cursor cursor(code_, position.anchor, block,
                sequence.window_at((position.anchor + 1) % sequence.length()));
  check_step(position.step, cursor.rewrite_.steps());
  for (std::size_t step = 0; step < position.step; ++step) cursor.advance();
  return cursor;
}

LrmGrayCode::Cursor::Cursor(std::shared_ptr<const Construction> code, const mpz_class& anchor,
                            std::size_t block, std::vector<std::uint8_t> window)
    : code_(std::move(code)),
      order_(code_->resting),
      position_{anchor, 0},
      rewrite_(code_->around),
      block_(block),
      symbols_(std::move(window)),
      pushes_((code_->k + 1) * (code_->m - 2)),
      digits_(code_->sequence.symbol_digits()) {
  const std::size_t m = code_->m;
  const std::size_t width = digits_.size();
  symbols_.insert(symbols_.begin(), width, 0);
  code_->sequence.symbol_before(std::span(symbols_).subspan(width),
                                std::span(symbols_).first(width));

  // An anchor is what a whole round of rewrites leaves, whatever came before.
  for (std::size_t age = 0; age < code_->k; ++age, block = code_->left_of(block)) {
    const std::span body = std::span(pushes_).subspan(block * (m - 2), m - 2);
    code_->push_order(std::span(symbols_).subspan(age * width, width), digits_, body);
    order_.push_to_top(code_->left_of(block) * m + m - 1);
    for (const std::uint32_t cell : body) order_.push_to_top(block * m + cell);
    order_.push_to_top(block * m + m - 2);
  }
  symbols_.resize(symbols_.size() + width);
  plan_rewrite();
}

void LrmGrayCode::Cursor::enter_next_anchor() {
  position_.step = 0;
  if (++position_.anchor == code_->anchors) position_.anchor = 0;
  block_ = code_->left_of(block_);
  const std::span kept = std::span(symbols_).subspan(digits_.size());
  std::copy(kept.begin(), kept.end(), symbols_.begin());
  plan_rewrite();
}

void LrmGrayCode::Cursor::plan_rewrite() {
  const std::size_t body = code_->m - 2;
  const std::span symbol = std::span(symbols_).last(digits_.size());
  const std::span old_pushes = std::span(pushes_).subspan(block_ * body, body);
  const std::span new_pushes = std::span(pushes_).last(body);
  code_->sequence.symbol_after(
      std::span(symbols_).subspan(symbol.size(), code_->sequence.window_digits()), symbol);
  code_->push_order(symbol, digits_, new_pushes);
  rewrite_.plan(old_pushes, new_pushes);
  std::copy(new_pushes.begin(), new_pushes.end(), old_pushes.begin());
  origin_ = code_->origin_of(block_);
}

}  // namespace lrmsim
