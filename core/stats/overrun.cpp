#include "core/stats/overrun.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>

#include "core/math/portable.hpp"

// Here a law has limit + 2 chances, of which the last is that of any count past the limit.
namespace lrmsim {
namespace {

CountLaw capped(const CountLaw& law, std::size_t limit) {
  CountLaw short_law(limit + 2);
  for (std::size_t j = 0; j < law.size(); ++j) short_law[std::min(j, limit + 1)] += law[j];
  return short_law;
}

/// The chance of each count or more.
CountLaw at_least(CountLaw law) {
  std::partial_sum(law.rbegin(), law.rend(), law.rbegin());
  return law;
}

/// Adds the law of the sum of the two to `sum`.
void add_convolution(const double* a, const CountLaw& b, const CountLaw& b_at_least, double* sum) {
  const std::size_t top = b.size() - 1;
  for (std::size_t i = 0; i <= top; ++i) {
    if (a[i] == 0) continue;
    for (std::size_t j = 0; i + j < top; ++j) sum[i + j] += a[i] * b[j];
    sum[top] += a[i] * b_at_least[top - i];
  }
}

CountLaw convolved(const CountLaw& a, const CountLaw& b) {
  CountLaw sum(a.size());
  add_convolution(a.data(), b, at_least(b), sum.data());
  return sum;
}

/// The count of the things that remain if each does with the chance `share`, by Horner's rule.
CountLaw thinned(const CountLaw& unit, double share, std::size_t limit) {
  CountLaw law(limit + 2);
  for (std::size_t j = unit.size(); j-- > 0;) {
    law[limit + 1] += share * law[limit];
    for (std::size_t i = limit; i > 0; --i) law[i] = (1 - share) * law[i] + share * law[i - 1];
    law[0] = (1 - share) * law[0] + unit[j];
  }
  return law;
}

CountLaw law_of_sum(const CountLaw& unit, double units, std::size_t limit) {
  CountLaw sum = thinned(unit, units - std::floor(units), limit);
  CountLaw power = capped(unit, limit);
  for (auto left = static_cast<std::uint64_t>(units); left > 0; left /= 2) {
    if (left % 2 == 1) sum = convolved(power, sum);
    if (left > 1) power = convolved(power, power);
  }
  return sum;
}

CountLaw poisson_law(double mean, std::size_t limit) {
  CountLaw law(limit + 2);
  double term = portable::exp(-mean);
  double count = 0;
  for (std::size_t j = 0; j <= limit; ++j) {
    law[j] = term;
    term *= mean / ++count;
  }
  if (mean > count) {
    law.back() = 1 - std::accumulate(law.begin(), law.end(), 0.0);
    return law;
  }
  for (; term > 1e-17 * law.back(); term *= mean / ++count) law.back() += term;
  return law;
}

}  // namespace

Chance overrun(const CountLaw& unit, double units, std::size_t limit) {
  const CountLaw sum = law_of_sum(unit, units, limit);
  const double within = std::accumulate(sum.begin(), sum.end() - 1, 0.0);
  return {sum.back() / (within + sum.back()), within / (within + sum.back())};
}

CountLaw with_covariance(const CountLaw& unit, double covariance) {
  double some = 0;
  double mean = 0;
  for (std::size_t j = 1; j < unit.size(); ++j) {
    some += unit[j];
    mean += static_cast<double>(j) * unit[j];
  }
  if (covariance == 0 || mean == 0) return unit;
  // Two counts are joined with this times the chance that both occur.
  const double excess = std::min(covariance / (mean * mean), 0.5 / some);
  CountLaw law = unit;
  law.resize(2 * unit.size());
  law[0] += excess * some * some;
  for (std::size_t i = 1; i < unit.size(); ++i) {
    if (unit[i] == 0) continue;
    law[i] -= 2 * excess * some * unit[i];
    for (std::size_t j = 1; j < unit.size(); ++j) law[i + j] += excess * unit[i] * unit[j];
  }
  for (double& chance : law) chance = std::max(chance, 0.0);
  const double all = std::accumulate(law.begin(), law.end(), 0.0);
  for (double& chance : law) chance /= all;
  return law;
}

std::vector<double> overrun_given_one(const CountLaw& unit, double units, std::size_t limit) {
  std::vector<double> chances(unit.size());
  const CountLaw others = at_least(law_of_sum(unit, std::max(units - 1, 0.0), limit));
  for (std::size_t j = 0; j < unit.size(); ++j) {
    if (units >= 1) {
      chances[j] = others[limit + 1 - std::min(j, limit + 1)];
    } else if (unit[j] > 0) {
      CountLaw sure(j + 1);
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
  std::vector<CountLaw> table(size, capped({1}, limit));
  double all = 0;
  for (std::size_t i = 0; i < ending.size(); ++i) {
    const CountLaw more = poisson_law(starting[i], limit);
    const CountLaw more_at_least = at_least(more);
    for (std::size_t a = 0; a < size; ++a) {
      CountLaw row(size);
      add_convolution(table[a].data(), more, more_at_least, row.data());
      std::fill_n(row.begin(), limit + 1 - a, 0);
      table[a] = std::move(row);
    }
    const CountLaw fewer = poisson_law(ending[i], limit);
    const CountLaw fewer_at_least = at_least(fewer);
    for (std::size_t a = 0; a < size; ++a) {
      CountLaw row(size);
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
