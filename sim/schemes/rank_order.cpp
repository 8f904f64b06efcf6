#include "sim/schemes/rank_order.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "models/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/schemes/rank_order.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

/// For each byte, the places of its ones. Highway's Compress has such a table, but GCC copies that
/// at every use.
constexpr auto kOnes = [] {
  std::array<std::array<std::uint8_t, 8>, 256> places{};
  for (std::size_t byte = 0; byte < places.size(); ++byte) {
    for (std::size_t rest = byte, i = 0; rest != 0; rest &= rest - 1) {
      places[byte][i++] = static_cast<std::uint8_t>(std::countr_zero(rest));
    }
  }
  return places;
}();

/// Lists the cells that have `state`, and returns how many. It may write a vector past those.
std::size_t list_cells(std::span<const float> states, float state, std::uint32_t* cells) {
  const hn::CappedTag<float, 8> d;
  const hn::RebindToUnsigned<decltype(d)> whole;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
  const auto step = hn::Set(whole, static_cast<std::uint32_t>(hn::Lanes(d)));
  auto first = hn::Zero(whole);
  std::size_t count = 0;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= states.size(); i += hn::Lanes(d)) {
    const auto found = hn::Eq(hn::LoadU(d, &states[i]), hn::Set(d, state));
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(d, found, bits.data());
    const auto places = hn::PromoteTo(whole, hn::LoadU(bytes, kOnes[bits[0]].data()));
    hn::StoreU(hn::Add(first, places), whole, cells + count);
    count += hn::CountTrue(d, found);
    first = hn::Add(first, step);
  }
  for (; i < states.size(); ++i) {
    cells[count] = static_cast<std::uint32_t>(i);
    count += states[i] == state ? 1 : 0;
  }
  return count;
}

void highest_in_ranges(std::span<const std::uint32_t> cells, const Rivals* rivals,
                       std::size_t widest, const float* values, float* out) {
  const hn::CappedTag<float, 8> d;
  const auto none = hn::Set(d, Block::kInhibit);
  const auto some = [&](const float* from, std::size_t count) HWY_ATTR {
    return hn::IfThenElse(hn::FirstN(d, count), hn::LoadU(d, from), none);
  };
  const auto for_ranges = [&](const auto& tops) HWY_ATTR {
    for (const std::uint32_t cell : cells) {
      const Rivals range = rivals[cell];
      *out++ = hn::GetLane(hn::MaxOfLanes(d, tops(values + range.first, range.end - range.first)));
    }
  };
  // Short ranges differ in length at random, so a loop over them would be mispredicted.
  if (widest <= hn::Lanes(d)) return for_ranges(some);
  if (widest <= 2 * hn::Lanes(d)) {
    return for_ranges([&](const float* from, std::size_t count) HWY_ATTR {
      const std::size_t last = std::max(count, hn::Lanes(d)) - hn::Lanes(d);
      return hn::Max(some(from, count), some(from + last, count));
    });
  }
  Rivals known;
  float top = Block::kInhibit;
  for (const std::uint32_t cell : cells) {
    const Rivals range = rivals[cell];
    if (range != known) {  // The cells of a shared rank have the same rivals.
      known = range;
      auto tops = none;
      for (std::size_t i = range.first; i < range.end; i += hn::Lanes(d)) {
        tops = hn::Max(tops, some(values + i, std::min(range.end - i, hn::Lanes(d))));
      }
      top = hn::GetLane(hn::MaxOfLanes(d, tops));
    }
    *out++ = top;
  }
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

std::vector<Rivals> repeat_rivals(std::span<const Rivals> part, std::size_t cells) {
  std::vector<Rivals> all(cells);
  for (std::uint32_t cell = 0; cell < cells;) {
    const std::uint32_t first = cell;
    for (const Rivals range : part) all[cell++] = {first + range.first, first + range.end};
  }
  return all;
}

HWY_EXPORT(list_cells);
RankOrder::RankOrder(const Rivals* rivals, std::size_t widest, std::span<const float> states)
    : rivals_(rivals),
      widest_(widest),
      starts_(static_cast<std::size_t>(highest(states)) + 2),
      cells_(states.size() + kPadding) {
  for (std::size_t state = 0; state + 1 < starts_.size(); ++state) {
    const std::size_t count = HWY_DYNAMIC_DISPATCH(list_cells)(states, static_cast<float>(state),
                                                               &cells_[starts_[state]]);
    starts_[state + 1] = starts_[state] + count;
  }
}

HWY_EXPORT(highest_in_ranges);
void RankOrder::highest_rivals(std::size_t state, const float* values, float* out) const {
  HWY_DYNAMIC_DISPATCH(highest_in_ranges)(cells(state), rivals_, widest_, values, out);
}

FloatArray RankOrder::chains_above() const {
  FloatArray above(starts_.back() + kPadding, -1);
  FloatArray most(starts_.back());
  for (std::size_t state = states(); state-- > 0;) {
    highest_rivals(state, above.data(), most.data());
    const float* rival = most.data();
    for (const std::uint32_t cell : cells(state)) above[cell] = std::max(*rival++ + 1, 0.0F);
  }
  return above;
}

}  // namespace lrmsim
#endif
