#include "sim/fit/fitted_device.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text/nearest_name.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/node.hpp"

namespace lrmsim::fit {
namespace {

using config::Setting;

/// Not the chip, but how it is used or where it came from.
bool is_left_out(const Setting& setting) {
  for (const char* const section : {"device.preset", "device.file", "device.pe_cycles",
                                    "device.temperature_c", "device.timing", "device.measured"}) {
    if (config::within(setting.path, section)) return true;
  }
  return !config::within(setting.path, "device") || setting.is_table || setting.text.empty();
}

std::string mark_on_line(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line)
    text.remove_prefix(text.find('\n') + 1);
  text = text.substr(0, text.find('\n'));
  const std::size_t hash = text.find(" # ");
  const std::string_view comment =
      hash == std::string_view::npos ? "" : trim(text.substr(hash + 2));
  const std::vector<std::string> words = words_of(comment);
  return !words.empty() && is_one_of(words[0], {"fitted", "borrowed", "assumed"})
             ? printable(comment)
             : "";
}

std::string inherited_mark(const config::PointReader& reader, const config::Reading& reading,
                           const Setting& setting) {
  if (setting.text.find_first_of("[+-.0123456789") != 0 || setting.path.ends_with(".pages"))
    return "";
  std::string mark;
  if (setting.node != nullptr && setting.node->file) {
    mark = mark_on_line(reader.text(), setting.node->line);
  } else if (setting.node == nullptr && setting.preset_node != nullptr) {
    mark = mark_on_line(reading.preset->text, setting.preset_node->line);
    if (reading.preset->is_preset && mark.starts_with("fitted"))
      mark = "borrowed from " + *setting.preset_node->file;
  }
  return mark.empty() ? "assumed" : mark;
}

/// The levels that were fitted are the device's, also where the scheme gave them.
const Setting& in_effect(const Setting& setting, const config::Reading& reading,
                         const Result& result) {
  if (!config::within(setting.path, "device.levels") ||
      reading.find("scheme.kind")->text != "threshold")
    return setting;
  const Setting* const own = reading.find(
      config::join_path("scheme", config::relative_path(setting.path, "device.levels")));
  if (own == nullptr) return setting;
  const bool is_varied = std::ranges::count(result.constants, own->path, &FittedConstant::key) > 0;
  return is_varied || own->node != nullptr || own->text != setting.text ? *own : setting;
}

/// Returns false if the key at `path` was not varied.
bool take_fitted(const Result& result, const std::string& path, DeviceKey& key) {
  std::vector<const FittedConstant*> items;
  std::vector<std::string> values;
  for (const FittedConstant& constant : result.constants) {
    if (constant.key != path) continue;
    items.push_back(&constant);
    values.push_back(constant.value);
  }
  if (items.empty()) return false;
  const auto fixed =
      static_cast<std::size_t>(std::ranges::count_if(items, &FittedConstant::fixed_by_data));
  key.yaml = items[0]->item ? fmt::format("[{}]", fmt::join(values, ", ")) : values[0];
  key.mark = fixed == items.size() ? "fitted" : "fitted, but the data cannot fix it";
  if (fixed > 0 && fixed < items.size())
    key.mark = fmt::format("fitted, but the data fix only {} of these", fixed);
  if (!items[0]->item) key.mark += fmt::format("; 95%: {} to {}", items[0]->low, items[0]->high);
  return true;
}

/// A device file's range grows with each fit that builds on it. A preset's is another chip's.
void add_range(const config::Reading& reading, std::span<const Conditions> met, Result& result) {
  const auto add = [&](std::string_view name, bool is_least, auto values_of) {
    const std::string path = fmt::format("device.measured.{}", name);
    const bool is_age = name.ends_with("age");
    std::vector<double> values;
    for (const Conditions& one : met) std::ranges::copy(values_of(one), std::back_inserter(values));
    const auto* const earlier = reading.find(path);
    const std::optional<double> had =
        reading.preset->is_preset ? std::nullopt : as_number(earlier->text);
    if (had) values.push_back(*had * (is_age ? 24 : 1));
    if (values.empty()) return;
    const double end = is_least ? std::ranges::min(values) : std::ranges::max(values);
    // An age rests on the activation energy, which is rounded in the file.
    constexpr double kSlack = 1e-3;
    const bool is_round = std::abs(end - std::round(end)) < 1e-9;
    const double rounded = is_round
                               ? std::round(end)
                               : parse_number(fmt::format(
                                     "{:.4g}", end * (is_least ? 1 - 2 * kSlack : 1 + 2 * kSlack)));
    result.device.push_back(
        {path,
         is_age ? format_duration(parse_rounded_duration(format_number(rounded) + " h"))
                : format_number(end),
         ""});
  };
  const auto wear = [](const Conditions& one) { return std::vector{one.wear}; };
  const auto age = [](const Conditions& one) { return std::vector{one.hours}; };
  const auto heat = [](const Conditions& one) { return one.temperatures_c; };
  add("least_cycles", true, wear);
  add("most_cycles", false, wear);
  add("least_age", true, age);
  add("most_age", false, age);
  add("coldest_c", true, heat);
  add("hottest_c", false, heat);
  add("most_reads", false, [](const Conditions& one) { return std::vector{one.reads}; });
}

/// What a fit was given: each metric, and `key>=least` and `key<=most` for each numeric condition.
std::set<std::string> extent_of(const Measurements& data) {
  std::set<std::string> parts;
  for (const Row& row : data.rows) {
    if (row.usable() && !row.held_out) parts.insert(row.metric);
  }
  for (std::size_t key = 0; key < data.keys.size(); ++key) {
    const auto ends = data.range(key, true);
    if (!ends) continue;
    parts.insert({fmt::format("{}>={}", data.keys[key], ends->first),
                  fmt::format("{}<={}", data.keys[key], ends->second)});
  }
  return parts;
}

bool reaches(const std::set<std::string>& extent, const std::string& part) {
  const std::size_t value = part.find('=') + 1;
  if (value < 2) return extent.contains(part);
  return std::ranges::any_of(extent, [&](const std::string& own) {
    if (!own.starts_with(part.substr(0, value))) return false;
    const std::optional<double> have = as_number(own.substr(value));
    const std::optional<double> wanted = as_number(part.substr(value));
    return wanted && (part[value - 2] == '>' ? have <= wanted : have >= wanted);
  });
}

}  // namespace

