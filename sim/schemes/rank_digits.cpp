#include "sim/schemes/rank_digits.hpp"

#include <algorithm>
#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/schemes/rank_digits.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

/// The digits of `states` and of `volts`, in one loop for speed.
void count_lower(std::span<const float> states, const float* volts, const float* reaches,
                 std::size_t widest, float* written, float* read) {
  const auto count = [=](auto d, std::size_t i, std::size_t most) HWY_ATTR {
    const hn::RebindToSigned<decltype(d)> ints;
    const auto state = hn::LoadU(d, &states[i]);
    const auto volt = hn::LoadU(d, volts + i);
    auto left = hn::ConvertTo(ints, hn::LoadU(d, reaches + i));
    auto lower_states = hn::Zero(ints);
    auto lower_volts = hn::Zero(ints);
    for (std::size_t other = i + 1; other <= i + most; ++other) {
      const auto within = hn::VecFromMask(ints, hn::Gt(left, hn::Zero(ints)));  // -1 if so.
      left = hn::Add(left, within);
      const auto lower = [&](const float* values, auto own) HWY_ATTR {
        const auto is = hn::VecFromMask(d, hn::Lt(hn::LoadU(d, values + other), own));
        return hn::And(within, hn::BitCast(ints, is));
      };
      lower_states = hn::Sub(lower_states, lower(states.data(), state));
      lower_volts = hn::Sub(lower_volts, lower(volts, volt));
    }
    hn::StoreU(hn::ConvertTo(d, lower_states), d, written + i);
    hn::StoreU(hn::ConvertTo(d, lower_volts), d, read + i);
  };
  // The last cells go one by one, so that no load passes the end.
  const std::size_t inner = states.size() - widest;
  for_lanes(inner, [&](auto d, std::size_t i) HWY_ATTR { count(d, i, widest); });
  for (std::size_t i = inner; i < states.size(); ++i) {
    count(hn::CappedTag<float, 1>(), i, static_cast<std::size_t>(reaches[i]));
  }
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

RankDigits::RankDigits(std::span<const std::size_t> reaches)
    : part_cells_(reaches.size()),
      widest_(std::ranges::max(reaches)),
      reaches_(std::max<std::size_t>(2 * kChunk / part_cells_, 1) * part_cells_) {
  for (std::size_t i = 0; i < reaches_.size(); ++i) {
    reaches_[i] = static_cast<float>(reaches[i % part_cells_]);
  }
}

HWY_EXPORT(count_lower);
void RankDigits::compare(std::span<const float> states, std::span<const float> volts,
                         std::vector<WordError>& errors) const {
  const std::size_t width = std::min(reaches_.size(), states.size());
  FloatArray written(width);
  FloatArray read(width);
  std::vector<std::uint64_t> differ((width + 63) / 64);
  for (std::size_t first = 0; first < states.size(); first += width) {
    const std::size_t count = std::min(width, states.size() - first);
    HWY_DYNAMIC_DISPATCH(count_lower)
    (states.subspan(first, count), &volts[first], reaches_.data(), widest_, written.data(),
     read.data());
    compare_unequal({written.data(), count}, read.data(), differ);
    std::size_t part_end = 0;
    for (std::size_t word = 0; word < differ.size(); ++word) {
      for (std::uint64_t bits = differ[word]; bits != 0; bits &= bits - 1) {
        const std::size_t i = 64 * word + static_cast<std::size_t>(std::countr_zero(bits));
        if (first + i >= part_end) {
          errors.push_back({(first + i) / part_cells_, 0, 0});
          part_end = (errors.back().word + 1) * part_cells_;
        }
        errors.back().bits += gray_distance(static_cast<std::uint32_t>(written[i]),
                                            static_cast<std::uint32_t>(read[i]));
        ++errors.back().cells;
      }
    }
  }
}

}  // namespace lrmsim
#endif
