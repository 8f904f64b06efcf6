#include "core/random/generate.hpp"

#include <array>

#include "core/math/portable.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/random/generate.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {
namespace {

using Words = hn::RebindToUnsigned<Floats>;
using Ints = hn::RebindToSigned<Floats>;
constexpr std::size_t kRow = 16;
constexpr std::size_t kWordGroup = 4 * kRow;

#if HWY_TARGET == HWY_SCALAR

template <std::size_t kGroups>
HWY_INLINE void philox(Stream stream, std::uint64_t block, std::uint32_t* out) {
  for (std::size_t group = 0; group < kGroups; ++group) {
    const auto words = stream.block(block + group * kRow);
    for (std::size_t w = 0; w < words.size(); ++w) out[group * kWordGroup + w * kRow] = words[w];
  }
}

#else

/// One vector of consecutive blocks from each of several groups, whose rounds overlap in time. Each
/// 32-bit word sits in the low half of a 64-bit lane, where the processor multiplies it in full; so
/// even and odd blocks take a vector each.
template <std::size_t kGroups>
HWY_INLINE void philox(Stream stream, std::uint64_t block, std::uint32_t* out) {
  const Words words;
  const hn::Repartition<std::uint64_t, Words> pairs;
  using Pairs = hn::Vec<decltype(pairs)>;
  const auto times = [&](Pairs x, std::uint32_t factor) HWY_ATTR {
    return hn::MulEven(hn::BitCast(words, x), hn::Set(words, factor));
  };
  const auto evens = hn::Add(hn::Set(pairs, block), hn::ShiftLeft<1>(hn::Iota(pairs, 0)));
  // Without the braces, std::array's constructor would call NEON's, which GCC refuses to inline.
  std::array<std::array<Pairs, 4>, 2 * kGroups> states{};
#pragma GCC unroll 8
  for (std::size_t i = 0; i < states.size(); ++i) {
    const Pairs index = hn::Add(evens, hn::Set(pairs, i / 2 * kRow + i % 2));
    states[i] = {index, hn::ShiftRight<32>(index), hn::Set(pairs, stream.trial),
                 hn::Set(pairs, stream.trial >> 32)};
  }
  Pairs key0 = hn::Set(pairs, stream.key);
  Pairs key1 = hn::Set(pairs, stream.key >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 8
    for (std::size_t i = 0; i < states.size(); ++i) {
      std::array<Pairs, 4>& x = states[i];
      const Pairs p0 = times(x[0], 0xD2511F53);
      const Pairs p2 = times(x[2], 0xCD9E8D57);
      // GCC cannot compile Highway's Xor3 without optimisation; with it, it merges these.
      x[0] = hn::Xor(hn::ShiftRight<32>(p2), hn::Xor(x[1], key0));
      x[2] = hn::Xor(hn::ShiftRight<32>(p0), hn::Xor(x[3], key1));
      x[1] = p2;
      x[3] = p0;
    }
    key0 = hn::Add(key0, hn::Set(pairs, 0x9E3779B9));
    key1 = hn::Add(key1, hn::Set(pairs, 0xBB67AE85));
  }
#pragma GCC unroll 16
  for (std::size_t row = 0; row < 4 * kGroups; ++row) {
    const auto even = hn::BitCast(words, states[row / 4 * 2][row % 4]);
    const auto odd = hn::BitCast(words, hn::ShiftLeft<32>(states[row / 4 * 2 + 1][row % 4]));
    hn::StoreU(hn::OddEven(odd, even), words, out + row * kRow);
  }
}

#endif

/// The words that feed `count` numbers from `first` on, both whole groups.
HWY_NOINLINE void random_words(Stream stream, std::uint64_t first, std::size_t count,
                               std::uint32_t* words) {
  const std::size_t lanes = hn::Lanes(Floats());
  // As many groups as the registers hold.
  constexpr std::size_t kGroups = HWY_TARGET <= HWY_AVX3 ? 2 : 1;
  std::size_t done = 0;
  for (; done + kGroups * kWordGroup <= count; done += kGroups * kWordGroup) {
    for (std::size_t i = 0; i < kRow; i += lanes) {
      philox<kGroups>(stream, (first + done) / 4 + i, words + done + i);
    }
  }
  for (std::size_t i = 0; done < count && i < kRow; i += lanes) {
    philox<1>(stream, (first + done) / 4 + i, words + done + i);
  }
}

/// A word's point of the lattice. The lowest bits of the two are signs, and so must be unrelated.
HWY_INLINE hn::Vec<Words> partner(hn::Vec<Words> words) {
  const auto second_bit = hn::And(hn::ShiftRight<1>(words), hn::Set(Words(), 1));
  return hn::Xor(hn::Mul(words, hn::Set(Words(), kLatticeStep)), second_bit);
}

/// From the upper 31 bits of the words.
HWY_INLINE hn::Vec<Floats> exponential(hn::Vec<Words> words) {
  const Floats d;
  const auto bits = hn::BitCast(Ints(), hn::ShiftRight<1>(words));
  return hn::Abs(logarithm<-31>(d, hn::Add(hn::ConvertTo(d, bits), hn::Set(d, 0.5F))));
}

HWY_INLINE hn::Vec<Floats> uniform(hn::Vec<Words> words) {
  const auto bits = hn::BitCast(Ints(), hn::ShiftRight<8>(words));
  return hn::Mul(hn::ConvertTo(Floats(), bits), hn::Set(Floats(), 0x1p-24F));
}

HWY_INLINE hn::Vec<Floats> sign_from_low_bit(hn::Vec<Floats> value, hn::Vec<Words> words) {
  return hn::Xor(value, hn::BitCast(Floats(), hn::ShiftLeft<31>(words)));
}

/// Box and Muller's method. The angle covers a quarter of the circle, and two bits mirror it.
HWY_INLINE void normal_pair(hn::Vec<Floats> energy, hn::Vec<Words> turn, float* out) {
  const Floats d;
  const auto radius = sign_from_low_bit(hn::Sqrt(hn::Add(energy, energy)), turn);
  const auto angle =
      hn::Mul(hn::ConvertTo(d, hn::BitCast(Ints(), turn)), hn::Set(d, 0.78539816F * 0x1p-31F));
  const auto square = hn::Mul(angle, angle);
  const auto sine =
      hn::Mul(angle, polynomial(d, square, 1.0F, -1.0F / 6, 1.0F / 120, -1.0F / 5040));
  const auto cosine = polynomial(d, square, 1.0F, -0.5F, 1.0F / 24, -1.0F / 720, 1.0F / 40320);
  const auto swap = hn::RebindMask(d, hn::TestBit(turn, hn::Set(Words(), 2)));
  hn::StoreU(hn::Mul(radius, hn::IfThenElse(swap, sine, cosine)), d, out);
  hn::StoreU(hn::Mul(radius, hn::IfThenElse(swap, cosine, sine)), d, out + kRow);
}

/// Draws one pair again, if a word of it is too small to resolve the tail. `index` is the place of
/// its first number.
HWY_NOINLINE void extend_tail(Stream stream, Distribution distribution, std::uint64_t index,
                              std::uint32_t word, float* pair) {
  constexpr std::uint64_t kSpareBlocks = std::uint64_t{1} << 63;
  const auto is_far = [](std::uint32_t bits) { return bits >> 16 == 0; };
  const std::uint32_t other = hn::GetLane(partner(hn::Set(Words(), word)));
  if (!is_far(word) && !(distribution == Distribution::kLaplace && is_far(other))) return;
  const auto more = stream.block(kSpareBlocks + index);
  const auto tail = [](const std::array<std::uint32_t, 4>& bits) {
    return static_cast<float>(exponential_tail(bits[0] | std::uint64_t{bits[1]} << 32));
  };
  if (distribution == Distribution::kNormal) {
    HWY_ALIGN std::array<float, 2 * kRow> rows;
    normal_pair(hn::Set(Floats(), tail(more)), hn::Set(Words(), more[2]), rows.data());
    pair[0] = rows[0];
    pair[kRow] = rows[kRow];
    return;
  }
  const auto with_sign = [](float size, std::uint32_t bits) {
    return bits % 2 == 1 ? -size : size;
  };
  const std::size_t far = is_far(word) ? 0 : kRow;
  pair[far] = with_sign(tail(more), more[3]);
  if (!is_far(more[2])) {
    pair[kRow - far] = with_sign(hn::GetLane(exponential(hn::Set(Words(), more[2]))), more[2]);
  } else if (far == 0) {  // Both are far only by this way, or that would happen twice too often.
    pair[kRow] = with_sign(tail(stream.block(kSpareBlocks + index + kRow)), more[2]);
  }
}

/// Calls body(words, partners, out) for `count` words, and returns whether any may be in the tail.
template <class Body>
HWY_INLINE bool for_pairs(const std::uint32_t* words, std::size_t count, float* out,
                          const Body& body) {
  auto least = hn::Set(Words(), 1 << 16);
  for (std::size_t row = 0; row < count; row += kRow) {
    for (std::size_t i = 0; i < kRow; i += hn::Lanes(Words())) {
      const auto first = hn::LoadU(Words(), words + row + i);
      const auto second = partner(first);
      least = hn::Min(least, hn::Min(first, second));
      body(first, second, out + 2 * row + i);
    }
  }
  return !hn::AllTrue(Words(), hn::Eq(least, hn::Set(Words(), 1 << 16)));
}

/// Makes `2 * count` numbers, of which the first has the place `first`.
HWY_INLINE void make_pairs(Stream stream, Distribution distribution, std::uint64_t first,
                           const std::uint32_t* words, std::size_t count, float* out) {
  using Row = hn::Vec<Words>;
  const Floats d;
  bool any_far = false;
  if (distribution == Distribution::kNormal) {
    // In two passes, since one is too long a chain for the processor to overlap.
    any_far = for_pairs(words, count, out, [=](Row a, Row /*b*/, float* pair) HWY_ATTR {
      hn::StoreU(exponential(a), d, pair);
    });
    for_pairs(words, count, out, [=](Row /*a*/, Row b, float* pair) HWY_ATTR {
      normal_pair(hn::LoadU(d, pair), b, pair);
    });
  } else if (distribution == Distribution::kLaplace) {
    any_far = for_pairs(words, count, out, [=](Row a, Row b, float* pair) HWY_ATTR {
      hn::StoreU(sign_from_low_bit(exponential(a), a), d, pair);
      hn::StoreU(sign_from_low_bit(exponential(b), b), d, pair + kRow);
    });
  } else {
    for_pairs(words, count, out, [=](Row a, Row b, float* pair) HWY_ATTR {
      hn::StoreU(uniform(a), d, pair);
      hn::StoreU(uniform(b), d, pair + kRow);
    });
  }
  for (std::size_t i = 0; any_far && i < count; ++i) {
    const std::size_t place = i + i / kRow * kRow;
    extend_tail(stream, distribution, first + place, words[i], out + place);
  }
}

}  // namespace

void generate(Stream stream, Distribution distribution, std::uint64_t first_group,
              std::span<float> out) {
  HWY_ALIGN std::array<std::uint32_t, 2 * kGroupSize> words;
  const std::size_t per_word = distribution == Distribution::kUniform ? 1 : 2;
  for (std::size_t done = 0; done < out.size(); done += per_word * words.size()) {
    const std::size_t count = std::min(words.size(), (out.size() - done) / per_word);
    const std::uint64_t first = first_group * kGroupSize + done;
    random_words(stream, first / per_word, count, words.data());
    if (per_word == 2) make_pairs(stream, distribution, first, words.data(), count, &out[done]);
    for (std::size_t i = 0; per_word == 1 && i < count; i += hn::Lanes(Floats())) {
      hn::StoreU(uniform(hn::LoadU(Words(), &words[i])), Floats(), &out[done + i]);
    }
  }
}

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(generate);
void generate(Stream stream, Distribution distribution, std::uint64_t first_group,
              std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(generate)(stream, distribution, first_group, out);
}

double exponential_tail(std::uint64_t bits) {
  return kTailStart - portable::log((static_cast<double>(bits) + 0.5) * 0x1p-64);
}

}  // namespace lrmsim
#endif
