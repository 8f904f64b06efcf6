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

template <class D>
HWY_INLINE hn::Vec<D> load(D d, Factor factor, std::size_t i) {
  return factor.each == nullptr ? hn::Set(d, factor.all) : hn::LoadU(d, factor.each + i);
}

/// A bit for each lane.
template <class D>
HWY_INLINE std::uint64_t mask_bits(D d, hn::Mask<D> mask) {
  std::array<std::uint8_t, 8> bytes{};
  hn::StoreMaskBits(d, mask, bytes.data());
  return bytes[0] | std::uint64_t{bytes[1]} << 8;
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

/// The first half of a logarithm: ln (x 2^kPower) = whole + 2 atanh(ratio), for x > 0.
template <int kPower, class D>
HWY_INLINE void split_logarithm(D d, hn::Vec<D> x, hn::Vec<D>& whole, hn::Vec<D>& ratio) {
  const hn::RebindToSigned<D> ints;
  constexpr int kRootHalfBits = 0x3f3504f3;
  const auto bits = hn::BitCast(ints, x);
  const auto offset = hn::Sub(bits, hn::Set(ints, kRootHalfBits - kPower * (1 << 23)));
  const auto fraction = hn::And(offset, hn::Set(ints, (1 << 23) - 1));
  const auto m = hn::BitCast(d, hn::Add(fraction, hn::Set(ints, kRootHalfBits)));
  ratio = hn::Div(hn::Sub(m, hn::Set(d, 1.0F)), hn::Add(m, hn::Set(d, 1.0F)));
  whole = hn::Mul(hn::ConvertTo(d, hn::ShiftRight<23>(offset)), hn::Set(d, 0.69314718F));
}

template <class D>
HWY_INLINE hn::Vec<D> join_logarithm(D d, hn::Vec<D> whole, hn::Vec<D> ratio) {
  const auto series = polynomial(d, hn::Mul(ratio, ratio), 2.0F, 2.0F / 3, 2.0F / 5, 2.0F / 7);
  return hn::Add(whole, hn::Mul(ratio, series));
}

/// ln (x 2^kPower) for x > 0, to 2e-7 relative.
template <int kPower = 0, class D>
HWY_INLINE hn::Vec<D> logarithm(D d, hn::Vec<D> x) {
  auto whole = x;
  auto ratio = x;
  split_logarithm<kPower>(d, x, whole, ratio);
  return join_logarithm(d, whole, ratio);
}

/// The logarithms of up to kMost numbers. One loop that sets them and another that takes them are
/// quicker than both in one, whose chain of steps is too long for its rounds to overlap.
template <std::size_t kMost, int kPower = 0>
class Logarithms {
 public:
  template <class D>
  HWY_INLINE void set(D d, std::size_t i, hn::Vec<D> x) {
    auto whole = x;
    auto ratio = x;
    split_logarithm<kPower>(d, x, whole, ratio);
    hn::Store(whole, d, &wholes_[i]);
    hn::Store(ratio, d, &ratios_[i]);
  }

  template <class D>
  HWY_INLINE hn::Vec<D> at(D d, std::size_t i) const {
    return join_logarithm(d, hn::Load(d, &wholes_[i]), hn::Load(d, &ratios_[i]));
  }

 private:
  HWY_ALIGN std::array<float, kMost> wholes_;
  HWY_ALIGN std::array<float, kMost> ratios_;
};

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
