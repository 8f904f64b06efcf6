#include "core/stats/overrun.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "core/math/portable.hpp"

// Here a distribution has limit + 2 chances, of which the last is that of any count past the limit.
namespace lrmsim {
namespace {

CountDistribution capped(const CountDistribution& pmf, std::size_t limit) {
  CountDistribution short_pmf(limit + 2);
  for (std::size_t j = 0; j < pmf.size(); ++j) short_pmf[std::min(j, limit + 1)] += pmf[j];
  return short_pmf;
}

/// The chance of each count or more.
CountDistribution at_least(CountDistribution pmf) {
  std::partial_sum(pmf.rbegin(), pmf.rend(), pmf.rbegin());
  return pmf;
}

/// Adds the distribution of the sum of the two to `sum`.
void add_convolution(const double* a, const CountDistribution& b,
                     const CountDistribution& b_at_least, double* sum) {
  const std::size_t top = b.size() - 1;
  for (std::size_t i = 0; i <= top; ++i) {
    if (a[i] == 0) continue;
    for (std::size_t j = 0; i + j < top; ++j) sum[i + j] += a[i] * b[j];
    sum[top] += a[i] * b_at_least[top - i];
  }
}

CountDistribution convolved(const CountDistribution& a, const CountDistribution& b) {
  CountDistribution sum(a.size());
  add_convolution(a.data(), b, at_least(b), sum.data());
  return sum;
}

/// The count of the things that remain if each does with the chance `share`, by Horner's rule.
CountDistribution thinned(const CountDistribution& unit, double share, std::size_t limit) {
  CountDistribution pmf(limit + 2);
  for (std::size_t j = unit.size(); j-- > 0;) {
    pmf[limit + 1] += share * pmf[limit];
    for (std::size_t i = limit; i > 0; --i) pmf[i] = (1 - share) * pmf[i] + share * pmf[i - 1];
    pmf[0] = (1 - share) * pmf[0] + unit[j];
  }
  return pmf;
}

CountDistribution pmf_of_sum(const CountDistribution& unit, double units, std::size_t limit) {
  CountDistribution sum = thinned(unit, units - std::floor(units), limit);
  CountDistribution power = capped(unit, limit);
  for (auto left = static_cast<std::uint64_t>(units); left > 0; left /= 2) {
    if (left % 2 == 1) sum = convolved(power, sum);
    if (left > 1) power = convolved(power, power);
  }
  return sum;
}

CountDistribution poisson_pmf(double mean, std::size_t limit) {
  CountDistribution pmf(limit + 2);
  double term = portable::exp(-mean);
  double count = 0;
  for (std::size_t j = 0; j <= limit; ++j) {
    pmf[j] = term;
    term *= mean / ++count;
  }
  if (mean > count) {
    pmf.back() = 1 - std::accumulate(pmf.begin(), pmf.end(), 0.0);
    return pmf;
  }
  for (; term > 1e-17 * pmf.back(); term *= mean / ++count) pmf.back() += term;
  return pmf;
}

}  // namespace

Chance overrun(const CountDistribution& unit, double units, std::size_t limit) {
  const CountDistribution sum = pmf_of_sum(unit, units, limit);
  const double within = std::accumulate(sum.begin(), sum.end() - 1, 0.0);
  return {sum.back() / (within + sum.back()), within / (within + sum.back())};
}

CountDistribution with_covariance(const CountDistribution& unit, double covariance) {
  double some = 0;
  double mean = 0;
  for (std::size_t j = 1; j < unit.size(); ++j) {
    some += unit[j];
    mean += static_cast<double>(j) * unit[j];
  }
  if (covariance == 0 || mean == 0) return unit;
  // Two counts are joined with this times the chance that both occur.
  const double excess = std::min(covariance / (mean * mean), 0.5 / some);
  CountDistribution pmf = unit;
  pmf.resize(2 * unit.size());
  pmf[0] += excess * some * some;
  for (std::size_t i = 1; i < unit.size(); ++i) {
    if (unit[i] == 0) continue;
    pmf[i] -= 2 * excess * some * unit[i];
    for (std::size_t j = 1; j < unit.size(); ++j) pmf[i + j] += excess * unit[i] * unit[j];
  }
  for (double& chance : pmf) chance = std::max(chance, 0.0);
  const double all = std::accumulate(pmf.begin(), pmf.end(), 0.0);
  for (double& chance : pmf) chance /= all;
  return pmf;
}

std::vector<double> overrun_given_one(const CountDistribution& unit, double units,
                                      std::size_t limit) {
  std::vector<double> chances(unit.size());
  const CountDistribution others = at_least(pmf_of_sum(unit, std::max(units - 1, 0.0), limit));
  for (std::size_t j = 0; j < unit.size(); ++j) {
    if (units >= 1) {
      chances[j] = others[limit + 1 - std::min(j, limit + 1)];
    } else if (unit[j] > 0) {
      CountDistribution sure(j + 1);
      sure[j] = 1;
      chances[j] = thinned(sure, units, limit).back();
    }
  }
  return chances;
}

double overrun_of_all(std::span<const double> ending, std::span<const double> starting,
                      std::size_t limit) {
  // Count i is a + b, of the terms that end from i on and those that started by i. Row a of the
  // table holds the chance of each b with all counts so far past the limit, given that a.
  const std::size_t size = limit + 2;
  std::vector<CountDistribution> table(size, capped({1}, limit));
  double all = 0;
  for (std::size_t i = 0; i < ending.size(); ++i) {
    const CountDistribution more = poisson_pmf(starting[i], limit);
    const CountDistribution more_at_least = at_least(more);
    for (std::size_t a = 0; a < size; ++a) {
      CountDistribution row(size);
      add_convolution(table[a].data(), more, more_at_least, row.data());
      std::fill_n(row.begin(), limit + 1 - a, 0);
      table[a] = std::move(row);
    }
    const CountDistribution fewer = poisson_pmf(ending[i], limit);
    const CountDistribution fewer_at_least = at_least(fewer);
    for (std::size_t a = 0; a < size; ++a) {
      CountDistribution row(size);
      for (std::size_t was = a; was < size; ++was) {
        const double chance = was + 1 < size ? fewer[was - a] : fewer_at_least[was - a];
        for (std::size_t b = 0; b < size; ++b) row[b] += chance * table[was][b];
      }
      table[a] = std::move(row);
    }
    all = std::accumulate(table[0].begin(), table[0].end(), 0.0);
  }
  return all;
}

}  // namespace lrmsim
