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
constexpr std::size_t kRow = kGroupSize / 4;

#if HWY_TARGET == HWY_SCALAR

template <std::size_t kGroups>
HWY_INLINE void philox(Stream stream, std::uint64_t block, std::uint32_t* out) {
  for (std::size_t group = 0; group < kGroups; ++group) {
    const auto words = stream.block(block + group * kRow);
    for (std::size_t w = 0; w < words.size(); ++w) out[group * kGroupSize + w * kRow] = words[w];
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
  for (; done + kGroups * kGroupSize <= count; done += kGroups * kGroupSize) {
    for (std::size_t i = 0; i < kRow; i += lanes) {
      philox<kGroups>(stream, (first + done) / 4 + i, words + done + i);
    }
  }
  for (std::size_t i = 0; done < count && i < kRow; i += lanes) {
    philox<1>(stream, (first + done) / 4 + i, words + done + i);
  }
}

/// Redraws the values whose word is too small to resolve the tail.
HWY_NOINLINE void extend_tail(Stream stream, std::uint64_t index, const std::uint32_t* words,
                              float* values) {
  constexpr std::uint64_t kSpareBlocks = std::uint64_t{1} << 63;
  for (std::size_t i = 0; i < kRow; ++i) {
    if (words[i] >> 16 != 0) continue;
    const auto more = stream.block(kSpareBlocks + index + i);
    values[i] = static_cast<float>(exponential_tail(more[0] | std::uint64_t{more[1]} << 32));
  }
}

/// Exponentials from the upper 31 bits of the words, for the rows that start every `stride`.
HWY_INLINE void exponentials(Stream stream, std::uint64_t first, const std::uint32_t* words,
                             std::span<float> out, std::size_t stride) {
  const Floats d;
  auto least = hn::Set(Ints(), 1 << 15);
  for (std::size_t row = 0; row < out.size(); row += stride) {
    for (std::size_t i = row; i < row + kRow; i += hn::Lanes(d)) {
      const auto bits = hn::BitCast(Ints(), hn::ShiftRight<1>(hn::LoadU(Words(), words + i)));
      const auto middle = hn::Add(hn::ConvertTo(d, bits), hn::Set(d, 0.5F));
      hn::StoreU(hn::Abs(logarithm<-31>(d, middle)), d, &out[i]);
      least = hn::Min(least, bits);
    }
  }
  if (HWY_LIKELY(hn::AllFalse(Ints(), hn::Lt(least, hn::Set(Ints(), 1 << 15))))) return;
  for (std::size_t row = 0; row < out.size(); row += stride) {
    extend_tail(stream, first + row, words + row, &out[row]);
  }
}

HWY_INLINE hn::Vec<Floats> sign_from_low_bit(hn::Vec<Floats> value, hn::Vec<Words> words) {
  return hn::Xor(value, hn::BitCast(Floats(), hn::ShiftLeft<31>(words)));
}

/// Box and Muller's method. The angle covers a quarter of the circle, and two bits mirror it.
/// `out` holds the exponential on entry.
HWY_INLINE void normal_pair(const std::uint32_t* words, float* out) {
  const Floats d;
  const auto energy = hn::LoadU(d, out);
  const auto turn = hn::LoadU(Words(), words + kRow);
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

}  // namespace

void generate(Stream stream, Distribution distribution, std::uint64_t first_group,
              std::span<float> out) {
  const Floats d;
  const std::size_t lanes = hn::Lanes(d);
  HWY_ALIGN std::array<std::uint32_t, 8 * kGroupSize> words;
  for (std::size_t done = 0; done < out.size(); done += words.size()) {
    const std::size_t count = std::min(words.size(), out.size() - done);
    const std::uint64_t first = first_group * kGroupSize + done;
    float* const values = &out[done];
    random_words(stream, first, count, words.data());
    if (distribution == Distribution::kNormal) {
      exponentials(stream, first, words.data(), {values, count}, 2 * kRow);
      for (std::size_t row = 0; row < count; row += 2 * kRow) {
        for (std::size_t i = row; i < row + kRow; i += lanes) {
          normal_pair(&words[i], values + i);
        }
      }
    } else if (distribution == Distribution::kLaplace) {
      exponentials(stream, first, words.data(), {values, count}, kRow);
      for (std::size_t i = 0; i < count; i += lanes) {
        const auto size = hn::LoadU(d, values + i);
        hn::StoreU(sign_from_low_bit(size, hn::LoadU(Words(), &words[i])), d, values + i);
      }
    } else {
      for (std::size_t i = 0; i < count; i += lanes) {
        const auto bits = hn::BitCast(Ints(), hn::ShiftRight<8>(hn::LoadU(Words(), &words[i])));
        hn::StoreU(hn::Mul(hn::ConvertTo(d, bits), hn::Set(d, 0x1p-24F)), d, values + i);
      }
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
