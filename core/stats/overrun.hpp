#pragma once

#include <cstddef>
#include <span>
#include <vector>

/// The chance that a sum of counts passes a limit. Only positive terms are added, so a chance of
/// 1e-100 keeps its digits.
namespace lrmsim {

/// A chance with its complement, either of which may be tiny.
struct Chance {
  double yes = 0;
  double no = 1;
};

/// The chances of 0, 1, 2 and so on.
using CountDistribution = std::vector<double>;

/// That `units` independent counts add up to more than `limit`. A fraction of a unit holds each of
/// that unit's counted things with that chance.
Chance overrun(const CountDistribution& unit, double units, std::size_t limit);

/// A distribution of the same mean whose independent units add up about as those of `unit` do, if
/// each has this covariance with the next: some pairs of counts are joined into one, or parted.
CountDistribution with_covariance(const CountDistribution& unit, double covariance);

/// For each count j of `unit`, the chance of an overrun if one of the units counts j.
std::vector<double> overrun_given_one(const CountDistribution& unit, double units,
                                      std::size_t limit);

/// That each of a row of Poisson counts passes `limit`. They share terms: `ending[i]` is the mean
/// of a term of counts 0 to i, and `starting[i]` of one of count i and all later ones.
double overrun_of_all(std::span<const double> ending, std::span<const double> starting,
                      std::size_t limit);

}  // namespace lrmsim
