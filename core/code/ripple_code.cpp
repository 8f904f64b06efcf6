#include "core/code/ripple_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <span>
#include <string>

#include "core/code/block_layout.hpp"
#include "core/input_error.hpp"

namespace lrmsim {
namespace {

Lrm ripple_scheme(std::size_t n) {
  const std::size_t within = std::clamp(n, RippleCode::kMinCells, kMaxCodeCells);
  const std::size_t below = within / 4 * 4;
  if (below == n) return {1, 2, n};
  throw InputError(fmt::format(
      "the ripple code needs n to be a multiple of 4 from {} to {}, not {}; try n = {}{}",
      RippleCode::kMinCells, kMaxCodeCells, n, below,
      below == within ? std::string() : fmt::format(" or {}", below + 4)));
}

/// The first flag, from `first` on, whose comparisons both fall.
std::optional<std::size_t> ripple_head(std::span<const std::uint64_t> words, std::size_t first) {
  std::uint64_t wanted = ~std::uint64_t{0} << (first % 32 * 2);
  for (std::size_t i = first / 32; i < words.size(); ++i, wanted = ~std::uint64_t{0}) {
    const std::uint64_t heads = words[i] & words[i] >> 1 & 0x5555555555555555 & wanted;
    if (heads != 0) return 32 * i + static_cast<std::size_t>(std::countr_zero(heads)) / 2;
  }
  return std::nullopt;
}

}  // namespace

RippleCode::Cursor::Cursor(const RippleCode& code, RippleWave::Place place)
    : wave_(code.wave_), place_(place), order_(code.lrm_), position_(code.position_at(place)) {
  const std::span<std::uint64_t> words = order_.row(1);
  for (std::size_t i = 0; i < words.size(); ++i) words[i] = wave_.word(place, i);
}

void RippleCode::Cursor::advance() {
  order_.push_to_top(next_push());
  place_ = wave_.after(place_);
  ++position_.step;
  if (place_.slot != 0) return;
  position_.anchor = place_.lap;
  position_.step = 0;
}

RippleCode::RippleCode(std::size_t n)
    : lrm_(ripple_scheme(n)), wave_(n), anchors_(mpz_class(1) << wave_.lap_bits()) {}

std::uint64_t RippleCode::check(const Position& position) const {
  check_index("anchor", position.anchor, anchors_);
  const std::uint64_t lap = position.anchor.get_ui();
  check_step(position.step, wave_.step({lap, wave_.slots()}));
  return lap;
}

RippleCode::Cursor RippleCode::at(const Position& position) const {
  const std::uint64_t lap = check(position);
  // Of the slots that have this many pushes before them, the last is the one that pushes.
  std::size_t slot = 0;
  for (std::size_t stride = std::bit_floor(wave_.slots()); stride > 0; stride /= 2) {
    const std::size_t next = slot + stride;
    if (next < wave_.slots() && wave_.step({lap, next}) <= position.step) slot = next;
  }
  return {*this, {lap, slot}};
}

// The longest cycle has 2^64 states, so every count fits.
std::uint64_t RippleCode::first_count(std::uint64_t lap) const {
  return lap * lrm_.n() + wave_.high_data(lap, lrm_.n() / 4 - 1);
}

mpz_class RippleCode::count(const Position& position) const {
  return first_count(check(position)) + position.step;
}

Position RippleCode::position_of(const mpz_class& count) const {
  check_index("count", count, states());
  const std::uint64_t pushes = count.get_ui();
  std::uint64_t lap = pushes / lrm_.n();
  if (first_count(lap) > pushes) --lap;
  return {lap, pushes - first_count(lap)};
}

std::optional<RippleWave::Place> RippleCode::read(const Order& order, std::size_t wrong) const {
  const std::span<const std::uint64_t> words = order.row(1);
  const std::size_t bits = wave_.lap_bits();
  const auto copy_from = [&](std::size_t first) {
    std::uint64_t lap = 0;
    for (std::size_t j = first, bit = first % bits; j < first + bits; ++j) {
      lap |= (words[j / 16] >> (j % 16 * 4 + 3) & 1) << bit;
      bit = bit + 1 == bits ? 0 : bit + 1;
    }
    return lap;
  };
  const auto among = [&](std::uint64_t lap, std::size_t slot,
                         std::size_t end) -> std::optional<Place> {
    for (; slot < end; ++slot) {
      const Place place{wave_.wrapped(lap), slot};
      if (!wave_.pushes(place)) continue;
      auto left = static_cast<int>(wrong);
      for (std::size_t i = 0; i < words.size() && left >= 0; ++i) {
        left -= std::popcount(words[i] ^ wave_.word(place, i));
      }
      if (left >= 0) return place;
    }
    return std::nullopt;
  };

  std::optional<std::size_t> head = ripple_head(words, 0);
  if (!head) {  // No post has been pushed, or all have.
    const std::uint64_t lap = copy_from(0);
    const std::optional<Place> early = among(lap, 0, 3);
    return early ? early : among(lap - 1, 3 * wave_.flags(), wave_.slots());
  }
  // A wrong comparison can make a false head, or spoil a copy, so each allows one more try of both.
  const std::size_t data = lrm_.n() / 4 - 1;
  for (std::size_t heads = 0; head && heads <= wrong; ++heads) {
    // The longer side of the head holds a whole copy, and those behind it are of the next lap.
    const bool behind = *head >= data;
    for (std::size_t skipped = 0; skipped <= wrong * bits; skipped += bits) {
      const std::uint64_t lap = behind ? copy_from(skipped) - 1 : copy_from(data - bits - skipped);
      if (const auto place = among(lap, 3 * *head + 3, 3 * *head + 6)) return place;
    }
    head = ripple_head(words, *head + 1);
  }
  return std::nullopt;
}

std::optional<Position> RippleCode::decode(const Order& order) const {
  std::size_t weight = 0;
  for (const std::uint64_t word : order.row(1)) {
    weight += static_cast<std::size_t>(std::popcount(word));
  }
  if (weight != wave_.flags()) return std::nullopt;
  const std::optional<Place> place = read(order, 0);
  if (!place) return std::nullopt;
  return position_at(*place);
}

}  // namespace lrmsim
