#pragma once

#include "sim/workloads/experiment.hpp"

namespace lrmsim {

/// Moments with a unit for each independent sample that held errors: x is its weight, and y the
/// number of its errors.
inline constexpr std::string_view kHits = "hits";

/// The errors of a run, and those of an edge check that biased alike under EdgePins.
struct Hits {
  Moments counted;
  Moments at_edges;
};

/// A rate from errors that carry weights, among this many independent samples. Its events are the
/// errors as they were met, which are far more common than in nature. Its upper end allows for a
/// way of failing that only the edge check met.
Metric weighted_rate(std::string name, const Moments& weighted, const Hits& hits,
                     double independent);

/// Adds the metric `effective_sample_size`, and marks the point unreliable if that is too small,
/// or if errors at the edges could have been missed and would matter.
void judge_weights(const Hits& hits, Findings& findings);

}  // namespace lrmsim
