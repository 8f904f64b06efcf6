#include "core/math/vector_ops.hpp"

#include <algorithm>
#include <array>
#include <type_traits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "core/math/vector_ops.cpp"
#include <hwy/foreach_target.h>

#include "core/math/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace lrmsim::HWY_NAMESPACE {

void add_scaled(std::span<float> to, Factor scale, const float* from) {
  for_lanes(to.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto term = hn::Mul(load(d, scale, i), hn::LoadU(d, from + i));
    hn::StoreU(hn::Add(hn::LoadU(d, &to[i]), term), d, &to[i]);
  });
}

void rescale(std::span<float> to, float offset, float scale, const float* from, float most) {
  for_lanes(to.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto term = hn::Mul(hn::Set(d, scale), hn::LoadU(d, from + i));
    hn::StoreU(hn::Min(hn::Add(hn::Set(d, offset), term), hn::Set(d, most)), d, &to[i]);
  });
}

/// Calls body(list) with a copy of a short list that the compiler can hold in registers.
template <std::size_t kSize = 1, class Body>
HWY_INLINE void unrolled(std::span<const float> list, const Body& body) {
  if constexpr (kSize > 4) {
    body(list);
  } else if (list.size() == kSize) {
    std::array<float, kSize> copy;
    std::copy_n(list.begin(), kSize, copy.begin());
    body(copy);
  } else {
    unrolled<kSize + 1>(list, body);
  }
}

template <class D, class List>
HWY_INLINE auto count_under(D d, hn::Vec<D> value, const List& thresholds) {
  const hn::RebindToSigned<D> ints;
  auto count = hn::Zero(ints);
  for (const float threshold : thresholds) {
    const auto above = hn::VecFromMask(d, hn::Gt(value, hn::Set(d, threshold)));  // -1 if so.
    count = hn::Sub(count, hn::BitCast(ints, above));
  }
  return count;
}

void quantize(std::span<float> to, const float* from, std::span<const float> thresholds) {
  unrolled(thresholds, [=](auto list) HWY_ATTR {
    for_lanes(to.size(), [=](auto d, std::size_t i) HWY_ATTR {
      hn::StoreU(hn::ConvertTo(d, count_under(d, hn::LoadU(d, from + i), list)), d, &to[i]);
    });
  });
}

/// Calls body(entry), where entry(tag, places) looks whole numbers up in a short table.
template <class Body>
HWY_INLINE void with_table(std::span<const float> table, const Body& body) {
  const auto search = [=](auto d, auto places) HWY_ATTR {
    auto value = hn::Zero(d);
    float place = 0;
    for (const float entry : table) {
      value = hn::IfThenElse(hn::Eq(places, hn::Set(d, place++)), hn::Set(d, entry), value);
    }
    return value;
  };
  if (table.size() > hn::Lanes(Floats())) return body(search);
  std::array<float, 16> padded{};
  std::copy(table.begin(), table.end(), padded.begin());
  const auto entries = hn::LoadU(Floats(), padded.data());
  body([=](auto d, auto places) HWY_ATTR {
    if constexpr (std::is_same_v<decltype(d), Floats>) {
      return hn::TableLookupLanes(entries, hn::IndicesFromVec(d, to_ints(d, places)));
    } else {
      return search(d, places);
    }
  });
}

void look_up(std::span<float> to, const float* index, std::span<const float> table) {
  with_table(table, [=](auto entry) HWY_ATTR {
    for_lanes(to.size(), [=](auto d, std::size_t i) HWY_ATTR {
      hn::StoreU(entry(d, hn::LoadU(d, index + i)), d, &to[i]);
    });
  });
}

template <class Test>
HWY_INLINE void compare(std::span<const float> a, const float* b, std::span<std::uint64_t> bits,
                        const Test& test) {
  for (std::size_t word = 0; word < bits.size(); ++word) {
    const std::size_t first = std::min(64 * word, a.size());
    std::uint64_t found = 0;
    const auto add = [&](auto d, std::size_t i) HWY_ATTR {
      found |= mask_bits(d, test(d, hn::LoadU(d, &a[first + i]), hn::LoadU(d, b + first + i))) << i;
    };
    if (a.size() - first >= 64) {
#pragma GCC unroll 8
      for (std::size_t i = 0; i < 64; i += hn::Lanes(Floats())) add(Floats(), i);
    } else {
      for_lanes(a.size() - first, add);
    }
    bits[word] = found;
  }
}

void compare_above(std::span<const float> a, const float* b, std::span<std::uint64_t> bits) {
  compare(a, b, bits, [](auto /*d*/, auto x, auto y) HWY_ATTR { return hn::Gt(x, y); });
}

void compare_unequal(std::span<const float> a, const float* b, std::span<std::uint64_t> bits) {
  compare(a, b, bits, [](auto /*d*/, auto x, auto y) HWY_ATTR { return hn::Ne(x, y); });
}

