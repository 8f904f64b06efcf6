#include "sim/output/result_rows.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>

#include "core/text/csv.hpp"

namespace lrmsim {
namespace {

constexpr int kValueDigits = 12;
/// Interval ends come from library functions whose last bits differ between machines.
constexpr int kEndDigits = 7;
constexpr double kAbsent = std::numeric_limits<double>::quiet_NaN();

template <class... Number>
void append_chars(std::string& text, Number... number) {
  std::array<char, 32> buffer{};
  text.append(buffer.data(), std::to_chars(buffer.begin(), buffer.end(), number...).ptr);
}

/// Whole numbers in full, and NaN as nothing. Readers refuse subnormal numbers, so they become 0.
void append_value(std::string& text, double value) {
  if (std::fpclassify(value) == FP_SUBNORMAL) value = 0;
  if (value == std::trunc(value) && std::abs(value) < 9e18) {
    append_chars(text, static_cast<std::int64_t>(value));
  } else if (!std::isnan(value)) {
    append_chars(text, value, std::chars_format::general, kValueDigits);
  }
}

/// An end that rounding would take across the value is written as the value.
void append_end(std::string& text, double end, double value) {
  if (!std::isfinite(end) || end == value) return append_value(text, end);
  std::string digits;
  append_chars(digits, end, std::chars_format::general, kEndDigits);
  double rounded = 0;
  std::from_chars(digits.data(), digits.data() + digits.size(), rounded);
  append_value(text, (end <= value && rounded > value) || (end >= value && rounded < value)
                         ? value
                         : rounded);
}

/// `cells` has one for each swept key. Those of the key `except` are left out.
std::string swept_cells(const Study& study, const std::vector<std::string>& cells,
                        std::string_view except = {}) {
  std::string text;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (study.swept_keys[i] != except) text += "," + csv_cell(cells[i]);
  }
  return text;
}

}  // namespace

std::string results_header(const Study& study) {
  return "point" + swept_cells(study, study.swept_keys) +
         ",metric,value,ci_low,ci_high,events,samples,status\n";
}

std::string results_rows(const Study& study, const PointResult& result) {
  const std::string start =
      std::to_string(result.index) + swept_cells(study, study.points[result.index].labels);
  std::string text;
  for (const Metric& metric : result.findings.metrics) {
    const Estimate estimate = metric.estimate.value_or(Estimate{kAbsent, kAbsent, kAbsent});
    text += start + "," + csv_cell(metric.name);
    append_value(text += ',', estimate.value);
    append_end(text += ',', estimate.low, estimate.value);
    append_end(text += ',', estimate.high, estimate.value);
    append_value(text += ',', metric.events.value_or(kAbsent));
    append_value(text += ',', metric.samples.value_or(kAbsent));
    text += "," + name_of(result.findings.status_of(metric)) + "\n";
  }
  return text;
}

Status point_status(const Study& study, const PointResult& result) {
  if (result.findings.status != Status::kOk) return result.findings.status;
  const std::vector<std::string> headline = study.points[result.index].point.headline_metrics();
  for (const Metric& metric : result.findings.metrics) {
    if (metric.status != Status::kOk && std::ranges::count(headline, metric.name) > 0)
      return metric.status;
  }
  return Status::kOk;
}

// A swept `trials` is left out of points.csv, which has a column of that name.

std::string points_header(const Study& study) {
  return "point" + swept_cells(study, study.swept_keys, "trials") +
         ",status,trials,stop_reason,note\n";
}

std::string points_row(const Study& study, const PointResult& result) {
  Findings said{.metrics = {}, .note = result.findings.note};
  for (const std::string& warning : study.points[result.index].warnings) said.add_note(warning);
  return std::to_string(result.index) +
         swept_cells(study, study.points[result.index].labels, "trials") + "," +
         name_of(point_status(study, result)) + "," + std::to_string(result.trials) + "," +
         result.stop_reason + "," + csv_cell(said.note) + "\n";
}

std::string table_header(std::initializer_list<Field> fields) {
  std::string text = "point";
  for (const Field& field : fields) text += "," + csv_cell(field.name);
  return text + "\n";
}

void append_table_row(std::string& text, std::size_t point, std::initializer_list<Field> fields) {
  append_chars(text, point);
  double value = kAbsent;  // An interval follows the value that it is of.
  for (const Field& field : fields) {
    text += ',';
    if (const auto* const word = std::get_if<std::string_view>(&field.value)) {
      text += csv_cell(*word);
    } else if (field.name == "ci_low" || field.name == "ci_high") {
      append_end(text, std::get<double>(field.value), value);
    } else {
      value = std::get<double>(field.value);
      // Voltages are floats, and their digits past the ninth mean nothing.
      if (field.name.ends_with("_v") && std::abs(value) < 1e6) {
        append_chars(text, static_cast<float>(value));
      } else {
        append_value(text, value);
      }
    }
  }
  text += '\n';
}

}  // namespace lrmsim
