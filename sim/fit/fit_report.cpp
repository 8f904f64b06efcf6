#include "sim/fit/fit_report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text/html.hpp"
#include "sim/fit/chart.hpp"

namespace lrmsim::fit {
namespace {

constexpr std::string_view kStyle =
    "body { font: 15px/1.45 Helvetica, Arial, sans-serif; color: #222; background: #fff; "
    "max-width: 1240px; "
    "margin: 0 auto; padding: 16px 24px 64px; overflow-wrap: anywhere; }\n"
    "p { max-width: 90ch; } .scroll { overflow-x: auto; }\n"
    ".notice { background: #fff6e3; border-left: 4px solid #e69f00; padding: 6px 14px; }\n"
    "table { border-collapse: collapse; font-size: 13px; white-space: nowrap; }\n"
    "th, td { text-align: left; padding: 4px 16px 4px 0; border-bottom: 1px solid #eee; }\n"
    ".charts { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(480px, 100%), "
    "1fr)); gap: 24px; }\n";

/// threshold_3_error_rate as threshold_N_error_rate, and its `threshold 3`, with 3 apart.
struct Family {
  std::string name;
  std::string member;
  double number = 0;
};

Family family_of(const std::string& metric) {
  const std::size_t first = metric.find_first_of("0123456789");
  if (first == std::string::npos || first == 0) return {metric, ""};
  const std::size_t end = std::min(metric.find_first_not_of("0123456789", first), metric.size());
  const std::string digits = metric.substr(first, end - first);
  return {metric.substr(0, first) + "N" + metric.substr(end),
          metric.substr(0, first - 1) + " " + digits, as_number(digits).value_or(0)};
}

/// The rows that differ only in one key, or with no key in the number within their metric.
using SeriesKey = std::vector<std::string>;

std::vector<std::string> describe_series(const Measurements& data, const Row& row,
                                         std::optional<std::size_t> axis) {
  std::vector<std::string> parts{axis ? family_of(row.metric).member : ""};
  for (std::size_t key = 0; key < data.keys.size(); ++key) {
    const std::string& path = data.keys[key];
    const std::string unit = path.ends_with("pe_cycles") ? " cycles"
                             : path.ends_with("_c")      ? " °C"
                             : path.ends_with("reads")   ? " reads"
                                                         : "";
    parts.push_back(key == axis || data.text(row, key).empty() ? "" : data.text(row, key) + unit);
  }
  parts.push_back(row.note);
  return parts;
}

/// A label keeps just the parts that tell the series apart, and the others go to the axis.
Chart chart_of(const std::map<SeriesKey, std::vector<Chart::Dot>>& found, Chart chart) {
  constexpr std::size_t kMostSeries = 16;
  const auto is_common = [&](std::size_t part) {
    return std::ranges::all_of(
        found, [&](const auto& one) { return one.first[part] == found.begin()->first[part]; });
  };
  for (const auto& [parts, dots] : found) {
    if (chart.series.size() == kMostSeries) break;
    std::string label;
    for (std::size_t part = 0; part < parts.size(); ++part) {
      if (parts[part].empty()) continue;
      if (!is_common(part)) label += (label.empty() ? "" : ", ") + parts[part];
      if (is_common(part) && chart.series.empty()) chart.y_label += ", " + parts[part];
    }
    chart.series.push_back({label, dots});
    std::ranges::stable_sort(chart.series.back().dots, {}, &Chart::Dot::x);
  }
  return chart;
}

/// Adds a chart for each family of metrics that has series of three rows along the axis, and takes
/// those rows out of `left`.
void add_charts(const Result& result, std::optional<std::size_t> axis, std::set<std::size_t>& left,
                std::vector<Chart>& charts) {
  constexpr std::size_t kLeastDots = 3;
  const Measurements& data = result.data;
  std::map<std::string, std::map<SeriesKey, std::vector<std::size_t>>> families;
  for (const std::size_t i : left) {
    const Row& row = data.rows[i];
    if (!axis || data.number(row, *axis))
      families[family_of(row.metric).name][describe_series(data, row, axis)].push_back(i);
  }
  for (const auto& [family, all] : families) {
    std::map<SeriesKey, std::vector<Chart::Dot>> found;
    for (const auto& [parts, rows] : all) {
      if (rows.size() < kLeastDots) continue;
      for (const std::size_t i : rows) {
        const Row& row = data.rows[i];
        found[parts].push_back(
            {axis ? data.number(row, *axis).value_or(0) : family_of(row.metric).number,
             row.value.value_or(0), result.predicted[i].value_or(Estimate()), row.held_out});
        left.erase(i);
      }
    }
    if (found.empty()) continue;
    const std::string key = axis ? data.keys[*axis] : "N";
    const bool in_days = key.ends_with("age") || key.ends_with("duration");
    charts.push_back(
        chart_of(found, {key + (in_days ? " (days)" : ""), family, !family.ends_with("_mean_v")}));
  }
}

std::string table_html(const Assessment::Table& table) {
  std::string html = "<div class='scroll'><table>\n";
  for (const auto& row : table) {
    html += "<tr>";
    for (const std::string& cell : row)
      html += fmt::format("<{0}>{1}</{0}>", &row == table.data() ? "th" : "td", html_text(cell));
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

Assessment::Table rows_table(const Result& result, const std::set<std::size_t>& rows) {
  Assessment::Table table{{"line", "metric", "measured", "predicted", "95% band", "held out"}};
  for (const std::size_t i : rows) {
    const Row& row = result.data.rows[i];
    const Estimate predicted = result.predicted[i].value_or(Estimate());
    table.push_back({std::to_string(row.line), row.metric,
                     row.is_bound() ? fmt::format("< {:.3g}", row.high.value_or(0))
                                    : fmt::format("{:.3g}", row.value.value_or(0)),
                     fmt::format("{:.3g}", predicted.value),
                     fmt::format("{:.3g} to {:.3g}", predicted.low, predicted.high),
                     row.held_out ? "yes" : "no"});
  }
  return table;
}

}  // namespace

std::string report_html(const Result& result, const Assessment& assessment) {
  const Measurements& data = result.data;
  std::set<std::size_t> left;
  std::set<std::size_t> bounds;
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    if (result.predicted[i]) (data.rows[i].is_bound() ? bounds : left).insert(i);
  }
  // Each row is drawn once, and along its age by choice.
  std::vector<Chart> charts;
  for (const bool is_age : {true, false}) {
    for (std::size_t key = 0; key < data.keys.size(); ++key) {
      if (data.keys[key].ends_with("age") == is_age) add_charts(result, key, left, charts);
    }
  }
  add_charts(result, std::nullopt, left, charts);
  left.merge(bounds);

  std::string html = fmt::format(
      "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
      "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
      "<title>{0}</title>\n<style>\n{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n",
      html_text(result.name), kStyle);
  if (!assessment.complaint.empty())
    html += fmt::format("<p class='notice'>{}</p>\n", html_text(assessment.complaint));
  for (const std::string& warning : result.warnings)
    html += fmt::format("<p class='notice'>{}</p>\n", html_text(warning));
  html += table_html(assessment.errors);
  html +=
      "<h2>Measurements against the model</h2>\n<p>Dots are measurements, hollow where they were "
      "held out of the "
      "fit. A line is the model, and its band should hold 95% of measurements.</p>\n<div "
      "class='charts'>\n";
  for (const Chart& chart : charts) html += draw_svg(chart);
  html += "</div>\n";
  if (!left.empty()) html += table_html(rows_table(result, left));
  html += "<h2>Constants</h2>\n" + table_html(assessment.constants);
  for (const std::string& sentence : assessment.sentences)
    html += fmt::format("<p>{}</p>\n", html_text(sentence));
  return html + "</body>\n</html>\n";
}

}  // namespace lrmsim::fit
