#include "sim/tune/score.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/math/portable.hpp"
#include "sim/solve/crossing.hpp"

namespace lrmsim {
namespace {

constexpr double kWidestGap = 700;

double gap_of(const Limit& limit, double figure) {
  double gap = (figure - limit.bound) / (limit.bound == 0 ? 1 : std::abs(limit.bound));
  if (limit.bound > 0 && gap > -1 && std::isfinite(gap)) {
    gap = portable::log(figure / limit.bound);
  }
  return std::clamp(limit.at_most ? gap : -gap, -kWidestGap, kWidestGap);
}

/// The figure, moved towards the wrong side of the limit by the safety margin.
double with_margin(const Limit& limit, const Metric& metric, const Estimate& figure, double share,
                   double margin) {
  const double end = limit.at_most ? figure.high : figure.low;
  if (std::isinf(figure.value)) return end;
  // With no events the interval allows for a burst that spoils a whole trial, so it is far wider
  // than that of a worse setting with a few. The search takes the samples as independent instead.
  if (saw_nothing(metric) && limit.at_most)
    return std::min(figure.high, margin * kMostUnseen * share / metric.samples.value_or(1));
  double width = with_digits(std::abs(end - figure.value), 4);
  if (share < 1) {
    const double events = metric.events.value_or(0) / share;
    const bool is_rate = events > 0 && events <= metric.samples.value_or(0);
    width = is_rate ? std::min(width * std::sqrt(share), 2 * figure.value / std::sqrt(events)) : 0;
  }
  return figure.value + (limit.at_most ? margin : -margin) * width;
}

double shortfall(const Score& score) {
  double sum = 0;
  for (const double gap : score.gaps) sum += std::max(gap, 0.0);
  return sum;
}

/// Solves symmetric, positive definite equations, whose right-hand sides follow in each row.
void eliminate(std::vector<std::vector<double>>& rows) {
  for (std::size_t pivot = 0; pivot < rows.size(); ++pivot) {
    const double divisor = rows[pivot][pivot];
    for (double& entry : rows[pivot]) entry /= divisor;
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const double factor = row == pivot ? 0 : rows[row][pivot];
      for (std::size_t i = 0; i < rows[row].size(); ++i) rows[row][i] -= factor * rows[pivot][i];
    }
  }
}

}  // namespace

bool Score::beats(const Score& other) const {
  return std::tuple(!fits, shortfall(*this), loss, !confirmed) <
         std::tuple(!other.fits, shortfall(other), other.loss, !other.confirmed);
}

Score score_of(const Tuning& tuning, const Findings& findings, double share, double margin) {
  constexpr double kGapOfADoubt = 1e-6;
  Score score{.fits = true, .loss = HUGE_VAL};
  if (const auto objective = figure_of(find_metric(findings, tuning.objective)))
    score.loss = with_digits(tuning.maximise ? -objective->value : objective->value, 9);
  for (const Limit& limit : tuning.limits) {
    const Metric* const metric = find_metric(findings, limit.metric);
    const std::optional<Estimate> figure = figure_of(metric);
    // A figure that is still missing may come with more trials.
    double gap = share < 1 ? 0 : kWidestGap;
    if (figure) {
      gap = with_digits(gap_of(limit, with_margin(limit, *metric, *figure, share, margin)), 6);
      if (share == 1 && findings.status_of(*metric) != Status::kOk)
        gap = std::max(gap, kGapOfADoubt);
      score.missed |= !limit.meets(figure->value);
    }
    score.gaps.push_back(gap);
    score.confirmed &= share < 1 || confirms(findings, limit);
  }
  return score;
}

Score predict_score(const Tuning& tuning, std::span<const Scored> known,
                    std::span<const double> shares) {
  constexpr double kUnorderedDistance = 0.5;
  constexpr double kBlur = 1e-4;     // A squared distance within which all weigh alike.
  constexpr double kRidge = 1e-6;    // Flattens a slope that the neighbours do not show.
  constexpr double kTellingGap = 5;  // Beyond this, a rate has ceased to follow a plane.
  const std::size_t terms = shares.size() + 1;
  std::vector rows(terms, std::vector<double>(terms + 1 + tuning.limits.size()));
  std::vector<double> row(rows[0].size(), 1);
  double nearest = HUGE_VAL;
  Score found;
  for (const auto& [place, score] : known) {
    double distance = kBlur;
    for (std::size_t i = 0; i < shares.size(); ++i) {
      const double step = place[i] - shares[i];
      row[i + 1] = tuning.keys[i].is_ordered || step == 0 ? step : kUnorderedDistance;
      distance += row[i + 1] * row[i + 1];
    }
    if (distance < nearest) std::tie(nearest, found.fits) = std::pair(distance, score.fits);
    if (!score.fits || std::isinf(score.loss)) continue;
    row[terms] = score.loss;
    for (std::size_t i = 0; i < score.gaps.size(); ++i)
      row[terms + 1 + i] = std::clamp(score.gaps[i], -kTellingGap, kTellingGap);
    const double weight = 1 / (distance * distance * distance);
    for (std::size_t i = 0; i < terms; ++i) {
      for (std::size_t j = 0; j < row.size(); ++j) rows[i][j] += weight * row[i] * row[j];
    }
  }
  if (rows[0][0] == 0) return found;
  for (std::size_t i = 1; i < terms; ++i) rows[i][i] += kRidge * rows[0][0];
  eliminate(rows);
  found.loss = rows[0][terms];
  found.gaps.assign(rows[0].begin() + static_cast<std::ptrdiff_t>(terms) + 1, rows[0].end());
  return found;
}

}  // namespace lrmsim
