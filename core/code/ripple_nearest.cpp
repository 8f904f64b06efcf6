#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "core/code/ripple_code.hpp"

namespace lrmsim {
namespace {

/// The least of some distances, a lap that has it, and whether another has it too.
struct ClosestLap {
  static constexpr int kFar = 1 << 24;

  int distance = kFar;
  std::uint64_t lap = 0;
  bool tied = false;

  void offer(const ClosestLap& other) {
    if (other.distance == distance) tied = true;
    if (other.distance < distance) *this = other;
  }
};

/// A long word in stretches, each of which holds one copy of the lap. Sums over them rule out most
/// places of the wave at the cost of a few operations for each 64 cells.
class RippleStretches {
 public:
  static constexpr std::size_t kBits = RippleWave::kMaxLapBits;
  static constexpr std::size_t kFlags = 2 * kBits;
  static constexpr std::size_t kSlots = 3 * kFlags;

  /// Over the stretches before one: the wrong comparisons of the flags that rest high, and for each
  /// bit of the lap those of its flags if it is 0. Each flag has two comparisons.
  struct Sums {
    int markers = 0;
    std::array<std::uint64_t, kBits / 4> packed{};  ///< Four sums of 16 bits in each.

    int if_low(std::size_t bit) const {
      return static_cast<int>(packed[bit / 16 * 4 + bit % 4] >> (bit % 16 / 4 * 16) & 0xffff);
    }
  };

  RippleStretches(const RippleWave& wave, const Order& word)
      : sums_(wave.lap_bits() == kBits ? (wave.flags() - 1) / kFlags + 1 : 1) {
    constexpr std::uint64_t kEach = 0x1111111111111111;
    constexpr std::uint64_t kBytes = 0x0101010101010101;
    const std::uint64_t* cells = word.row(1).data();
    for (std::size_t stretch = 0; stretch < whole(); ++stretch) {
      Sums& next = sums_[stretch + 1] = sums_[stretch];
      for (std::size_t bit = 0; bit < kBits; bit += 16, ++cells) {
        const std::uint64_t markers = (*cells & kEach) + (~*cells >> 1 & kEach);
        next.markers += static_cast<int>(((markers + (markers >> 4)) & 15 * kBytes) * kBytes >> 56);
        const std::uint64_t wrong = (~*cells >> 2 & kEach) + (*cells >> 3 & kEach);
        for (std::size_t i = 0; i < 4; ++i)
          next.packed[bit / 4 + i] += wrong >> 4 * i & 0x0003000300030003;
      }
    }
  }

  /// The flags after so many stretches make a shorter one.
  std::size_t whole() const { return sums_.size() - 1; }
  const Sums& before(std::size_t stretch) const { return sums_[stretch]; }

  /// No state whose slot lies in this stretch is closer.
  int bound(std::size_t stretch) const {
    return least(0, stretch - std::min<std::size_t>(stretch, 1)) +
           least(std::min(stretch + 1, whole()), whole());
  }

 private:
  int least(std::size_t first, std::size_t end) const {
    using Lanes = std::array<std::int16_t, kBits>;
    const auto from = std::bit_cast<Lanes>(sums_[first].packed);
    const auto to = std::bit_cast<Lanes>(sums_[end].packed);
    const auto both = static_cast<std::int16_t>(2 * (end - first));
    int sum = sums_[end].markers - sums_[first].markers;
    for (std::size_t i = 0; i < kBits; ++i) {
      const auto low = static_cast<std::int16_t>(to[i] - from[i]);
      sum += std::min(low, static_cast<std::int16_t>(both - low));
    }
    return sum;
  }

