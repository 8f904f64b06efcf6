#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/random/stream.hpp"

namespace lrmsim {

enum class Distribution {
  kUniform,        ///< On [0, 1), in steps of 2^-24.
  kNormal,         ///< Mean 0, variance 1; reaches 10.5.
  kLaplace,        ///< Mean 0, scale 1; reaches 55, which is as rare as 10 sigma.
  kPairedUniform,  ///< As kUniform, at half the cost. Not for data, which takes a number's bits.
};

/// Numbers are made in groups. Word w of a stream's block 16 g + i is its word 64 g + 16 w + i, and
/// feeds the kUniform number in that place.
///
/// The others come in pairs, 16 places apart, from one word x. It picks the point (x, kLatticeStep
/// x) of a lattice that covers the square evenly, and each coordinate still takes all 2^32 values.
/// Where one of them lies in the last 2^-16 of its range, fresh bits replace both.
inline constexpr std::size_t kGroupSize = 128;
/// Over 2^30, its continued fraction has no term above 2, which makes the lattice even.
/// It is 1 modulo 4, which keeps apart the low bits that give signs.
inline constexpr std::uint32_t kLatticeStep = 0x27349DBD;

/// Fills `out`, a whole number of groups, with the stream's numbers from `first_group` on.
void generate(Stream stream, Distribution distribution, std::uint64_t first_group,
              std::span<float> out);

/// Extends the exponential tail behind the normal and Laplace numbers. One word resolves it only
/// to kTailStart; past that, the excess is a fresh exponential made here from 64 more bits.
inline constexpr double kTailStart = 16 * 0.6931471805599453;
double exponential_tail(std::uint64_t bits);

}  // namespace lrmsim