void compare_above_entry(std::span<const float> a, const float* index, std::span<const float> table,
                         std::span<std::uint64_t> bits) {
  with_table(table, [=](auto entry) HWY_ATTR {
    compare(a, index, bits,
            [=](auto d, auto x, auto i) HWY_ATTR { return hn::Gt(x, entry(d, i)); });
  });
}

void compare_levels(std::span<const float> a, const float* levels,
                    std::span<const float> thresholds, std::span<std::uint64_t> bits) {
  unrolled(thresholds, [=](auto list) HWY_ATTR {
    compare(a, levels, bits, [=](auto d, auto x, auto level) HWY_ATTR {
      return hn::RebindMask(d, hn::Ne(count_under(d, x, list), to_ints(d, level)));
    });
  });
}

void peel_digit(std::span<float> digits, float* fractions, float radix) {
  for_lanes(digits.size(), [=](auto d, std::size_t i) HWY_ATTR {
    const auto scaled = hn::Mul(hn::LoadU(d, fractions + i), hn::Set(d, radix));
    const auto digit = hn::Min(hn::Floor(scaled), hn::Set(d, radix - 1));
    hn::StoreU(digit, d, &digits[i]);
    hn::StoreU(hn::Sub(scaled, digit), d, fractions + i);
  });
}

float highest(std::span<const float> values) {
  const Floats d;
  auto tops = hn::Set(d, values[0]);
  for (; values.size() >= 2 * hn::Lanes(d); values = values.subspan(2 * hn::Lanes(d))) {
    tops = hn::Max(tops, hn::Max(hn::LoadU(d, values.data()), hn::LoadU(d, &values[hn::Lanes(d)])));
  }
  float top = hn::GetLane(hn::MaxOfLanes(d, tops));
  for (const float value : values) top = std::max(top, value);
  return top;
}

double sum(std::span<const float> values) {
  // Always 16 running sums, whatever the vector width, emptied before they lose precision.
  constexpr std::size_t kColumns = 16;
  constexpr std::size_t kRows = 16;
  const Floats d;
  double total = 0;
  for (; values.size() >= kColumns * kRows; values = values.subspan(kColumns * kRows)) {
    std::array<float, kColumns> columns{};
    for (std::size_t column = 0; column < kColumns; column += hn::Lanes(d)) {
      auto running = hn::Zero(d);
      for (std::size_t row = 0; row < kRows; ++row) {
        running = hn::Add(running, hn::LoadU(d, &values[row * kColumns + column]));
      }
      hn::StoreU(running, d, &columns[column]);
    }
    double part = 0;
    for (const float column : columns) part += column;
    total += part;
  }
  for (const float value : values) total += value;
  return total;
}

const char* vector_target() { return hwy::TargetName(HWY_TARGET); }

}  // namespace lrmsim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace lrmsim {

HWY_EXPORT(add_scaled);
void add_scaled_many(std::span<float> to, Factor scale, const float* from) {
  HWY_DYNAMIC_DISPATCH(add_scaled)(to, scale, from);
}

HWY_EXPORT(rescale);
void rescale(std::span<float> to, float offset, float scale, const float* from, float most) {
  HWY_DYNAMIC_DISPATCH(rescale)(to, offset, scale, from, most);
}

HWY_EXPORT(quantize);
void quantize(std::span<float> to, const float* from, std::span<const float> thresholds) {
  HWY_DYNAMIC_DISPATCH(quantize)(to, from, thresholds);
}

HWY_EXPORT(look_up);
void look_up(std::span<float> to, const float* index, std::span<const float> table) {
  HWY_DYNAMIC_DISPATCH(look_up)(to, index, table);
}

HWY_EXPORT(compare_above);
void compare_above(std::span<const float> a, const float* b, std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(compare_above)(a, b, bits);
}

HWY_EXPORT(compare_unequal);
void compare_unequal(std::span<const float> a, const float* b, std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(compare_unequal)(a, b, bits);
}

HWY_EXPORT(compare_above_entry);
void compare_above_entry(std::span<const float> a, const float* index, std::span<const float> table,
                         std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(compare_above_entry)(a, index, table, bits);
}

HWY_EXPORT(compare_levels);
void compare_levels(std::span<const float> a, const float* levels,
                    std::span<const float> thresholds, std::span<std::uint64_t> bits) {
  HWY_DYNAMIC_DISPATCH(compare_levels)(a, levels, thresholds, bits);
}

HWY_EXPORT(peel_digit);
void peel_digit(std::span<float> digits, float* fractions, float radix) {
  HWY_DYNAMIC_DISPATCH(peel_digit)(digits, fractions, radix);
}

HWY_EXPORT(highest);
float highest(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(highest)(values); }

HWY_EXPORT(sum);
double sum(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(sum)(values); }

HWY_EXPORT(vector_target);
std::string vector_target() { return HWY_DYNAMIC_DISPATCH(vector_target)(); }

}  // namespace lrmsim
#endif
