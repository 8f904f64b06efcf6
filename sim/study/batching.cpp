#include "sim/study/batching.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "sim/io/wire.hpp"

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

static_assert(sizeof(Moments) == 7 * sizeof(double), "a new field needs a new journal format");

void put(WireWriter& out, const Moments& moments) { out.array(std::span(&moments, 1)); }

template <class Value>
void put(WireWriter& out, const Series<Value>& series) {
  out.whole(static_cast<std::uint64_t>(series.first)).array(std::span(series.values));
}

template <class Value>
void put(WireWriter& out, const Named<Value>& named) {
  out.whole(named.entries.size());
  for (const auto& [name, value] : named.entries) put(out.text(name), value);
}

void get(WireReader& in, Moments& moments) { moments = in.array<Moments>().at(0); }

template <class Value>
void get(WireReader& in, Series<Value>& series) {
  series.first = static_cast<std::int64_t>(in.whole());
  series.values = in.array<Value>();
}

template <class Value>
void get(WireReader& in, Named<Value>& named) {
  for (std::uint64_t left = in.whole(); left > 0; --left) get(in, named[in.text()]);
}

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

void Piece::run(const Experiment& experiment, const std::atomic<bool>& cancel) {
  for (std::uint64_t trial = trials.first; trial < trials.end && !cancel; ++trial) {
    experiment.run(trial, totals, cancel);
  }
}

std::string Piece::encode() const {
  WireWriter out;
  out.whole(point).whole(batching.least).whole(batching.most).whole(batching.one_span ? 1 : 0);
  out.whole(trials.first).whole(trials.end).text(stop_reason);
  put(out, totals.moments);
  put(out, totals.histograms);
  put(out, totals.series);
  return out.bytes();
}

Piece Piece::decode(std::string_view bytes) {
  WireReader in(bytes);
  Piece piece{
      in.whole(), {in.whole(), in.whole(), in.whole() != 0}, {in.whole(), in.whole()}, in.text()};
  if (piece.batching.least == 0 || piece.batching.most < piece.batching.least ||
      piece.trials.end <= piece.trials.first) {
    throw std::out_of_range("a record holds no trials");
  }
  get(in, piece.totals.moments);
  get(in, piece.totals.histograms);
  get(in, piece.totals.series);
  return piece;
}

}  // namespace lrmsim
