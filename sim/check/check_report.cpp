#include "sim/check/check_report.hpp"

#include <fmt/format.h>

#include <set>

#include "core/text/encoding.hpp"
#include "sim/output/terminal.hpp"

namespace lrmsim {
namespace {

using Table = std::vector<std::vector<std::string>>;

/// For an attribute in double quotes. XML allows no control characters, and only valid UTF-8.
std::string escaped(std::string_view text) {
  std::string safe;
  for (const char letter : masked(decode_text(masked(text)))) {
    const bool special = std::string_view("<>&\"").find(letter) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", int{letter}) : std::string(1, letter);
  }
  return safe;
}

std::string junit_case(const Verdict& verdict) {
  std::string detail;
  if (verdict.outcome == Verdict::kFailed) {
    detail = fmt::format(R"(<failure message="{}: was {}, is {}"/>)", escaped(verdict.remark),
                         escaped(verdict.before), escaped(verdict.after));
  } else if (verdict.outcome == Verdict::kUntested) {
    detail = fmt::format(R"(<skipped message="{}"/>)", escaped(verdict.remark));
  }
  std::vector<std::string> said;
  if (verdict.outcome == Verdict::kNew) {
    said.push_back(fmt::format("The metric is new, and is {}.", verdict.after));
  } else if (verdict.in_doubt && verdict.outcome != Verdict::kFailed) {
    said.push_back(fmt::format("It was {}, and is {}.", verdict.before, verdict.after));
  }
  if (!verdict.blind_spot.empty()) {
    said.push_back("The baseline is small. Least change noticed: " + verdict.blind_spot);
  }
  if (!said.empty()) {
    detail += fmt::format("<system-out>{}</system-out>",
                          escaped(fmt::format("{}", fmt::join(said, " "))));
  }
  return fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                     escaped(verdict.point), escaped(verdict.metric), detail);
}

/// What passed, but is not all that it seems.
std::string describe_asides(const std::vector<Verdict>& verdicts) {
  constexpr std::size_t kMostShown = 20;
  Table doubts{{"point", "metric", "baseline", "now", "in doubt"}};
  std::size_t found = 0;
  std::set<std::string> new_metrics;
  for (const Verdict& verdict : verdicts) {
    if (verdict.outcome == Verdict::kNew) new_metrics.insert(verdict.metric);
    if (!verdict.in_doubt || verdict.outcome == Verdict::kFailed || ++found > kMostShown) continue;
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

std::string describe_check(const std::vector<Verdict>& verdicts, const CheckRules& rules) {
  Table moved{{"point", "metric", "baseline", "now", "change"}};
  for (const Verdict& verdict : verdicts) {
    if (verdict.outcome != Verdict::kFailed) continue;
    moved.push_back({verdict.point, verdict.metric, verdict.before, verdict.after, verdict.remark});
  }
  const std::size_t failed = count(verdicts, Verdict::kFailed);
  const std::size_t untested = count(verdicts, Verdict::kUntested);
  std::string text = describe_asides(verdicts);
  text += failed > 0 ? fmt::format("{}\nFAILED: {} of", aligned(moved), failed)
                     : std::string("Passed: none of");
  text += fmt::format(
      " {} found a change, ",
      counted(verdicts.size() - untested - count(verdicts, Verdict::kNew), "comparison"));
  text += rules.exact ? "all exact."
                      : fmt::format("at a false-alarm rate of {:g}% over the whole study.",
                                    100 * rules.false_alarm_rate);
  if (untested > 0) {
    text += fmt::format(" {} had no interval to trust or too few samples to test.",
                        counted(untested, "figure"));
  }
  return text + "\n";
}

std::string describe_blind_spots(const std::vector<Verdict>& verdicts) {
  constexpr std::size_t kMostShown = 20;
  Table table{{"point", "metric", "baseline", "least change noticed"}};
  std::size_t found = 0;
  for (const Verdict& verdict : verdicts) {
    if (verdict.blind_spot.empty() || ++found > kMostShown) continue;
    table.push_back({verdict.point, verdict.metric, verdict.before, verdict.blind_spot});
  }
  if (found == 0) return "";
  return fmt::format(
      "lrmsim: the baseline or this run is too small to notice a large change in {}; raise "
      "`trials`\n{}{}",
      counted(found, "figure"), aligned(table), found > kMostShown ? "...\n" : "");
}

std::string junit_xml(const std::string& suite, const std::vector<Verdict>& verdicts) {
  std::string xml = fmt::format(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
      "  <testsuite name=\"{}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
      escaped(suite), verdicts.size(), count(verdicts, Verdict::kFailed),
      count(verdicts, Verdict::kUntested));
  for (const Verdict& verdict : verdicts) xml += junit_case(verdict);
  return xml + "  </testsuite>\n</testsuites>\n";
}

}  // namespace lrmsim
