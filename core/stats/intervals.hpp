#pragma once

#include "core/stats/moments.hpp"

namespace lrmsim {

/// A value with its two-sided 95% interval. The value is NaN where there were no samples.
struct Estimate {
  double value = 0;
  double low = 0;
  double high = 0;
};

/// The upper bound on a Poisson mean when no event was seen: -ln 0.025.
inline constexpr double kMostUnseen = 3.688879454;

/// Clopper and Pearson's interval. The counts need not be whole.
Estimate binomial_interval(double events, double samples);

/// The fraction x / y, where the samples within a unit may be correlated in any way.
///
/// The spread between units gives an effective number of samples for a binomial interval (Korn and
/// Graubard, 1998). The upper end also allows for one more unit as bad as the worst seen (Fay and
/// Feuer, 1997). With no events there is no spread to go by, and the bound rests on `independent`,
/// the number of samples known to be independent: at the least, the number of units.
Estimate rate_interval(const Moments& moments, double independent);

/// The same for events that carry importance weights.
Estimate weighted_rate_interval(const Moments& moments);

/// The ratio x / y of two totals, by Student's t on the units' residuals.
Estimate ratio_interval(const Moments& moments);

/// How many equally weighted units the units' events are worth (Kish).
double effective_sample_size(const Moments& moments);

/// The point that Student's t exceeds with probability `tail`.
double student_quantile(double degrees, double tail);

}  // namespace lrmsim
