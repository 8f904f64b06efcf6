#pragma once

#include <string>
#include <vector>

#include "sim/workloads/experiment.hpp"

/// Rows of results.csv from totals.
namespace lrmsim {

/// A fraction of samples; see rate_interval.
Metric rate_metric(std::string name, const Moments& moments, double independent);

/// A mean of something that is never negative: volts, seconds, levels.
Metric mean_metric(std::string name, const Moments& moments);

/// Events for each sample, which may be more than one. With none, the bound is Poisson's.
Metric count_metric(std::string name, const Moments& moments);

/// A figure that follows from the settings.
Metric exact_metric(std::string name, double value);

/// The rows of wear.csv, from each cell's charge summed over trials.
void give_wear_table(const Histogram& charge_v, double trials, const Sink& rows);

/// A rising function of the ratio of the totals that have this name.
Metric ratio_metric(const std::string& name, const Totals& totals,
                    const std::function<double(double)>& rising);

/// Puts the rows in the catalog's order. Throws if it lacks one.
void sort_as_declared(std::vector<Metric>& metrics);

}  // namespace lrmsim
