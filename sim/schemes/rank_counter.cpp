#include "sim/schemes/rank_counter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace lrmsim {

RankCounter::RankCounter(const Lrm& lrm, const mpz_class& anchors, const RankSpacing& spacing,
                         const Ladder& ladder)
    : lrm_(lrm),
      margin_v_(static_cast<float>(spacing.margin_v)),
      floor_v_(spacing.floor_v),
      ladder_(ladder),
      word_(lrm),
      volts_(lrm.n() + lrm.t()) {
  const bool local = lrm.t() < lrm.n();
  traits_ = {lrm.n(),          anchors, local, local, static_cast<double>(lrm.comparisons()),
             ladder.sensings()};
  traits_.comparators = ladder.exact() ? traits_.comparisons : static_cast<double>(lrm.n());
}

template <class Body>
void RankCounter::for_comparisons(const Body& body) const {
  const std::size_t n = lrm_.n();
  for (std::size_t cell = 0, place = 0; cell < n; ++cell) {
    // `place` is the cell's place in its last window.
    for (std::size_t distance = 1; place + distance < lrm_.t(); ++distance) {
      body(cell, distance, cell + distance < n ? cell + distance : cell + distance - n);
    }
    place = place + 1 == lrm_.s() ? 0 : place + 1;
  }
}

bool RankCounter::push(Flash& flash) {
  const std::size_t cell = next_push();
  skip();
  const auto [first, count] = lrm_.comparable(cell);
  const std::span<float> window(volts_.data(), count);
  flash.sense_around(first, window, lrm_.n());
  window[cell >= first ? cell - first : cell + lrm_.n() - first] = Block::kInhibit;
  const float target = *std::max_element(window.begin(), window.end()) + margin_v_;
  return flash.needed_v(cell, target) <= flash.device().reach_v() &&
         flash.program(cell, {&target, 1});
}

float RankCounter::write(Flash& flash) {
  const std::size_t n = lrm_.n();
  const std::vector<std::uint32_t> levels = order().levels();
  std::vector<std::vector<std::uint32_t>> by_level(*std::max_element(levels.begin(), levels.end()) +
                                                   1);
  for (std::uint32_t cell = 0; cell < n; ++cell) by_level[levels[cell]].push_back(cell);

  auto top = static_cast<float>(floor_v_.value_or(Block::kInhibit));
  std::vector<float> targets(n, top);
  if (floor_v_) flash.program(0, targets);
  for (std::uint32_t level = 1; level < by_level.size(); ++level) {
    flash.sense_around(0, {volts_.data(), n}, n);
    std::fill(targets.begin(), targets.end(), Block::kInhibit);
    for (const std::uint32_t cell : by_level[level]) {
      auto [other, count] = lrm_.comparable(cell);
      for (; count > 0; --count, other = other + 1 == n ? 0 : other + 1) {
        if (levels[other] < level)
          targets[cell] = std::max(targets[cell], volts_[other] + margin_v_);
      }
      top = std::max(top, flash.needed_v(cell, targets[cell]));
    }
    if (top > flash.device().reach_v()) break;
    flash.program(0, targets);
  }
  return top;
}

std::size_t RankCounter::depth() const {
  const std::vector<std::uint32_t> levels = order().levels();
  return *std::max_element(levels.begin(), levels.end());
}

void RankCounter::compare(std::span<const float> volts) {
  const std::size_t n = lrm_.n();
  std::copy_n(volts.begin(), n, volts_.begin());
  for (std::size_t distance = 1; distance < lrm_.t(); ++distance) {
    volts_[n + distance - 1] = volts[distance - 1];
    compare_above(volts.first(n), &volts_[distance], word_.row(distance));
  }
  word_.drop_incomparable();
}

void RankCounter::vote(std::span<const float> sensed) {
  // Each comparison has a binary counter, with one bit in each of `planes` words. It starts so that
  // its top bit is set by a majority.
  const std::size_t n = lrm_.n();
  const std::size_t majority = sensed.size() / n / 2 + 1;
  const auto planes = static_cast<std::size_t>(std::bit_width(majority - 1)) + 1;
  const std::size_t start = (std::size_t{1} << (planes - 1)) - majority;
  const std::span<std::uint64_t> words = word_.rows();
  tallies_.resize(words.size() * planes);
  for (std::size_t first = 0; first < sensed.size(); first += n) {
    compare(sensed.subspan(first, n));
    for (std::size_t i = 0; i < words.size(); ++i) {
      std::uint64_t carry = words[i];
      for (std::size_t plane = 0; plane < planes; ++plane) {
        std::uint64_t& bits = tallies_[i * planes + plane];
        if (first == 0) bits = 0 - (start >> plane & 1);
        bits ^= carry;
        carry &= ~bits;
      }
      words[i] = tallies_[i * planes + planes - 1];
    }
  }
}

std::optional<Decisions> RankCounter::decisions() const {
  // With another s, cells within reach that are never compared would often lie close together.
  if (!ladder_.exact() || (lrm_.s() != 1 && lrm_.s() != lrm_.n())) return std::nullopt;
  return Decisions{lrm_.n(), std::min(lrm_.t() - 1, lrm_.n() / 2)};
}

Reading RankCounter::interpret(std::span<const float> sensed, CellRange /*changed*/) {
  sensed = ladder_.read(sensed, read_levels_);
  if (sensed.size() == lrm_.n()) {
    compare(sensed);
  } else {
    vote(sensed);
  }
  if (word_ == order()) return {.as_expected = true};
  return {.other = decode(word_), .wrong_digits = word_.digits_differing(order())};
}

std::optional<Position> RankCounter::nearest() {
  std::optional<Position> found;
  std::size_t count = 0;
  for_comparisons([&](std::size_t cell, std::size_t distance, std::size_t /*other*/) {
    if (count > 1) return;
    flip(cell, distance);
    if (std::optional<Position> position = decode(word_)) {
      found = std::move(position);
      ++count;
    }
    flip(cell, distance);
  });
  return count == 1 ? found : std::nullopt;
}

float RankCounter::margin(std::span<const float> sensed) const {
  std::vector<float> read_levels;
  sensed = ladder_.read(sensed, read_levels);
  float least = -Block::kInhibit;
  for_comparisons([&](std::size_t cell, std::size_t /*distance*/, std::size_t other) {
    least = std::min(least, std::abs(sensed[cell] - sensed[other]));
  });
  return least;
}

std::vector<RankCounter::Comparison> RankCounter::comparisons() const {
  const Order& now = order();
  std::vector<Comparison> all;
  all.reserve(lrm_.comparisons());
  for_comparisons([&](std::size_t cell, std::size_t distance, std::size_t other) {
    all.push_back({cell, other, now.above(cell, distance)});
  });
  return all;
}

}  // namespace lrmsim
