#include "sim/schemes/tally_counter.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace lrmsim {

TallyCounter::TallyCounter(std::size_t cells, std::size_t base_cells,
                           std::span<const double> verify_v, std::span<const double> read_v,
                           bool one_at_a_time)
    : counting_(cells - base_cells),
      top_(verify_v.size()),
      middle_(top_ / 2),
      levels_(cells),
      word_(cells),
      wrong_((cells + 63) / 64) {
  for (const double volts : verify_v) targets_.push_back(static_cast<float>(volts));
  for (const double volts : read_v) read_v_.push_back(read_level(volts));
  traits_ = {
      .cells = cells,
      .anchors = mpz_class(capacity() + 1) << base_cells,
      .detects_errors = counting_ > 1,
      .comparisons = static_cast<double>(cells + std::min<std::size_t>(counting_, 2) * (top_ - 1)),
      .sensings = one_at_a_time ? top_ : 1};
}

void TallyCounter::jump(const Position& position) {
  position_ = position;
  const std::uint64_t base = position.anchor.get_ui() / (capacity() + 1);
  tally_ = position.anchor.get_ui() % (capacity() + 1);
  for (std::size_t cell = 0; cell < counting_; ++cell) {
    levels_[cell] =
        static_cast<float>(std::clamp(tally_, cell * top_, (cell + 1) * top_) - cell * top_);
  }
  for (std::size_t bit = 0; counting_ + bit < levels_.size(); ++bit) {
    levels_[counting_ + bit] = static_cast<float>((base >> bit & 1) * top_);
  }
}

void TallyCounter::skip() {
  if (tally_ == capacity()) return jump({(position_.anchor + 1) % traits_.anchors});
  levels_[tally_++ / top_] += 1;
  ++position_.anchor;
}

bool TallyCounter::push(Flash& flash) {
  const std::size_t cell = tally_ / top_;
  skip();
  if (tally_ == 0) return false;
  return flash.program(cell, {&targets_[static_cast<std::size_t>(levels_[cell])], 1});
}

float TallyCounter::write(Flash& flash) {
  // Whatever this position needs, a later one needs the top level.
  if (targets_.back() <= flash.device().reach_v()) {
    std::vector<float> targets(levels_.size());
    look_up(targets, levels_.data(), targets_);
    flash.program(0, targets);
  }
  return targets_.back();
}

Reading TallyCounter::interpret(std::span<const float> sensed) {
  const std::size_t n = word_.size();
  if (sensed.size() == n) {
    quantize(word_, sensed.data(), read_v_);
  } else {
    // The median is on the majority's side of every threshold.
    std::vector<float> votes(sensed.size() / n);
    for (std::size_t cell = 0; cell < n; ++cell) {
      for (std::size_t i = 0; i < votes.size(); ++i) votes[i] = sensed[i * n + cell];
      std::sort(votes.begin(), votes.end());
      word_[cell] = votes[votes.size() / 2];
    }
    quantize(word_, word_.data(), read_v_);
  }
  Reading reading;
  compare_unequal(word_, levels_.data(), wrong_);
  for (const std::uint64_t bits : wrong_) {
    reading.wrong_digits += static_cast<std::size_t>(std::popcount(bits));
  }
  if (reading.wrong_digits == 0) return {.as_expected = true};
  if (const std::optional<std::size_t> tally = decode_tally()) {
    reading.other = with_base(*tally);
    reading.as_expected = *reading.other == position_;
    if (reading.as_expected) reading.other.reset();
  }
  return reading;
}

std::optional<std::size_t> TallyCounter::decode_tally() const {
  std::size_t high = 0;
  while (high < counting_ && is_high(high)) ++high;
  for (std::size_t cell = high; cell < counting_; ++cell) {
    if (is_high(cell)) return std::nullopt;
  }
  const std::size_t next = high < counting_ ? level(high) : 0;
  if (high == 0) return next;
  if (next > 0 && level(high - 1) < top_) return std::nullopt;
  return (high - 1) * top_ + level(high - 1) + next;
}

Position TallyCounter::with_base(std::size_t tally) const {
  std::uint64_t base = 0;
  for (std::size_t cell = word_.size(); cell-- > counting_;)
    base = 2 * base + (is_high(cell) ? 1 : 0);
  return {mpz_class(base * (capacity() + 1) + tally)};
}

std::optional<Position> TallyCounter::nearest() {
  // Each increment takes one cell a level nearer to what was read, or a level further.
  std::int64_t distance = 0;
  std::int64_t least = 0;
  std::optional<std::size_t> best = 0;
  for (std::size_t tally = 0; tally < capacity(); ++tally) {
    distance += tally % top_ < level(tally / top_) ? -1 : 1;
    if (distance == least) best.reset();
    if (distance < least) best = tally + 1;
    least = std::min(least, distance);
  }
  return best ? std::optional(with_base(*best)) : std::nullopt;
}

float TallyCounter::margin(std::span<const float> sensed) const {
  const float middle = read_v_[middle_];
  float least = -Block::kInhibit;
  for (const float volts : sensed) least = std::min(least, std::abs(volts - middle));
  std::size_t high = 0;
  while (high < counting_ && sensed[high] > middle) ++high;
  for (std::size_t cell = high > 0 ? high - 1 : 0; cell <= high && cell < counting_; ++cell) {
    for (const float threshold : read_v_)
      least = std::min(least, std::abs(sensed[cell] - threshold));
  }
  return least;
}

void TallyCounter::list_sites(Sites& sites) const {
  for (std::uint32_t cell = 0; cell < word_.size(); ++cell) sites.add(0, std::array{cell});
}

}  // namespace lrmsim
