#pragma once

#include <cstddef>
#include <cstdint>

#include "core/code/order.hpp"

namespace lrmsim {

/// The schedule of the ripple code; docs/ripple.md has the definition. Post i is cell 2i, and flag
/// i is cell 2i + 1.
///
/// Every lap passes the same slots. Slot 0 pushes the last flag. Slot 3i + 1 lifts flag i if it is
/// low, slot 3i + 2 pushes post i, and slot 3i + 3 raises flag i - 3 if the next lap has it high.
class RippleWave {
 public:
  static constexpr std::size_t kMaxLapBits = 48;

  /// A state: the wave stands before a slot that pushes in this lap.
  struct Place {
    std::uint64_t lap = 0;
    std::size_t slot = 0;

    bool operator==(const Place&) const = default;
  };

  /// How a flag stands to its posts. The first four are its two comparisons, the left one in bit 0.
  /// The last two are low or high, as this lap or the next has it.
  enum Shape : std::uint8_t { kSeam, kLow, kHigh, kHead, kOld, kNew };

  explicit RippleWave(std::size_t n);

  std::size_t flags() const { return flags_; }
  std::size_t lap_bits() const { return lap_bits_; }
  std::size_t slots() const { return 3 * flags_ + 7; }

  /// Any number, brought into the range of laps.
  std::uint64_t wrapped(std::uint64_t lap) const { return lap & ~(~std::uint64_t{0} << lap_bits_); }

  /// Which bit of the lap an odd flag holds.
  std::size_t bit_of(std::size_t flag) const { return flag / 2 % lap_bits_; }

  /// How many of the first `count` odd flags are high in a lap. The last flag must not be counted.
  std::size_t high_data(std::uint64_t lap, std::size_t count) const;

  Shape shape(std::size_t flag, std::size_t slot) const {
    if (flag + 1 == flags_) {
      if (slot == 0 || slot >= 3 * flags_) return kLow;
      return slot <= 2 ? kHigh : kSeam;
    }
    const bool marker = flag % 2 == 0;
    if (slot <= 3 * flag + 1) return marker ? kHigh : kOld;
    if (slot == 3 * flag + 2) return kHigh;
    if (slot <= 3 * flag + 5) return kHead;
    if (slot <= 3 * flag + 12) return kLow;
    return marker ? kHigh : kNew;
  }

  /// The comparisons of a flag, as one of the first four shapes.
  static Shape sensed(const Order& order, std::size_t flag) {
    return static_cast<Shape>(order.row(1)[flag / 32] >> (flag % 32 * 2) & 3);
  }

  /// Whether the slot pushes in any lap.
  bool can_push(std::size_t slot) const {
    if (slot % 3 == 0) return slot == 0 || slot >= 12;
    return slot % 3 == 1 ? slot / 3 % 2 == 1 && slot / 3 + 1 < flags_ : slot / 3 < flags_;
  }
  bool pushes(Place place) const;

  /// The cell of a slot that can push.
  std::size_t cell(std::size_t slot) const {
    if (slot == 0) return 2 * flags_ - 1;
    if (slot % 3 == 0) return 2 * (slot / 3 - 4) + 1;
    return 2 * (slot / 3) + (slot % 3 == 1 ? 1 : 0);
  }

  Place after(Place place) const;

  /// The lap's pushes before the slot, which may be `slots()`.
  std::size_t step(Place place) const;

  /// Bits 64 index to 64 index + 63 of the state's comparisons.
  std::uint64_t word(Place place, std::size_t index) const;

 private:
  /// A word of the lap's anchor, were the ring without end.
  std::uint64_t resting(std::uint64_t lap, std::size_t index) const;

  /// How many flags have had their slot to be lifted, and to be raised.
  std::size_t lifted(std::size_t slot) const;
  static std::size_t raised(std::size_t slot) { return slot > 12 ? (slot - 10) / 3 : 0; }

  std::size_t flags_;
  std::size_t lap_bits_;
  std::uint64_t copies_ = 0;  ///< Times a lap, this fills a word with copies of it.
};

}  // namespace lrmsim
