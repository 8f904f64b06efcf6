#include "core/code/ripple_wave.hpp"

#include <algorithm>
#include <bit>

namespace lrmsim {

RippleWave::RippleWave(std::size_t n)
    : flags_(n / 2), lap_bits_(std::min(kMaxLapBits, (n / 4 - 1) / 3)) {
  for (std::size_t bit = 0; bit < 64; bit += lap_bits_) copies_ |= std::uint64_t{1} << bit;
}

std::size_t RippleWave::high_data(std::uint64_t lap, std::size_t count) const {
  const std::uint64_t rest = lap & ~(~std::uint64_t{0} << (count % lap_bits_));
  return count / lap_bits_ * static_cast<std::size_t>(std::popcount(lap)) +
         static_cast<std::size_t>(std::popcount(rest));
}

bool RippleWave::pushes(Place place) const {
  if (!can_push(place.slot)) return false;
  if (place.slot == 0 || place.slot % 3 == 2) return true;
  const std::size_t flag = cell(place.slot) / 2;
  if (place.slot % 3 == 1) return (place.lap >> bit_of(flag) & 1) == 0;
  return flag % 2 == 0 || ((place.lap + 1) >> bit_of(flag) & 1) != 0;
}

RippleWave::Place RippleWave::after(Place place) const {
  // A post or a marker comes within six slots.
  do {
    if (++place.slot == slots()) return {wrapped(place.lap + 1), 0};
  } while (!pushes(place));
  return place;
}

std::size_t RippleWave::lifted(std::size_t slot) const {
  return std::min(flags_ - 1, (slot + 1) / 3);
}

std::size_t RippleWave::step(Place place) const {
  if (place.slot == 0) return 0;
  const std::size_t passed = lifted(place.slot) / 2;
  const std::size_t behind = raised(place.slot);
  return 1 + passed - high_data(place.lap, passed) + std::min(flags_, place.slot / 3) +
         (behind + 1) / 2 + high_data(wrapped(place.lap + 1), behind / 2);
}

std::uint64_t RippleWave::resting(std::uint64_t lap, std::size_t index) const {
  // Spreads 16 bits of the lap, one to each four cells.
  std::uint64_t data = (lap * copies_) >> (16 * index % lap_bits_) & 0xffff;
  data = (data | data << 24) & 0x000000ff000000ff;
  data = (data | data << 12) & 0x000f000f000f000f;
  data = (data | data << 6) & 0x0303030303030303;
  data = (data | data << 3) & 0x1111111111111111;
  return 0x6666666666666666 ^ (data * 0xc);
}

std::uint64_t RippleWave::word(Place place, std::size_t index) const {
  const std::size_t first = 32 * index;
  const auto before = [&](std::size_t flag) {
    if (flag >= first + 32) return ~std::uint64_t{0};
    return flag <= first ? 0 : ~(~std::uint64_t{0} << (2 * (flag - first)));
  };
  const std::size_t behind = raised(place.slot);
  const std::size_t ahead = lifted(place.slot);
  std::uint64_t bits = (resting(wrapped(place.lap + 1), index) & before(behind)) |
                       (resting(place.lap, index) & ~before(ahead) & before(flags_ - 1));
  const auto put = [&](std::size_t flag) {
    if (flag / 32 == index) bits |= std::uint64_t{shape(flag, place.slot)} << (flag % 32 * 2);
  };
  for (std::size_t flag = behind; flag < ahead; ++flag) put(flag);
  put(flags_ - 1);
  return bits;
}

}  // namespace lrmsim
