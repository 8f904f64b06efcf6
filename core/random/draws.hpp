#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "core/math/float_array.hpp"
#include "core/random/generate.hpp"

namespace lrmsim {

/// A stream's numbers in order. They are made ahead in whole vectors, so that taking a few at a
/// time is as cheap per number as taking many, and gives the same numbers.
class Draws {
 public:
  Draws(Stream stream, Distribution distribution) : stream_(stream), distribution_(distribution) {}

  Distribution distribution() const { return distribution_; }

  /// The next `count` numbers, valid until the next call.
  std::span<float> take(std::size_t count) {
    float* const numbers = peek(count);
    next_ += count;
    return {numbers, count};
  }

  /// The same without using them up. One may then `skip` just those that a decision rested on.
  float* peek(std::size_t count) {
    if (end_ - next_ < count) refill(count);
    return buffer_.data() + next_;
  }
  void skip(std::size_t count) { next_ += count; }

 private:
  void refill(std::size_t count);

  Stream stream_;
  Distribution distribution_;
  std::uint64_t next_group_ = 0;
  FloatArray buffer_;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

}  // namespace lrmsim
