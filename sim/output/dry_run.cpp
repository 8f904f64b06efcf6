#include "sim/output/dry_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sim/config/study.hpp"
#include "sim/output/terminal.hpp"
#include "sim/study/ledger.hpp"
#include "sim/study/machine.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {
namespace {

struct TimeRange {
  double least_s = 0;
  double most_s = 0;  ///< May be infinite.
};

/// What can be told of a point before it runs.
struct Outlook {
  TimeRange time;       ///< On one core.
  double serial_s = 0;  ///< The part that threads cannot share.
  double output_bytes = 0;
  /// Why it will or may not fit, or empty. It is absent if the time did not reach this point.
  std::optional<std::string> headroom;
};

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

/// Takes a few seconds at most, unless one point is slow to prepare. It times as many points as it
/// can, and gives the others the range of those. `trials` has the number to run for each point.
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
    if (!forecast.misfit.empty()) known[index]->headroom = "does not fit: " + forecast.misfit;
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
    if (!outlooks[index].headroom)
      outlooks[index].headroom = point.workload->doubt_on_headroom(point.seed);
  });
  return outlooks;
}

std::string megabytes(double bytes) { return fmt::format("{:.0f} MB", std::ceil(bytes / 1e6)); }

/// One figure if that is within a factor of two of all that may happen, and otherwise a bound.
std::string describe_time(TimeRange time) {
  constexpr double kShortest = 0.1;
  if (time.most_s < kShortest) return "< " + describe_seconds(kShortest);
  if (std::isinf(time.most_s)) return "> " + describe_seconds(time.least_s);
  if (time.most_s > 2 * time.least_s) return "< " + describe_seconds(time.most_s);
  return describe_seconds((time.least_s + time.most_s) / 2);
}

}  // namespace

std::string describe_plan(const Study& study, Shard shard, std::size_t threads) {
  constexpr double kLargeOutput = 1e7;
  std::vector<std::uint64_t> trials;
  trials.reserve(study.points.size());
  for (const Study::Entry& entry : study.points) {
    trials.push_back(Ledger(entry.point, trials.size(), shard, {}).trials_left());
  }
  const std::vector<Outlook> outlooks = look_ahead(study, trials);

  std::vector<std::vector<std::string>> rows{
      point_row("point", study.swept_keys, {"trials", "core time", "trial memory"})};
  const auto cores = static_cast<double>(threads);
  TimeRange shared;
  double longest_s = 0;
  double most_bytes = 0;
  double output_bytes = 0;
  std::size_t unchecked = 0;
  std::string notes;
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const Point& point = study.points[index].point;
    const Outlook& outlook = outlooks[index];
    rows.push_back(
        point_row(std::to_string(index), study.points[index].labels,
                  {fmt::format("{}{}", point.stop.given() ? "up to " : "", trials[index]),
                   describe_time(outlook.time), megabytes(point.trial_bytes())}));
    shared.least_s += outlook.time.least_s / cores;
    shared.most_s += outlook.time.most_s / cores;
    longest_s = std::max(longest_s, outlook.serial_s);
    most_bytes = std::max(most_bytes, point.trial_bytes());
    output_bytes += outlook.output_bytes;
    unchecked += outlook.headroom ? 0 : 1;
    if (outlook.headroom && !outlook.headroom->empty()) {
      notes += fmt::format("Point {} {}\n", index, masked(*outlook.headroom));
    }
  }
  if (unchecked > 0) {
    notes += fmt::format("There was no time to see whether {} of the points fit.\n", unchecked);
  }
  return fmt::format(
      "{}{}\n{}{}. Estimated time on {}: {}. Estimated memory for trials: {}.{}\n",
      heading(study.name), aligned(rows), notes, counted(study.points.size(), "point"),
      counted(threads, "thread"),
      describe_time({std::max(shared.least_s, longest_s), std::max(shared.most_s, longest_s)}),
      megabytes(most_bytes * cores),
      output_bytes > kLargeOutput ? " Estimated output: " + megabytes(output_bytes) + "." : "");
}

}  // namespace lrmsim
