#include "sim/rare/weighted_rates.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "sim/rare/proposal.hpp"

namespace lrmsim {
namespace {

/// Below this, the spread of the weights is itself too uncertain to give an interval.
constexpr double kLeastEffectiveSize = 100;

/// A way of failing that a run never met may yet be due 3 errors (at 95%). If all errors together
/// weigh as much as this many of those, it can hide a tenth of the rate at most.
constexpr double kLeastEdgeErrors = 30;

/// What an error at the edges weighs: the mean, with each counted by its part in their rate.
double edge_weight(const Hits& hits) {
  return hits.at_edges.x > 0 ? hits.at_edges.xx / hits.at_edges.x : 0;
}

bool are_enough(const Hits& hits) {
  return effective_sample_size(hits.counted) >= kLeastEffectiveSize;
}

bool outweigh_edges(const Hits& hits) {
  return hits.counted.x >= kLeastEdgeErrors * edge_weight(hits);
}

/// The interval allows for one more unit as bad as the worst. That may be one at the edges.
Moments allowing_for_edges(Moments weighted, const Hits& hits) {
  if (hits.counted.x == 0) return weighted;
  const double per_error = weighted.x / hits.counted.x;
  weighted.max_x =
      std::max(weighted.max_x, weighted.x / weighted.units + per_error * edge_weight(hits));
  return weighted;
}

}  // namespace

Metric weighted_rate(std::string name, const Moments& weighted, const Hits& hits,
                     double independent) {
  if (weighted.y == 0) return {std::move(name), {}, 0, 0};
  Estimate estimate = weighted_rate_interval(allowing_for_edges(weighted, hits));
  // With no error at all, the samples that were left to nature still give a bound.
  if (weighted.x == 0) estimate.high = binomial_interval(0, independent * kNaturalShare).high;
  const bool reliable = are_enough(hits) && outweigh_edges(hits) && weighted.x > 0;
  return {std::move(name), estimate, weighted.x > 0 ? hits.counted.y : 0, weighted.y,
          reliable ? Status::kOk : Status::kUnreliable};
}

void judge_weights(const Hits& hits, Findings& findings) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const double size = effective_sample_size(hits.counted);
  // It describes this run and estimates nothing, so it has no interval to speak of.
  findings.metrics.push_back(
      {"effective_sample_size", Estimate{size, 0, kInfinity}, {}, hits.counted.units});
  if (are_enough(hits) && outweigh_edges(hits)) return;
  findings.status = Status::kUnreliable;
  if (are_enough(hits)) {
    findings.add_note(fmt::format(
        "cells at the very edge of a level fail in a way that these trials could have missed, so "
        "the rate may be far higher; run {:.3g} times the trials, or widen the gap between the "
        "levels and what a read compares them with",
        std::ceil(kLeastEdgeErrors * edge_weight(hits) / hits.counted.x)));
    return;
  }
  findings.add_note(fmt::format(
      "the errors found are worth {:.0f} plain ones, and {} are needed to trust the interval; "
      "raise trials",
      std::floor(size), kLeastEffectiveSize));
}

}  // namespace lrmsim
