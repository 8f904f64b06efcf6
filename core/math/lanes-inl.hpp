// Helpers for Highway kernels. Highway compiles a kernel's file once per vector target, and this
// guard lets the header in each time.
//
// Kernels use only operations that IEEE 754 defines exactly, and never sum across lanes, so every
// target gives the same bits.
#if defined(LRMSIM_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LRMSIM_LANES_INL
#undef LRMSIM_LANES_INL
#else
#define LRMSIM_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/math/vector_ops.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

/// At most 16 lanes, the width in which random numbers are laid out.
using Floats = hn::CappedTag<float, 16>;

/// Calls body(tag, index) for whole vectors, then for short ones, then for each element that is
/// left.
template <class Body>
HWY_INLINE void for_lanes(std::size_t count, const Body& body) {
  const Floats wide;
  const std::size_t whole = count - count % hn::Lanes(wide);
#pragma GCC unroll 2
  for (std::size_t i = 0; i < whole; i += hn::Lanes(wide)) body(wide, i);
  const hn::CappedTag<float, 4> narrow;
  const std::size_t most = count - count % hn::Lanes(narrow);
  for (std::size_t i = whole; i < most; i += hn::Lanes(narrow)) body(narrow, i);
  for (std::size_t i = most; i < count; ++i) body(hn::CappedTag<float, 1>(), i);
}

/// The elements that `for_stages` takes through one stage before the next.
inline constexpr std::size_t kStrip = 64;

/// Calls each stage(tag, index, slot) in turn for each element. A stage leaves its results for the
/// next at `slot` of a Strip. One loop would do, but the processor cannot overlap the rounds of a
/// loop whose chain of steps is long.
template <class... Stages>
HWY_INLINE void for_stages(std::size_t count, const Stages&... stages) {
  const std::size_t whole = count - count % kStrip;
  for (std::size_t first = 0; first < whole; first += kStrip) {
    const auto run = [first](const auto& stage) HWY_ATTR {
#pragma GCC unroll 2
      for (std::size_t slot = 0; slot < kStrip; slot += hn::Lanes(Floats())) {
        stage(Floats(), first + slot, slot);
      }
    };
    (run(stages), ...);
  }
  const auto run_all = [&](auto d, std::size_t i) HWY_ATTR { (stages(d, i, 0), ...); };
  const hn::CappedTag<float, 4> narrow;
  const std::size_t most = count - count % hn::Lanes(narrow);
  std::size_t i = whole;
  for (; i + hn::Lanes(Floats()) <= count; i += hn::Lanes(Floats())) run_all(Floats(), i);
  for (; i < most; i += hn::Lanes(narrow)) run_all(narrow, i);
  for (; i < count; ++i) run_all(hn::CappedTag<float, 1>(), i);
}

/// Numbers that one loop leaves for another.
template <std::size_t kSize = kStrip>
class Strip {
 public:
  template <class D>
  HWY_INLINE void set(D d, std::size_t slot, hn::Vec<D> x) {
    hn::Store(x, d, &values_[slot]);
  }
  template <class D>
  HWY_INLINE hn::Vec<D> at(D d, std::size_t slot) const {
    return hn::Load(d, &values_[slot]);
  }
  float operator[](std::size_t slot) const { return values_[slot]; }

 private:
  HWY_ALIGN std::array<float, kSize> values_;
};

template <class D>
HWY_INLINE hn::Vec<D> load(D d, Factor factor, std::size_t i) {
  return factor.each == nullptr ? hn::Set(d, factor.all) : hn::LoadU(d, factor.each + i);
}

/// A bit for each lane.
template <class D>
HWY_INLINE std::uint64_t mask_bits(D d, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(d, mask, bytes.data());
  if (hn::Lanes(d) <= 8) return bytes[0];
  std::uint16_t bits = 0;  // All processors with longer vectors are little-endian.
  std::memcpy(&bits, bytes.data(), sizeof bits);
  return bits;
}

/// Like ConvertTo in fewer steps, for whole numbers from 0 to under 2^23.
template <class D>
HWY_INLINE auto to_ints(D d, hn::Vec<D> whole) {
  const hn::RebindToSigned<D> ints;
  const auto unit_spacing = hn::Set(d, 0x1p23F);
  return hn::BitCast(ints, hn::Xor(hn::Add(whole, unit_spacing), unit_spacing));
}

/// c0 + c1 x + c2 x^2 + ...
template <class D, class... Higher>
HWY_INLINE hn::Vec<D> polynomial(D d, [[maybe_unused]] hn::Vec<D> x, float c0, Higher... higher) {
  if constexpr (sizeof...(higher) == 0) {
    return hn::Set(d, c0);
  } else {
    return hn::Add(hn::Set(d, c0), hn::Mul(x, polynomial(d, x, higher...)));
  }
}

/// A Strip that gives ln (x 2^kPower) for each x > 0 that was set, to 2e-7 relative. Setting and
/// taking do half of the work each.
template <std::size_t kSize = kStrip, int kPower = 0>
class Logarithms {
 public:
  template <class D>
  HWY_INLINE void set(D d, std::size_t slot, hn::Vec<D> x) {
    const hn::RebindToSigned<D> ints;
    constexpr int kRootHalfBits = 0x3f3504f3;
    const auto bits = hn::BitCast(ints, x);
    const auto offset = hn::Sub(bits, hn::Set(ints, kRootHalfBits - kPower * (1 << 23)));
    const auto fraction = hn::And(offset, hn::Set(ints, (1 << 23) - 1));
    const auto m = hn::BitCast(d, hn::Add(fraction, hn::Set(ints, kRootHalfBits)));
    ratios_.set(d, slot, hn::Div(hn::Sub(m, hn::Set(d, 1.0F)), hn::Add(m, hn::Set(d, 1.0F))));
    const auto doublings = hn::ConvertTo(d, hn::ShiftRight<23>(offset));
    wholes_.set(d, slot, hn::Mul(doublings, hn::Set(d, 0.69314718F)));
  }

  template <class D>
  HWY_INLINE hn::Vec<D> at(D d, std::size_t slot) const {
    const auto s = ratios_.at(d, slot);
    const auto series = polynomial(d, hn::Mul(s, s), 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7);
    return hn::Add(wholes_.at(d, slot), hn::Mul(s, series));
  }

 private:
  // The logarithm is whole + 2 atanh(ratio).
  Strip<kSize> wholes_;
  Strip<kSize> ratios_;
};

/// The time to `now` from each of the times at `high` and `low`, plus 1. A time is the sum of two
/// floats, so that ages stay precise late in life.
template <class D>
HWY_INLINE hn::Vec<D> one_plus_age(D d, float now_high, float now_low, const float* high,
                                   const float* low) {
  const auto age = hn::Add(hn::Sub(hn::Set(d, now_high), hn::LoadU(d, high)),
                           hn::Sub(hn::Set(d, now_low), hn::LoadU(d, low)));
  return hn::Add(hn::Max(age, hn::Zero(d)), hn::Set(d, 1.0F));
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
