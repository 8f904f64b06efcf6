#include "sim/schemes/tally_counter.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

namespace lrmsim {

TallyCounter::TallyCounter(std::size_t cells, std::size_t base_cells, std::size_t reference_cells,
                           TallyLevels levels, const Ladder& ladder)
    : counting_(cells - base_cells),
      references_(reference_cells),
      top_(levels.verify_v.size()),
      middle_(top_ / 2),
      placed_(std::move(levels)),
      ladder_(ladder),
      levels_(cells),
      word_(cells),
      wrong_((cells + 63) / 64),
      moved_{0, cells} {
  for (const double volts : placed_.verify_v) targets_.push_back(static_cast<float>(volts));
  for (const double volts : placed_.read_v) read_v_.push_back(read_level(volts));
  traits_ = {
      .cells = cells,
      .anchors = mpz_class(capacity() + 1) << base_cells,
      .detects_errors = counting_ > 1,
      .comparisons = static_cast<double>(cells + std::min<std::size_t>(counting_, 2) * (top_ - 1)),
      .sensings = ladder.exact() ? 1 : top_ + (references_ > 0 ? ladder.sensings() : 0),
      .comparators = static_cast<double>(cells)};
  std::fill_n(levels_.begin(), references_, static_cast<float>(top_));
}

void TallyCounter::jump(const Position& position) {
  position_ = position;
  moved_ = {0, levels_.size()};
  const std::uint64_t base = position.anchor.get_ui() / (capacity() + 1);
  tally_ = position.anchor.get_ui() % (capacity() + 1);
  for (std::size_t cell = 0; references_ + cell < counting_; ++cell) {
    levels_[references_ + cell] =
        static_cast<float>(std::clamp(tally_, cell * top_, (cell + 1) * top_) - cell * top_);
  }
  for (std::size_t bit = 0; counting_ + bit < levels_.size(); ++bit) {
    levels_[counting_ + bit] = static_cast<float>((base >> bit & 1) * top_);
  }
}

void TallyCounter::skip() {
  if (tally_ == capacity()) return jump({(position_.anchor + 1) % traits_.anchors});
  const std::size_t cell = references_ + tally_++ / top_;
  levels_[cell] += 1;
  moved_.cover({cell, cell + 1});
  ++position_.anchor;
}

bool TallyCounter::push(Flash& flash) {
  const std::size_t cell = references_ + tally_ / top_;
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

void TallyCounter::follow_references(std::span<const float> volts) {
  // In steady use the references are a little older than the cell being filled, and have gone about
  // this share of their way to aged. That much is passed over. It is an assumption.
  constexpr double kHeadStart = 0.25;
  constexpr double kFurthest = 2;
  const double way = placed_.aged_full_v - placed_.fresh_full_v;
  if (way == 0) return;
  const double middle = (placed_.read_v[middle_] + placed_.aged_read_v[middle_]) / 2;
  // The last cell above the middle may not be full yet.
  std::size_t end = references_;
  while (end + 1 < counting_ && volts[end] > middle && volts[end + 1] > middle) ++end;
  double mean = 0;
  for (const float seen :
       ladder_.read(volts.subspan(end - references_, references_), read_levels_)) {
    mean += seen / static_cast<double>(references_);
  }
  const double gone = (mean - placed_.fresh_full_v) / way;
  const double share = std::clamp((gone - kHeadStart) / (1 - kHeadStart), 0.0, kFurthest);
  for (std::size_t i = 0; i < top_; ++i)
    read_v_[i] = read_level(std::lerp(placed_.read_v[i], placed_.aged_read_v[i], share));
}

std::optional<Decisions> TallyCounter::decisions() const {
  if (references_ > 0) return std::nullopt;
  return Decisions{word_.size(), 0, read_v_};
}

/// The median is on the majority's side of every threshold.
void TallyCounter::take_medians(std::span<const float> sensed, CellRange cells) {
  const std::size_t n = word_.size();
  const std::size_t kept = sensed.size() / n / 2 + 1;
  // Row r holds each cell's r-th highest vote so far, and each new vote sinks through the rows.
  constexpr std::size_t kWidth = 64;
  sorted_.resize(kept * kWidth);
  std::array<float, kWidth> sinking{};
  for (std::size_t first = cells.first; first < cells.end; first += kWidth) {
    const std::size_t count = std::min(kWidth, cells.end - first);
    // Stand-ins are the same in every vote.
    bool alike = true;
    for (std::size_t start = first + n; alike && start < sensed.size(); start += n) {
      alike = std::memcmp(&sensed[first], &sensed[start], count * sizeof(float)) == 0;
    }
    if (alike) {
      std::copy_n(&sensed[first], count, &word_[first]);
      continue;
    }
    std::ranges::fill(sorted_, Block::kInhibit);
    for (std::size_t start = first; start < sensed.size(); start += n) {
      std::copy_n(&sensed[start], count, sinking.begin());
      for (std::size_t row = 0; row < std::min(kept, start / n + 1); ++row) {
        float* const held = &sorted_[row * kWidth];
        for (std::size_t i = 0; i < kWidth; ++i) {
          const float a = held[i];
          const float b = sinking[i];
          held[i] = a > b ? a : b;
          sinking[i] = a < b ? a : b;
        }
      }
    }
    std::copy_n(&sorted_[(kept - 1) * kWidth], count, &word_[first]);
  }
}

void TallyCounter::find_wrong(CellRange cells) {
  if (cells.empty()) return;
  const std::size_t first = cells.first / 64;
  const std::span bits = std::span(wrong_).subspan(first, (cells.end + 63) / 64 - first);
  const auto count = [&] {
    std::size_t sum = 0;
    for (const std::uint64_t word : bits) {
      if (word != 0) sum += static_cast<std::size_t>(std::popcount(word));
    }
    return sum;
  };
  wrong_count_ -= count();
  compare_unequal(std::span(word_).subspan(64 * first), &levels_[64 * first], bits);
  wrong_count_ += count();
}

Reading TallyCounter::interpret(std::span<const float> sensed, CellRange changed) {
  if (references_ > 0) changed = {0, word_.size()};
  if (sensed.size() > word_.size()) {
    take_medians(sensed, changed);
    sensed = word_;
  }
  if (references_ > 0) follow_references(sensed);
  quantize(std::span(word_).subspan(changed.first, changed.size()), &sensed[changed.first],
           read_v_);
  changed.cover(std::exchange(moved_, {}));
  find_wrong(changed);
  if (wrong_count_ == 0) return {.as_expected = true};
  Reading reading{.wrong_digits = wrong_count_};
  if (const std::optional<std::size_t> tally = decode_tally()) {
    reading.other = with_base(*tally);
    reading.as_expected = *reading.other == position_;
    if (reading.as_expected) reading.other.reset();
  }
  return reading;
}

std::optional<std::size_t> TallyCounter::decode_tally() const {
  std::size_t high = references_;
  while (high < counting_ && is_high(high)) ++high;
  for (std::size_t cell = high; cell < counting_; ++cell) {
    if (is_high(cell)) return std::nullopt;
  }
  const std::size_t next = high < counting_ ? level(high) : 0;
  if (high == references_) return next;
  if (next > 0 && level(high - 1) < top_) return std::nullopt;
  return (high - 1 - references_) * top_ + level(high - 1) + next;
}

Position TallyCounter::with_base(std::size_t tally) const {
  std::uint64_t base = 0;
  for (std::size_t cell = word_.size(); cell-- > counting_;)
    base = 2 * base + (is_high(cell) ? 1 : 0);
  return {mpz_class(base * (capacity() + 1) + tally)};
}

std::optional<Position> TallyCounter::nearest() {
  // Each increment takes one cell a level nearer to what was read, or a level further. So of the
  // counts at which a cell is being filled, the nearest is that of its own level.
  std::int64_t distance = 0;
  std::int64_t least = 0;
  std::size_t nearest = 0;
  bool tied = false;
  for (std::size_t cell = references_; cell < counting_; ++cell) {
    const std::size_t tally = (cell - references_) * top_ + level(cell);
    distance -= static_cast<std::int64_t>(level(cell));
    if (distance < least) {
      least = distance;
      nearest = tally;
      tied = false;
    }
    tied |= distance == least && tally != nearest;
    distance += static_cast<std::int64_t>(top_ - level(cell));
  }
  return tied ? std::nullopt : std::optional(with_base(nearest));
}

float TallyCounter::margin(std::span<const float> sensed) const {
  const float middle = read_v_[middle_];
  float least = -Block::kInhibit;
  for (const float volts : sensed) least = std::min(least, std::abs(volts - middle));
  std::size_t high = references_;
  while (high < counting_ && sensed[high] > middle) ++high;
  for (std::size_t cell = high > references_ ? high - 1 : high; cell <= high && cell < counting_;
       ++cell) {
    for (const float threshold : read_v_)
      least = std::min(least, std::abs(sensed[cell] - threshold));
  }
  return least;
}

}  // namespace lrmsim
