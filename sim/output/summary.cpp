#include "sim/output/summary.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "sim/output/result_rows.hpp"
#include "sim/output/terminal.hpp"
#include "sim/tune/tune_workload.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kMostPointsShown = 200;

using Row = std::vector<std::string>;

}  // namespace

std::vector<std::string> headline_metrics(const Study& study) {
  std::vector<std::string> names;
  for (const Study::Entry& entry : study.points) {
    for (const std::string& name : entry.point.headline_metrics()) {
      if (std::count(names.begin(), names.end(), name) == 0) names.push_back(name);
    }
  }
  return names;
}

Summary::Summary(const Study& study) : study_(study), metrics_(headline_metrics(study)) {
  Row rest = study.tuned_keys;
  rest.insert(rest.end(), metrics_.begin(), metrics_.end());
  rest.insert(rest.end(), {"trials", "stopped by", "status"});
  rows_.push_back(point_row("point", study.swept_keys, rest));
}

void Summary::add(const PointResult& result) {
  const Findings& findings = result.findings;
  const bool fits = findings.status != Status::kDoesNotFit;
  has_figures_ |= fits;
  const Status status = point_status(study_, result);
  ++points_by_status_[name_of(status)];
  if (!findings.note.empty()) {
    const std::string line = fmt::format("{}: {}", result.index, masked(findings.note));
    const bool is_first_warning = fits && warnings_++ == 0;
    if (is_first_warning) first_warning_ = line;
    if (result.index < kMostPointsShown || is_first_warning) {
      notes_ += "Point " + line + '\n';
    } else {
      ++notes_not_shown_;
    }
  }
  const Study::Entry& entry = study_.points[result.index];
  if (!entry.warnings.empty()) warned_.push_back(std::to_string(result.index));
  if (result.index >= kMostPointsShown) return;
  Row rest;
  const auto tuned = tuned_values(fits ? result.experiment.get() : nullptr);
  for (const std::string& key : study_.tuned_keys) {
    const auto found = std::ranges::find(tuned, key, [](const auto& one) { return one.first; });
    rest.push_back(found == tuned.end() || found->second.empty() ? "-" : masked(found->second));
  }
  for (const std::string& name : metrics_) {
    const auto metric = std::ranges::find(findings.metrics, name, &Metric::name);
    const bool measured = metric != findings.metrics.end() && metric->estimate;
    rest.push_back(measured ? describe_estimate(*metric->estimate) : "-");
    if (measured && metric->status != Status::kOk)
      rest.back() += " (" + name_of(metric->status) + ")";
    has_upper_bound_ |= rest.back().starts_with('<');
  }
  rest.insert(rest.end(), {fits ? std::to_string(result.trials) : "-",
                           entry.point.stop.given() ? result.stop_reason : "",
                           status == Status::kOk ? "" : name_of(status)});
  rows_.push_back(point_row(std::to_string(result.index), entry.labels, rest));
}

std::string Summary::text() const {
  std::string text = heading(study_.name) + aligned(rows_);
  if (study_.points.size() > kMostPointsShown) {
    text +=
        fmt::format("... and {} more in results.csv\n", study_.points.size() - kMostPointsShown);
  }
  text += has_figures_ ? "\nIntervals and bounds are 95%; ± is a share of the value.\n" : "\n";
  if (has_upper_bound_) {
    text += "< means that none was seen; such a bound is cautious, and more trials lower it.\n";
  }
  for (const std::string& legend : study_.legends) text += masked(legend) + "\n";
  if (!warned_.empty()) {
    text += fmt::format("A warning concerns {} {}; the note in points.csv has it too.\n",
                        warned_.size() == 1 ? "point" : "points", some_of(warned_));
  }
  text += notes_;
  if (notes_not_shown_ > 0) {
    text += fmt::format("points.csv has {}.\n", counted(notes_not_shown_, "more note"));
  }
  return text;
}

std::vector<std::string> Summary::warnings() const {
  std::vector<std::string> lines;
  if (warnings_ > 0) lines.push_back("point " + first_warning_);
  if (warnings_ > 1)
    lines.push_back("points.csv has notes on " + counted(warnings_ - 1, "more point"));
  return lines;
}

}  // namespace lrmsim
