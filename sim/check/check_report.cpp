#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text/encoding.hpp"
#include "sim/check/comparison.hpp"
#include "sim/output/terminal.hpp"

namespace lrmsim {
namespace {

using Table = std::vector<std::vector<std::string>>;

/// For text, or an attribute in double quotes. XML allows no control characters, and only valid
/// UTF-8.
std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : masked(decode_text(masked(text)))) {
    const bool special = std::string_view("<>&\"").find(letter) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

std::string xml_lines(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) text += escaped(line) + "\n";
  return text;
}

std::string junit_case(const CheckOutcome& verdict) {
  std::vector<std::string> said;
  if (!verdict.note.empty()) said.push_back("Note: " + verdict.note);
  if (!verdict.baseline_note.empty())
    said.push_back("Note in the baseline: " + verdict.baseline_note);
  std::string detail;
  if (verdict.outcome == CheckOutcome::kFailed) {
    const auto figures = [](const std::string& in_full, const std::string& in_short) {
      return in_full.empty() ? in_short : in_full;
    };
    detail = fmt::format(R"(<failure message="{}: was {}, is {}">{}{}</failure>)",
                         escaped(verdict.remark), escaped(verdict.before), escaped(verdict.after),
                         xml_lines({"Point: " + verdict.point, "Metric: " + verdict.metric,
                                    "Baseline: " + figures(verdict.before_in_full, verdict.before),
                                    "This run: " + figures(verdict.after_in_full, verdict.after),
                                    "Change: " + verdict.remark}),
                         xml_lines(said));
  } else if (verdict.outcome == CheckOutcome::kUntested) {
    detail = fmt::format(R"(<skipped message="{}"/>)", escaped(verdict.remark));
  }
  if (verdict.outcome == CheckOutcome::kNew) {
    said.push_back(fmt::format("The metric is new, and is {}.", verdict.after));
  } else if (verdict.in_doubt && verdict.outcome != CheckOutcome::kFailed) {
    said.push_back(fmt::format("It was {}, and is {}.", verdict.before, verdict.after));
  }
  if (!verdict.blind_spot.empty()) {
    said.push_back("The baseline is small. Least change noticed: " + verdict.blind_spot);
  }
  if (!said.empty()) detail += fmt::format("<system-out>{}</system-out>", xml_lines(said));
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     escaped(verdict.point), escaped(verdict.metric), detail);
}

/// Each note once, with the points that have it.
std::string describe_notes(const std::vector<CheckOutcome>& verdicts,
                           std::string CheckOutcome::*note, std::string_view title) {
  constexpr std::size_t kMostShown = 20;
  std::map<std::string_view, std::vector<std::string>> points;
  std::vector<std::string_view> order;
  for (const CheckOutcome& verdict : verdicts) {
    if ((verdict.*note).empty()) continue;
    std::vector<std::string>& names = points[verdict.*note];
    if (names.empty()) order.emplace_back(verdict.*note);
    if (names.empty() || names.back() != verdict.point) names.push_back(verdict.point);
  }
  std::string text;
  for (std::size_t i = 0; i < std::min(order.size(), kMostShown); ++i) {
    const std::vector<std::string>& names = points[order[i]];
    text += fmt::format("{} on {} {}: {}\n", title, names.size() == 1 ? "point" : "points",
                        some_of(names), masked(order[i]));
  }
  if (order.size() > kMostShown) {
    text += fmt::format("... and {}, which --junit writes out.\n",
                        counted(order.size() - kMostShown, "more note"));
  }
  return text.empty() ? text : text + "\n";
}

/// What passed, but is not all that it seems.
std::string describe_asides(const std::vector<CheckOutcome>& verdicts) {
  constexpr std::size_t kMostShown = 20;
  Table doubts{{"point", "metric", "baseline", "now", "in doubt"}};
  std::size_t found = 0;
  std::set<std::string> new_metrics;
  for (const CheckOutcome& verdict : verdicts) {
    if (verdict.outcome == CheckOutcome::kNew) new_metrics.insert(verdict.metric);
    if (!verdict.in_doubt || verdict.outcome == CheckOutcome::kFailed || ++found > kMostShown)
      continue;
    doubts.push_back({verdict.point, verdict.metric, verdict.before, verdict.after,
                      verdict.remark.empty() ? "passed" : verdict.remark});
  }
  std::string text = found == 0 ? "" : aligned(doubts) + (found > kMostShown ? "...\n\n" : "\n");
  if (!new_metrics.empty()) {
    text += fmt::format("The baseline lacks what is new: {}. Make it again to guard that too.\n",
                        fmt::join(new_metrics, ", "));
  }
  return text;
}

}  // namespace

std::string describe_check(const std::vector<CheckOutcome>& verdicts, const CheckRules& rules) {
  Table moved{{"point", "metric", "baseline", "now", "change"}};
  for (const CheckOutcome& verdict : verdicts) {
    if (verdict.outcome != CheckOutcome::kFailed) continue;
    moved.push_back({verdict.point, verdict.metric, verdict.before, verdict.after, verdict.remark});
  }
  const std::size_t failed = count(verdicts, CheckOutcome::kFailed);
  const std::size_t untested = count(verdicts, CheckOutcome::kUntested);
  std::string text = describe_notes(verdicts, &CheckOutcome::note, "Note") +
                     describe_notes(verdicts, &CheckOutcome::baseline_note, "The baseline's note") +
                     describe_asides(verdicts);
  text += failed > 0 ? fmt::format("{}\nFAILED: {} of", aligned(moved), failed)
                     : std::string("Passed: none of");
  text += fmt::format(
      " {} found a change, ",
      counted(verdicts.size() - untested - count(verdicts, CheckOutcome::kNew), "comparison"));
  text += rules.exact ? "all exact."
                      : fmt::format("at a false-alarm rate of {:g}% over the whole study.",
                                    100 * rules.false_alarm_rate);
  if (untested > 0) {
    text += fmt::format(" {} had no interval to trust or too few samples to test.",
                        counted(untested, "figure"));
  }
  return text + "\n";
}

std::string describe_blind_spots(const std::vector<CheckOutcome>& verdicts) {
  constexpr std::size_t kMostShown = 20;
  Table table{{"point", "metric", "baseline", "least change noticed"}};
  std::size_t found = 0;
  for (const CheckOutcome& verdict : verdicts) {
    if (verdict.blind_spot.empty() || ++found > kMostShown) continue;
    table.push_back({verdict.point, verdict.metric, verdict.before, verdict.blind_spot});
  }
  if (found == 0) return "";
  return fmt::format(
      "lrmsim: the baseline or this run is too small to notice a large change in {}; raise "
      "`trials`\n{}{}",
      counted(found, "figure"), aligned(table), found > kMostShown ? "...\n" : "");
}

std::string junit_xml(const std::string& suite, const std::vector<CheckOutcome>& verdicts,
                      const std::vector<std::string>& warnings) {
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
      escaped(suite), verdicts.size(), count(verdicts, CheckOutcome::kFailed),
      count(verdicts, CheckOutcome::kUntested));
  for (const CheckOutcome& verdict : verdicts) xml += junit_case(verdict);
  if (!warnings.empty())
    xml += fmt::format("    <system-err>{}</system-err>\n", xml_lines(warnings));
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace lrmsim
