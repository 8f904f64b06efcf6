#include "sim/study/outlook.hpp"

#include <algorithm>
#include <chrono>
#include <limits>
#include <numeric>

#include "sim/study/machine.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {
namespace {

constexpr double kEndless = std::numeric_limits<double>::infinity();

/// Calls `body` on points spread over the whole study, until all are done or the time is up.
template <class Body>
void visit_points(std::size_t points, std::chrono::milliseconds time, const Body& body) {
  const auto deadline = std::chrono::steady_clock::now() + time;
  auto stride = static_cast<std::size_t>(0.618 * static_cast<double>(points));
  while (std::gcd(stride, points) != 1) ++stride;
  for (std::size_t i = 0; i < points && std::chrono::steady_clock::now() < deadline; ++i) {
    body(i * stride % points);
  }
}

Outlook outlook_of(const Point& point, const Forecast& forecast, std::uint64_t trials) {
  const std::uint64_t fewest =
      point.stop.given() ? std::min(point.stop.min_trials, trials) : trials;
  Outlook outlook{{forecast.setup_s, forecast.setup_s}, forecast.setup_s, forecast.table_bytes, {}};
  if (forecast.bound != Forecast::Bound::kAtMost) {
    outlook.time.least_s += forecast.trial_s * static_cast<double>(fewest);
    outlook.serial_s += trials > 0 ? forecast.trial_s : 0;
  }
  outlook.time.most_s += forecast.bound == Forecast::Bound::kAtLeast
                             ? kEndless
                             : forecast.trial_s * static_cast<double>(trials);
  return outlook;
}

/// For a point that was not timed: as slow as any timed point for its cost, or as fast.
Outlook outlook_from_others(const Study& study, std::size_t index, std::uint64_t trials,
                            const std::vector<std::pair<std::size_t, Forecast>>& timed) {
  const Point& point = study.points[index].point;
  std::optional<Outlook> range;
  for (auto [other, forecast] : timed) {
    if (!forecast.misfit.empty()) continue;
    forecast.trial_s *= point.trial_cost() / study.points[other].point.trial_cost();
    const Outlook like = outlook_of(point, forecast, trials);
    if (!range) range = like;
    range->time.least_s = std::min(range->time.least_s, like.time.least_s);
    range->time.most_s = std::max(range->time.most_s, like.time.most_s);
    range->serial_s = std::min(range->serial_s, like.serial_s);
  }
  return range.value_or(Outlook{{0, kEndless}, 0, 0, {}});
}

}  // namespace

std::vector<Outlook> look_ahead(const Study& study, std::span<const std::uint64_t> trials) {
  using namespace std::chrono_literals;
  const std::size_t points = study.points.size();
  const double budget_s = std::clamp(1 / static_cast<double>(points), 0.01, 0.1);
  std::vector<std::optional<Outlook>> known(points);
  std::vector<std::pair<std::size_t, Forecast>> timed;
  visit_points(points, 2s, [&](std::size_t index) {
    const Point& point = study.points[index].point;
    const Forecast forecast = point.workload->forecast(point.seed, point.trials, budget_s);
    known[index] = outlook_of(point, forecast, trials[index]);
    if (!forecast.misfit.empty()) known[index]->fit = "does not fit: " + forecast.misfit;
    timed.emplace_back(index, forecast);
  });
  std::vector<Outlook> outlooks;
  outlooks.reserve(points);
  for (std::size_t index = 0; index < points; ++index) {
    outlooks.push_back(known[index] ? *known[index]
                                    : outlook_from_others(study, index, trials[index], timed));
  }
  visit_points(points, 5s, [&](std::size_t index) {
    const Point& point = study.points[index].point;
    if (!outlooks[index].fit) outlooks[index].fit = point.workload->doubt_on_fit(point.seed);
  });
  return outlooks;
}

}  // namespace lrmsim