  std::vector<Sums> sums_;
};

/// Moves the wave through its slots, and keeps the distance from a word to the states there as a
/// sum: a part that no lap changes, and a part for each bit of the lap and of the next lap.
class RippleSweep {
 public:
  /// Over the slots of one stretch.
  RippleSweep(const RippleWave& wave, const Order& word, const RippleStretches& stretches,
              std::size_t stretch)
      : wave_(&wave),
        word_(&word),
        slot_(stretch * RippleStretches::kSlots),
        end_(stretch < stretches.whole() ? slot_ + RippleStretches::kSlots : wave.slots()) {
    const RippleStretches::Sums& behind = stretches.before(stretch);
    const RippleStretches::Sums& all = stretches.before(stretches.whole());
    bound_ = fixed_ = all.markers;
    for (std::size_t bit = 0; bit < RippleStretches::kBits; ++bit) {
      const int ahead = all.if_low(bit) - behind.if_low(bit);
      new_[bit] = {behind.if_low(bit), static_cast<int>(2 * stretch) - behind.if_low(bit)};
      old_[bit] = {ahead, static_cast<int>(2 * (stretches.whole() - stretch)) - ahead};
      bound_ += std::ranges::min(new_[bit]) + std::ranges::min(old_[bit]);
    }
    // The wave has not quite left the last flags of the stretch before.
    const std::size_t first = stretch * RippleStretches::kFlags;
    for (std::size_t flag = first - std::min<std::size_t>(first, 4); flag < first; ++flag)
      reshape(flag, wave.slots());
    for (std::size_t flag = stretches.whole() * RippleStretches::kFlags; flag < wave.flags();
         ++flag)
      add(flag, wave.shape(flag, slot_), 1);
  }

  std::size_t slot() const { return slot_; }

  /// No state at this slot is closer.
  int bound() const { return bound_; }

  /// Goes to the next slot that can push; false at the stretch's end.
  bool advance() {
    const std::size_t cell = wave_->cell(slot_);
    const std::size_t from = slot_;
    do {
      if (++slot_ == end_) return false;
    } while (!wave_->can_push(slot_));
    reshape(cell / 2, from);
    if (cell % 2 == 0) reshape(cell == 0 ? wave_->flags() - 1 : cell / 2 - 1, from);
    return true;
  }

  /// Over the laps in which this slot pushes.
  ClosestLap closest() {
    const std::size_t cell = wave_->cell(slot_);
    if (slot_ == 0 || cell % 4 != 3) return closest_of_all();
    const std::size_t bit = wave_->bit_of(cell / 2);
    int& barred = slot_ % 3 == 1 ? old_[bit][1] : new_[bit][0];
    barred += ClosestLap::kFar;
    const ClosestLap found = closest_of_all();
    barred -= ClosestLap::kFar;
    return found;
  }

 private:
  using Costs = std::array<std::array<int, 2>, RippleWave::kMaxLapBits>;

  void reshape(std::size_t flag, std::size_t from) {
    const RippleWave::Shape was = wave_->shape(flag, from);
    const RippleWave::Shape now = wave_->shape(flag, slot_);
    if (was == now) return;
    add(flag, was, -1);
    add(flag, now, 1);
  }

  void add(std::size_t flag, RippleWave::Shape shape, int sign) {
    const auto cost = [&, sensed = RippleWave::sensed(*word_, flag)](RippleWave::Shape meant) {
      const int wrong = sensed ^ meant;
      return sign * (wrong - wrong / 2);
    };
    if (shape < RippleWave::kOld) {
      fixed_ += cost(shape);
      bound_ += cost(shape);
      return;
    }
    auto& [low, high] = (shape == RippleWave::kOld ? old_ : new_)[wave_->bit_of(flag)];
    bound_ -= std::min(low, high);
    low += cost(RippleWave::kLow);
    high += cost(RippleWave::kHigh);
    bound_ += std::min(low, high);
  }

