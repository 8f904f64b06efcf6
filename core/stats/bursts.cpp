#include "core/stats/bursts.hpp"

#include <algorithm>
#include <numeric>

#include "core/math/portable.hpp"
#include "core/stats/intervals.hpp"

namespace lrmsim {

Bursts::Bursts(std::vector<double> counts, std::size_t largest)
    : counts_(std::move(counts)),
      largest_(largest),
      units_(std::accumulate(counts_.begin(), counts_.end(), 0.0)) {
  while (!counts_.empty() && counts_.back() == 0) counts_.pop_back();
}

double Bursts::errors_per_unit() const {
  double errors = 0;
  for (std::size_t j = 0; j < counts_.size(); ++j) errors += static_cast<double>(j) * counts_[j];
  return errors > 0 ? errors / units_ : 0;
}

std::size_t Bursts::step() const {
  std::size_t step = 0;
  for (std::size_t j = 1; j < counts_.size(); ++j) step = counts_[j] > 0 ? std::gcd(step, j) : step;
  return step;
}

CountDistribution Bursts::pmf() const {
  CountDistribution pmf = counts_;
  for (double& chance : pmf) chance /= units_;
  return pmf;
}

CountDistribution Bursts::pmf_at_end(const std::vector<double>& effect, bool upper) const {
  constexpr double kLogLikelihoodLost = 1.920729410347062;  // Half of chi-squared at 95%.
  constexpr int kHalvings = 60;
  CountDistribution pmf = this->pmf();
  const double mean = std::inner_product(pmf.begin(), pmf.end(), effect.begin(), 0.0);
  std::vector<double> lead(pmf.size());
  for (std::size_t j = 0; j < pmf.size(); ++j) {
    if (pmf[j] > 0) lead[j] = upper ? effect[j] - mean : mean - effect[j];
  }
  const double most = std::ranges::max(lead);
  if (most <= 0) return pmf;
  // The distributions that move the mean furthest for their likelihood are p / (1 - pull * lead),
  // rescaled.
  const auto stretch = [&](double pull, std::size_t j) { return 1 - pull * (lead[j] / most); };
  const auto total = [&](double pull) {
    double sum = 0;
    for (std::size_t j = 0; j < pmf.size(); ++j) sum += pmf[j] / stretch(pull, j);
    return sum;
  };
  double pull = 0;
  double step = 0.5;
  for (int i = 0; i < kHalvings && pull + step < 1; ++i, step /= 2) {
    double lost = units_ * portable::log(total(pull + step));
    for (std::size_t j = 0; j < pmf.size(); ++j) {
      lost += counts_[j] * portable::log(stretch(pull + step, j));
    }
    if (lost < kLogLikelihoodLost) pull += step;
  }
  const double sum = total(pull);
  for (std::size_t j = 0; j < pmf.size(); ++j) pmf[j] /= stretch(pull, j) * sum;
  return pmf;
}

Bursts::Top Bursts::top(std::size_t step) const {
  constexpr double kEnoughBursts = 30;
  Top top{.from = step};
  for (std::size_t size = counts_.size(); size-- > step && top.bursts < kEnoughBursts;) {
    if (size % step != 0) continue;
    top = {size, top.bursts + counts_[size], top.steps + top.bursts};
  }
  return top;
}

double Bursts::most_decay(std::size_t step) const {
  const Top seen = top(step);
  if (seen.bursts == 0) return 1;
  // Boost's last bits differ between machines; a float's do not, but for a rare rounding.
  return static_cast<float>(binomial_interval(seen.steps, seen.steps + seen.bursts).high);
}

CountDistribution Bursts::with_unseen(CountDistribution pmf, std::size_t step, double decay) const {
  const Top seen = top(step);
  std::size_t size = counts_.size() - 1;
  if (size + step > largest_) return pmf;
  double unseen = kMostUnseen;
  if (seen.bursts > 0) {
    const std::size_t steps = (size - seen.from) / step + 1;
    unseen = std::min(unseen, seen.bursts * portable::pow(decay, static_cast<double>(steps)));
  }
  double share = unseen / (units_ + unseen);
  for (double& chance : pmf) chance *= 1 - share;
  pmf.resize(largest_ + 1);
  for (size += step; size + step <= largest_; size += step, share *= decay) {
    pmf[size] += share * (1 - decay);
  }
  pmf[size] += share;
  return pmf;
}

}  // namespace lrmsim
