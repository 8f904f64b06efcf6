#include "core/random/generate.hpp"

#include <array>
#include <cmath>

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
using Row = hn::Vec<Words>;
constexpr std::size_t kRow = 16;
/// The words that are made and shaped at a time.
constexpr std::size_t kBatch = 2 * kGroupSize;

/// The upper half of each product.
HWY_INLINE Row multiply_high(Row words, Row factor) {
#if HWY_TARGET == HWY_SCALAR
  const std::uint64_t product = std::uint64_t{hn::GetLane(words)} * hn::GetLane(factor);
  return hn::Set(Words(), static_cast<std::uint32_t>(product >> 32));
#else
  const auto odd = [](auto both) HWY_ATTR {
    const hn::Repartition<std::uint64_t, Words> pairs;
    return hn::BitCast(Words(), hn::ShiftRight<32>(hn::BitCast(pairs, both)));
  };
  return hn::OddEven(hn::BitCast(Words(), hn::MulEven(odd(words), factor)),
                     odd(hn::MulEven(words, factor)));
#endif
}

/// Several vectors of blocks, from `start` + `offset` on, whose rounds overlap in time. `out` is
/// for the words from block `start` on.
template <std::size_t kVectors>
HWY_INLINE void philox(Stream stream, std::uint64_t start, std::size_t offset, std::uint32_t* out) {
  const Words d;
  const auto all = [&](std::uint64_t word)
                       HWY_ATTR { return hn::Set(d, static_cast<std::uint32_t>(word)); };
  // Without the braces, std::array's constructor would call NEON's, which GCC refuses to inline.
  std::array<std::array<Row, 4>, kVectors> states{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kVectors; ++i) {
    const std::uint64_t block = start + offset + i * hn::Lanes(d);
    states[i] = {hn::Add(all(block), hn::Iota(d, 0)), all(block >> 32), all(stream.trial),
                 all(stream.trial >> 32)};
  }
  const Row factor0 = all(0xD2511F53);
  const Row factor2 = all(0xCD9E8D57);
  Row key0 = all(stream.key);
  Row key1 = all(stream.key >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < kVectors; ++i) {
      std::array<Row, 4>& x = states[i];
      // GCC cannot compile Highway's Xor3 without optimisation; with it, it merges these.
      x = {hn::Xor(multiply_high(x[2], factor2), hn::Xor(x[1], key0)), hn::Mul(x[2], factor2),
           hn::Xor(multiply_high(x[0], factor0), hn::Xor(x[3], key1)), hn::Mul(x[0], factor0)};
    }
    key0 = hn::Add(key0, all(0x9E3779B9));
    key1 = hn::Add(key1, all(0xBB67AE85));
  }
#pragma GCC unroll 16
  for (std::size_t i = 0; i < 4 * kVectors; ++i) {
    const std::size_t block = offset + i / 4 * hn::Lanes(d);
    hn::Store(states[i / 4][i % 4], d, out + (block / kRow * 4 + i % 4) * kRow + block % kRow);
  }
}

/// The words that feed `count` numbers from `first` on, both whole groups.
HWY_NOINLINE void random_words(Stream stream, std::uint64_t first, std::size_t count,
                               std::uint32_t* words) {
  const std::size_t lanes = hn::Lanes(Words());
  std::size_t block = 0;
  for (; block + 4 * lanes <= count / 4; block += 4 * lanes) {
    philox<4>(stream, first / 4, block, words);
  }
  for (; block < count / 4; block += lanes) philox<1>(stream, first / 4, block, words);
}

/// A word's point of the lattice. The lowest bits of the two are signs, and so must be unrelated.
HWY_INLINE Row partner(Row words) {
  const auto second_bit = hn::And(hn::ShiftRight<1>(words), hn::Set(Words(), 1));
  return hn::Xor(hn::Mul(words, hn::Set(Words(), kLatticeStep)), second_bit);
}

/// Uniform between 0 and 2^31, from the upper 31 bits of the words.
HWY_INLINE hn::Vec<Floats> wide_uniform(Row words) {
  const auto bits = hn::BitCast(Ints(), hn::ShiftRight<1>(words));
  return hn::Add(hn::ConvertTo(Floats(), bits), hn::Set(Floats(), 0.5F));
}

HWY_INLINE hn::Vec<Floats> uniform(Row words) {
  const auto bits = hn::BitCast(Ints(), hn::ShiftRight<8>(words));
  return hn::Mul(hn::ConvertTo(Floats(), bits), hn::Set(Floats(), 0x1p-24F));
}

HWY_INLINE hn::Vec<Floats> sign_from_low_bit(hn::Vec<Floats> value, Row words) {
  return hn::Xor(value, hn::BitCast(Floats(), hn::ShiftLeft<31>(words)));
}

// Box and Muller's method takes a radius and a direction. The angle covers a quarter of the circle,
// and two bits mirror it.
HWY_INLINE hn::Vec<Floats> radius(hn::Vec<Floats> energy, Row turn) {
  return sign_from_low_bit(hn::Sqrt(hn::Add(energy, energy)), turn);
}