  /// A lap ends in a 0 and some 1s, the next in a 1 and as many 0s, and above that they agree. So
  /// once the length of the carry is chosen, each higher bit goes by majority.
  ClosestLap closest_of_all() const {
    const std::size_t bits = wave_->lap_bits();
    int carried = 0;
    for (std::size_t bit = 0; bit < bits; ++bit) carried += old_[bit][1] + new_[bit][0];
    ClosestLap best{fixed_ + carried, wave_->wrapped(~std::uint64_t{0})};
    ClosestLap above{fixed_};
    for (std::size_t bit = bits; bit-- > 0;) {
      const std::uint64_t one = std::uint64_t{1} << bit;
      carried -= old_[bit][1] + new_[bit][0];
      best.offer({above.distance + old_[bit][0] + new_[bit][1] + carried, above.lap | (one - 1),
                  above.tied});
      const int low = old_[bit][0] + new_[bit][0];
      const int high = old_[bit][1] + new_[bit][1];
      above = {above.distance + std::min(low, high), above.lap | (high < low ? one : 0),
               above.tied || low == high};
    }
    return best;
  }

  const RippleWave* wave_;
  const Order* word_;
  std::size_t slot_;
  std::size_t end_;
  int fixed_ = 0;
  int bound_ = 0;
  Costs old_{}, new_{};
};

}  // namespace

std::optional<Position> RippleCode::nearest(const Order& order) const {
  // Most words have one wrong comparison, far from the head, and then no other codeword is as near.
  if (const std::optional<Place> place = read(order, 1)) {
    const std::size_t head = std::min(place->slot / 3, wave_.flags() - 1);
    constexpr std::size_t kReach = 6;
    bool clean = true;
    for (std::size_t i = 0; i <= 2 * kReach && clean; ++i) {
      const std::size_t flag = (head + wave_.flags() - kReach + i) % wave_.flags();
      const std::uint64_t meant = wave_.word(*place, flag / 32) >> (flag % 32 * 2) & 3;
      clean = RippleWave::sensed(order, flag) == meant;
    }
    if (clean) return position_at(*place);
  }

  const RippleStretches stretches(wave_, order);
  std::vector<int> bounds(stretches.whole() + 1);
  for (std::size_t i = 0; i < bounds.size(); ++i) bounds[i] = stretches.bound(i);

  // The first sweep finds a near codeword, so that the others can pass over most slots.
  const auto likeliest =
      static_cast<std::size_t>(std::ranges::min_element(bounds) - bounds.begin());
  RippleSweep sweep(wave_, order, stretches, likeliest);
  int within = ClosestLap::kFar;
  int lowest = ClosestLap::kFar;
  do {
    if (sweep.bound() >= lowest) continue;
    lowest = sweep.bound();
    within = std::min(within, sweep.closest().distance);
  } while (sweep.advance());

  ClosestLap best;
  std::size_t slot = 0;
  for (std::size_t stretch = 0; stretch < bounds.size(); ++stretch) {
    if (bounds[stretch] > within) continue;
    sweep = RippleSweep(wave_, order, stretches, stretch);
    do {
      if (sweep.bound() > within) continue;
      const ClosestLap here = sweep.closest();
      if (here.distance < best.distance) slot = sweep.slot();
      best.offer(here);
      within = std::min(within, best.distance);
    } while (sweep.advance());
  }
  if (best.tied) return std::nullopt;
  return position_at({best.lap, slot});
}

std::optional<Position> RippleCode::decode_torn(const Order& order) const {
  std::optional<Place> found;
  const RippleStretches stretches(wave_, order);
  for (std::size_t stretch = 0; stretch <= stretches.whole(); ++stretch) {
    if (stretches.bound(stretch) > 1) continue;
    RippleSweep sweep(wave_, order, stretches, stretch);
    do {
      if (sweep.bound() > 1) continue;
      const ClosestLap here = sweep.closest();
      if (here.distance != 1) continue;
      // Before its push a cell is under both neighbours, and after it over both.
      const std::size_t cell = wave_.cell(sweep.slot());
      if (order.above(cell, 1) != order.above((cell + lrm_.n() - 1) % lrm_.n(), 1)) continue;
      const Place place{here.lap, sweep.slot()};
      if (!found || wave_.after(place) == *found) found = place;
    } while (sweep.advance());
  }
  if (!found) return std::nullopt;
  return position_at(*found);
}

}  // namespace lrmsim