void record_poor_fit(const config::Reading& reading, const std::string& faults, Result& result) {
  const std::string fit_key = "device.measured.poor_fit";
  const std::string data_key = "device.measured.poor_data";

  const std::string earlier_faults = reading.find(fit_key)->text;
  std::set<std::string> parts;
  for (std::string rest = earlier_faults.empty() ? "" : reading.find(data_key)->text;
       !rest.empty();) {
    const std::size_t end = std::min(rest.find(';'), rest.size());
    parts.emplace(trim(rest.substr(0, end)));
    rest.erase(0, end + 1);
  }
  std::set<std::string> extent = extent_of(result.data);
  const auto is_varied = [&](const config::Node& key) {
    return std::ranges::count(result.constants, key.text, &FittedConstant::key) > 0;
  };
  // Where a device does not say what its poor fit was given, all its keys must be fitted again.
  const bool supersedes =
      earlier_faults.empty() ||
      (parts.empty() ? std::ranges::all_of(default_free_keys(reading), is_varied)
                     : std::ranges::all_of(parts, [&](auto& one) { return reaches(extent, one); }));
  if (supersedes && faults.empty()) {
    if (!earlier_faults.empty())
      result.remarks.emplace_back("This fit mends the poor one that it started from.");
    return;
  }
  if (faults.empty()) {
    result.warnings.push_back(
        fmt::format("The device stays marked as poor, since this fit does not cover the data of an "
                    "earlier one, "
                    "of which it says: {}. Fit it to those data again.",
                    printable(earlier_faults)));
  }
  if (supersedes) parts.clear();
  if (!faults.empty() && (supersedes || !parts.empty())) parts.merge(extent);
  result.device.push_back(
      {fit_key, config::yaml_quoted(faults.empty() ? earlier_faults : faults), ""});
  result.device.push_back(
      {data_key, config::yaml_quoted(fmt::format("{}", fmt::join(parts, "; "))), ""});
}

void describe_device(const config::PointReader& reader, const config::Reading& reading,
                     std::span<const Conditions> met, Result& result) {
  for (const Setting& setting : reading.settings) {
    if (setting.is_table && setting.node != nullptr &&
        setting.path.starts_with("device.retention")) {
      result.remarks.push_back(
          fmt::format("A study that uses device.yaml must give {} itself.", setting.path));
    }
    if (is_left_out(setting)) continue;
    const Setting& source = in_effect(setting, reading, result);
    DeviceKey key{setting.path, source.yaml(), ""};
    if (!take_fitted(result, source.path, key)) key.mark = inherited_mark(reader, reading, source);
    result.device.push_back(std::move(key));
  }
  add_range(reading, met, result);

  // A later stage of a fit keeps the list of the first.
  if (!reading.preset->is_preset) {
    for (const config::Node& node : default_free_keys(reading))
      result.free_keys.push_back(node.text);
    if (!result.free_keys.empty()) return;
  }
  for (const FittedConstant& constant : result.constants) {
    if (constant.item.value_or(0) == 0) result.free_keys.push_back(constant.key);
  }
}

}  // namespace lrmsim::fit
