#include "sim/tune/tuning.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "core/text/scalars.hpp"
#include "sim/solve/crossing.hpp"

namespace lrmsim {
namespace {

/// A whole number owns half a step on either side, so the ends get as much of the scale as others.
std::pair<double, double> scale_of(const TunedKey& key) {
  const double half = key.whole() ? 0.5 : 0;
  return {key.place(key.from - half), key.place(key.to + half)};
}

}  // namespace

double TunedKey::share_of(double value) const {
  const auto [low, high] = scale_of(*this);
  return (place(value) - low) / (high - low);
}

double TunedKey::at_share(double share) const {
  if (share >= 1) return to;
  const auto [low, high] = scale_of(*this);
  const double value = value_at(low + share * (high - low));
  return whole() ? std::round(value) : tidy(value);
}

std::string Limit::request() const {
  return fmt::format("{} at {} {}", metric, at_most ? "most" : "least", format_number(bound));
}

Candidate Tuning::spread(std::uint64_t index) const {
  constexpr std::array<std::uint64_t, kMostTunedKeys> kPrimes{2,  3,  5,  7,  11, 13,
                                                              17, 19, 23, 29, 31, 37};
  Candidate candidate;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    double share = 0.5;
    double digit = 1;
    for (std::uint64_t rest = index; rest > 0; rest /= kPrimes.at(i)) {
      digit /= static_cast<double>(kPrimes.at(i));
      share += digit * static_cast<double>(rest % kPrimes.at(i));
    }
    candidate.push_back(keys[i].at_share(share - std::floor(share)));
  }
  return candidate;
}

std::optional<Estimate> figure_of(const Metric* metric) {
  if (metric == nullptr || !metric->estimate) return std::nullopt;
  auto [value, low, high] = *metric->estimate;
  if (std::isnan(low)) low = -HUGE_VAL;
  if (std::isnan(high)) high = HUGE_VAL;
  if (std::isnan(value)) {
    if (std::isinf(low) && std::isinf(high)) return std::nullopt;
    value = std::isinf(low) ? low : high;
  }
  return Estimate{value, std::min(low, value), std::max(high, value)};
}

bool saw_nothing(const Metric& metric) {
  return metric.estimate && metric.estimate->value == 0 && metric.estimate->high > 0 &&
         metric.events == 0.0 && metric.samples > 0.0;
}

bool confirms(const Findings& findings, const Limit& limit) {
  const Metric* const metric = find_metric(findings, limit.metric);
  const std::optional<Estimate> figure = figure_of(metric);
  return figure && findings.status_of(*metric) == Status::kOk && limit.meets(figure->low) &&
         limit.meets(figure->high);
}

}  // namespace lrmsim
