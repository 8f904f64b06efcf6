#pragma once

namespace lrmsim {

/// The standard normal distribution, from a table: quick, smooth, and the same on every processor.
/// They are good to 1e-6 relative out to 8, and to 1e-3 until they end at 37.
double normal_density(double z);
/// The chance of exceeding z.
double normal_tail(double z);
/// The z that is exceeded with this chance.
double normal_tail_inverse(double chance);

}  // namespace lrmsim
