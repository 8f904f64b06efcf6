#pragma once

#include <atomic>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "sim/point/point.hpp"
#include "sim/workloads/experiment.hpp"

namespace lrmsim {

/// Which part of a study a process runs.
struct Shard {
  std::uint64_t index = 0;
  std::uint64_t count = 1;

  bool whole() const { return count == 1; }
  bool operator==(const Shard&) const = default;

  /// Spans are dealt out in turn, starting one shard later for each point.
  bool owns(std::size_t point, std::uint64_t span) const { return (point + span) % count == index; }
};

/// The trials from `first` up to, but without, `end`.
struct TrialRange {
  std::uint64_t first = 0;
  std::uint64_t end = 0;

  std::uint64_t size() const { return end - first; }
};

/// How a point's trials are cut up, which fixes the order of its floating-point sums. It depends on
/// neither `trials`, nor the threads, nor the clock.
///
/// A batch is what one thread runs at a time: a 32nd of the trials before it, within `least` and
/// `most`. Batches add up, in order, to spans, and spans to the point's totals. A span is what a
/// shard is given. It is one batch at first, but spans go on growing where batches cannot, so that
/// a shard keeps a number of sums that is logarithmic in the trials.
struct Batching {
  struct Span : TrialRange {
    std::uint64_t index = 0;
  };

  std::uint64_t least = 1;
  std::uint64_t most = 1;
  bool one_span = false;  ///< A stop rule needs all trials so far, so they stay with one shard.

  static Batching of(const Point& point);
  auto operator<=>(const Batching&) const = default;  // NOLINT(modernize-use-nullptr)

  /// For a batch that starts at `first`.
  std::uint64_t batch_end(std::uint64_t first) const;

  Span first_span() const { return after({{0, 0}, ~std::uint64_t{0}}); }
  Span after(const Span& span) const;
  Span span_of(std::uint64_t trial) const;

  /// How many of the first `trials` trials of the point fall to the shard.
  std::uint64_t share(Shard shard, std::size_t point, std::uint64_t trials) const;
};

/// The totals of consecutive trials of one point: a batch, or several added in order.
struct Piece {
  std::size_t point = 0;
  Batching batching;
  TrialRange trials;
  /// Why the point needs no later trials, if so. Only a piece from trial 0 can tell.
  std::string stop_reason{};
  Totals totals{};

  /// Fills the totals. They are useless once `cancel` is set.
  void run(const Experiment& experiment, const std::atomic<bool>& cancel);

  /// These bytes are part of the journal's format.
  std::string encode() const;
  /// Throws std::out_of_range for bytes that encode() did not make.
  static Piece decode(std::string_view bytes);
};

}  // namespace lrmsim
