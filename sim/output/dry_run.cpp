#include "sim/output/dry_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/output/terminal.hpp"
#include "sim/study/ledger.hpp"
#include "sim/study/outlook.hpp"

namespace lrmsim {
namespace {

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
    unchecked += outlook.fit ? 0 : 1;
    if (outlook.fit && !outlook.fit->empty()) {
      notes += fmt::format("Point {} {}\n", index, masked(*outlook.fit));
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
