#include "sim/study/batching.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace lrmsim {
namespace {

/// Enough to hide the cost of handing out a batch and adding up its totals.
constexpr double kLeastBatchNanoseconds = 1e6;
/// What a kill may lose on each thread.
constexpr double kMostBatchNanoseconds = 1e9;
/// A stop rule overshoots, and the last thread runs alone, for one part in this many.
constexpr std::uint64_t kBatchFraction = 32;
/// About this many shards can share one point evenly.
constexpr std::uint64_t kSpanFraction = 256;

}  // namespace

Batching Batching::of(const Point& point) {
  const double cost = std::max(point.trial_cost(), 1.0);
  const auto trials_in = [&](double nanoseconds) {
    return static_cast<std::uint64_t>(std::max(1.0, std::floor(nanoseconds / cost)));
  };
  return {trials_in(kLeastBatchNanoseconds), trials_in(kMostBatchNanoseconds), point.stop.given()};
}

std::uint64_t Batching::batch_end(std::uint64_t first) const {
  return first + std::clamp(first / kBatchFraction, least, most);
}

Batching::Span Batching::after(const Span& span) const {
  const std::uint64_t first = span.end;
  const std::uint64_t end =
      one_span ? std::numeric_limits<std::uint64_t>::max()
               : std::max(batch_end(first), first + first / kSpanFraction / most * most);
  return {{first, end}, span.index + 1};
}

Batching::Span Batching::span_of(std::uint64_t trial) const {
  Span span = first_span();
  while (span.end <= trial) span = after(span);
  return span;
}

std::uint64_t Batching::share(Shard shard, std::size_t point, std::uint64_t trials) const {
  std::uint64_t owned = 0;
  for (Span span = first_span();; span = after(span)) {
    if (shard.owns(point, span.index)) owned += std::min(span.end, trials) - span.first;
    if (span.end >= trials) return owned;
  }
}

}  // namespace lrmsim
