#include <algorithm>
#include <array>
#include <cstdint>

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

/// Moves the wave through its slots, and keeps the distance from a word to the states there as a
/// sum: a part that no lap changes, and a part for each bit of the lap and of the next lap.
class RippleSweep {
 public:
  RippleSweep(const RippleWave& wave, const Order& word) : wave_(&wave), word_(&word) {
    for (std::size_t flag = 0; flag < wave.flags(); ++flag) add(flag, wave.shape(flag, 0), 1);
  }

  std::size_t slot() const { return slot_; }

  /// No state at this slot is closer.
  int bound() const { return bound_; }

  /// Goes to the next slot that can push; false at the lap's end.
  bool advance() {
    const std::size_t cell = wave_->cell(slot_);
    const std::size_t from = slot_;
    do {
      if (++slot_ == wave_->slots()) return false;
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
    add(flag, wave_->shape(flag, from), -1);
    add(flag, wave_->shape(flag, slot_), 1);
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
  std::size_t slot_ = 0;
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

  // The first sweep finds a near codeword, so that the second can pass over most slots.
  const RippleSweep start(wave_, order);
  RippleSweep sweep = start;
  int within = ClosestLap::kFar;
  int lowest = ClosestLap::kFar;
  do {
    if (sweep.bound() >= lowest) continue;
    lowest = sweep.bound();
    within = std::min(within, sweep.closest().distance);
  } while (sweep.advance());

  ClosestLap best;
  std::size_t slot = 0;
  sweep = start;
  do {
    if (sweep.bound() > std::min(within, best.distance)) continue;
    const ClosestLap here = sweep.closest();
    if (here.distance < best.distance) slot = sweep.slot();
    best.offer(here);
  } while (sweep.advance());
  if (best.tied) return std::nullopt;
  return position_at({best.lap, slot});
}

std::optional<Position> RippleCode::decode_torn(const Order& order) const {
  std::optional<Place> found;
  RippleSweep sweep(wave_, order);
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
  if (!found) return std::nullopt;
  return position_at(*found);
}

}  // namespace lrmsim
