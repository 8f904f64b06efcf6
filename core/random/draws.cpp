#include "core/random/draws.hpp"

#include <algorithm>
#include <cstring>

namespace lrmsim {

void Draws::refill(std::size_t count) {
  // The look-ahead grows with use, so that a short trial does not pay for numbers it never takes.
  constexpr std::uint64_t kMostAhead = 4;
  const std::size_t left = end_ - next_;
  const std::size_t needed = (count - left + kGroupSize - 1) / kGroupSize;
  const std::size_t groups = std::max<std::size_t>(needed, std::min(next_group_, kMostAhead));
  end_ = left + groups * kGroupSize;
  if (buffer_.size() < end_) buffer_.resize(end_);
  std::memmove(buffer_.data(), buffer_.data() + next_, left * sizeof(float));
  generate(stream_, distribution_, next_group_, {buffer_.data() + left, groups * kGroupSize});
  next_group_ += groups;
  next_ = 0;
}

}  // namespace lrmsim
