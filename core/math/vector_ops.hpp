#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>

/// Array arithmetic on the widest vector unit that the processor has.
namespace lrmsim {

/// A multiplier that is the same for all elements, unless `each` points to one per element.
struct Factor {
  float all = 0;
  const float* each = nullptr;

  float operator[](std::size_t i) const { return each == nullptr ? all : each[i]; }
  Factor from(std::size_t first) const { return {all, each == nullptr ? nullptr : each + first}; }
};

/// Below this many elements, reaching a kernel takes longer than the work.
inline constexpr std::size_t kFewElements = 4;

void add_scaled_many(std::span<float> to, Factor scale, const float* from);

/// to[i] += scale * from[i]
inline void add_scaled(std::span<float> to, Factor scale, const float* from) {
  if (to.size() >= kFewElements) return add_scaled_many(to, scale, from);
  for (std::size_t i = 0; i < to.size(); ++i) to[i] += scale[i] * from[i];
}

/// to[i] = min(offset + scale * from[i], most)
void rescale(std::span<float> to, float offset, float scale, const float* from, float most);

/// to[i] = how many of `thresholds` from[i] exceeds.
void quantize(std::span<float> to, const float* from, std::span<const float> thresholds);

/// to[i] = table[index[i]], for a short table.
void look_up(std::span<float> to, const float* index, std::span<const float> table);

/// Sets bit i of `bits` to a[i] > b[i]. Bits past the end of `a` become 0.
void compare_above(std::span<const float> a, const float* b, std::span<std::uint64_t> bits);

/// The same for a[i] != b[i].
void compare_unequal(std::span<const float> a, const float* b, std::span<std::uint64_t> bits);

/// The same for a[i] > table[index[i]].
void compare_above_entry(std::span<const float> a, const float* index, std::span<const float> table,
                         std::span<std::uint64_t> bits);

/// The same for levels[i] differing from what `quantize` makes of a[i].
void compare_levels(std::span<const float> a, const float* levels,
                    std::span<const float> thresholds, std::span<std::uint64_t> bits);

/// Moves the first digit of each fraction, which lies in [0, 1), into `digits`.
void peel_digit(std::span<float> digits, float* fractions, float radix);

/// The greatest of one or more values.
float highest(std::span<const float> values);

double sum(std::span<const float> values);

/// The vector target in use, such as AVX2.
std::string vector_target();

}  // namespace lrmsim