HWY_INLINE void normal_pair(hn::Vec<Floats> radius, Row turn, float* out) {
  const Floats d;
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

/// Whether a word is too small to resolve the tail.
bool is_far(std::uint32_t word) { return word >> 16 == 0; }

/// Draws a pair again whose word or partner `is_far`. `index` is the place of its first number.
HWY_NOINLINE void extend_tail(Stream stream, Distribution distribution, std::uint64_t index,
                              std::uint32_t word, float* pair) {
  constexpr std::uint64_t kSpareBlocks = std::uint64_t{1} << 63;
  if (distribution == Distribution::kNormal && !is_far(word)) return;  // An angle has no tail.
  const auto more = stream.block(kSpareBlocks + index);
  const auto tail = [](const std::array<std::uint32_t, 4>& bits) {
    return static_cast<float>(exponential_tail(bits[0] | std::uint64_t{bits[1]} << 32));
  };
  if (distribution == Distribution::kNormal) {
    HWY_ALIGN std::array<float, 2 * kRow> rows;
    const Row turn = hn::Set(Words(), more[2]);
    normal_pair(radius(hn::Set(Floats(), tail(more)), turn), turn, rows.data());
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
    Logarithms<kRow, -31> log;
    log.set(Floats(), 0, wide_uniform(hn::Set(Words(), more[2])));
    pair[kRow - far] = with_sign(std::abs(hn::GetLane(log.at(Floats(), 0))), more[2]);
  } else if (far == 0) {  // Both are far only by this way, or that would happen twice too often.
    pair[kRow] = with_sign(tail(stream.block(kSpareBlocks + index + kRow)), more[2]);
  }
}

/// Calls body(i, place) for each vector of `count` words, with the place of its first number.
template <class Body>
HWY_INLINE void for_pairs(std::size_t count, const Body& body) {
  for (std::size_t row = 0; row < count; row += kRow) {
    for (std::size_t i = 0; i < kRow; i += hn::Lanes(Words())) body(row + i, 2 * row + i);
  }
}

/// Makes `2 * count` numbers, of which the first has the place `first`. Its loops are short for
/// the same reason as those of for_stages.
HWY_INLINE void make_pairs(Stream stream, Distribution distribution, std::uint64_t first,
                           const std::uint32_t* words, std::size_t count, float* out) {
  const Floats d;
  const auto word = [=](std::size_t i) HWY_ATTR { return hn::Load(Words(), words + i); };
  if (distribution == Distribution::kPairedUniform) {
    return for_pairs(count, [&](std::size_t i, std::size_t place) HWY_ATTR {
      hn::StoreU(uniform(word(i)), d, out + place);
      hn::StoreU(uniform(partner(word(i))), d, out + place + kRow);
    });
  }
  HWY_ALIGN std::array<std::uint32_t, kBatch> partners;
  const auto other = [&](std::size_t i) HWY_ATTR { return hn::Load(Words(), &partners[i]); };
  const Row near = hn::Set(Words(), 1 << 16);
  Row least = near;
  for_pairs(count, [&](std::size_t i, std::size_t /*place*/) HWY_ATTR {
    hn::Store(partner(word(i)), Words(), &partners[i]);
    least = hn::Min(least, hn::Min(word(i), other(i)));
  });
  Logarithms<2 * kBatch, -31> logs;
  const auto energy = [&](std::size_t i) HWY_ATTR { return hn::Abs(logs.at(d, i)); };
  if (distribution == Distribution::kNormal) {
    for_pairs(count, [&](std::size_t i, std::size_t /*place*/)
                         HWY_ATTR { logs.set(d, i, wide_uniform(word(i))); });
    for_pairs(count, [&](std::size_t i, std::size_t place)
                         HWY_ATTR { hn::StoreU(radius(energy(i), other(i)), d, out + place); });
    for_pairs(count, [&](std::size_t i, std::size_t place) HWY_ATTR {
      normal_pair(hn::LoadU(d, out + place), other(i), out + place);
    });
  } else {
    for_pairs(count, [&](std::size_t i, std::size_t place) HWY_ATTR {
      logs.set(d, place, wide_uniform(word(i)));
      logs.set(d, place + kRow, wide_uniform(other(i)));
    });
    for_pairs(count, [&](std::size_t i, std::size_t place) HWY_ATTR {
      hn::StoreU(sign_from_low_bit(energy(place), word(i)), d, out + place);
      hn::StoreU(sign_from_low_bit(energy(place + kRow), other(i)), d, out + place + kRow);
    });
  }
  if (hn::AllTrue(Words(), hn::Eq(least, near))) return;
  for (std::size_t i = 0; i < count; ++i) {
    if (!is_far(std::min(words[i], partners[i]))) continue;
    const std::size_t place = i + i / kRow * kRow;
    extend_tail(stream, distribution, first + place, words[i], out + place);
  }
}

}  // namespace

void generate(Stream stream, Distribution distribution, std::uint64_t first_group,
              std::span<float> out) {
  HWY_ALIGN std::array<std::uint32_t, kBatch> words;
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
