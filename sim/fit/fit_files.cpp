#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <deque>

#include "core/text/csv.hpp"
#include "core/text/scalars.hpp"
#include "sim/config/node.hpp"
#include "sim/fit/fit.hpp"
#include "sim/io/file.hpp"

namespace lrmsim::fit {
namespace {

namespace fs = std::filesystem;

constexpr std::array kFiles{"device.yaml", "fit.csv", "constants.csv", "fit.json", "report.html"};

std::string device_yaml(const Result& result, const Assessment& assessment) {
  std::string text =
      fmt::format("# {}\n# Written by lrmsim fit. Give it to a study as device.file.\n",
                  printable(result.name));
  if (!assessment.complaint.empty()) text += fmt::format("# {}\n", assessment.complaint);
  text += "device:\n";
  std::string_view section = "device";
  for (const DeviceKey& key : result.device) {
    const std::string_view parent = config::parent_path(key.path);
    if (parent != section && parent != "device")
      text += fmt::format("  {}:\n", config::relative_path(parent, "device"));
    section = parent;
    text += fmt::format("{}  {}: {}{}{}\n", parent == "device" ? "" : "  ",
                        config::relative_path(key.path, parent), key.yaml,
                        key.mark.empty() ? "" : "  # ", key.mark);
  }
  text += "fit:\n  free:\n";
  for (const std::string& key : result.free_keys)
    text += fmt::format("    - {}\n", config::yaml_scalar(key));
  for (const FittedConstant& constant : result.constants) {
    if (std::ranges::count(result.device, constant.key, &DeviceKey::path) > 0) continue;
    if (constant.key == "scheme.verify_v" || constant.key == "scheme.read_v") continue;
    text += fmt::format("# Fitted too, but a key of the study: {} is {}.\n", constant.name(),
                        constant.value);
  }
  return text;
}

std::string figure_cell(std::optional<double> value, int digits = 6) {
  return value && !std::isnan(*value) ? fmt::format("{:.{}g}", *value, digits) : "";
}

std::string estimate_cells(const std::optional<Estimate>& estimate) {
  if (!estimate) return ",,";
  return fmt::format("{},{},{}", figure_cell(estimate->value), figure_cell(estimate->low),
                     figure_cell(estimate->high));
}

std::string rows_csv(const Result& result) {
  constexpr int kAsGiven = 12;
  const Measurements& data = result.data;
  std::string text;
  for (const std::string& key : data.keys) text += csv_cell(key) + ",";
  text +=
      "metric,value,ci_low,ci_high,note,predicted,predicted_low,predicted_high,held_out,simulated,"
      "simulated_low,simulated_high";
  // With this name, the file can be fitted again without a warning.
  for (const std::string& label : data.labels) text += "," + csv_cell("note_" + label);
  text += '\n';
  for (std::size_t i = 0; i < data.rows.size(); ++i) {
    const Row& row = data.rows[i];
    for (std::size_t key = 0; key < data.keys.size(); ++key)
      text += csv_cell(data.text(row, key)) + ",";
    text += fmt::format(
        "{},{},{},{},{},{},{},{}", csv_cell(row.metric), figure_cell(row.value, kAsGiven),
        figure_cell(row.low, kAsGiven), figure_cell(row.high, kAsGiven), csv_cell(row.note),
        estimate_cells(result.predicted[i]), row.held_out, estimate_cells(result.simulated[i]));
    for (const std::string& label : row.labels) text += "," + csv_cell(label);
    text += '\n';
  }
  return text;
}

std::string constants_csv(const Result& result) {
  std::string text = "key,value,ci_low,ci_high,fixed_by_data\n";
  for (const FittedConstant& constant : result.constants) {
    text += fmt::format("{},{},{},{},{}\n", csv_cell(constant.name()), constant.value, constant.low,
                        constant.high, constant.fixed_by_data);
  }
  return text;
}

}  // namespace

void check_folder(const fs::path& folder, bool overwrite, std::span<const fs::path> inputs) {
  if (fs::exists(folder) && !fs::is_directory(folder)) {
    throw InputError(
        fmt::format("{} is no folder; give another --out", printable(folder.string())));
  }
  const bool holds_a_fit = fs::exists(folder / "fit.csv") && fs::exists(folder / "constants.csv");
  for (const char* const name : kFiles) {
    const fs::path file = folder / name;
    if (!fs::exists(fs::symlink_status(file))) continue;
    std::error_code ignored;
    const bool is_input = std::ranges::any_of(
        inputs, [&](const fs::path& input) { return fs::equivalent(input, file, ignored); });
    if (overwrite && holds_a_fit && !is_input) continue;
    throw InputError(fmt::format("{} exists, and is left as it is; give another --out{}",
                                 printable(file.string()),
                                 holds_a_fit && !is_input ? ", or add --overwrite" : ""));
  }
}

void write_fit(const fs::path& folder, const Result& result, const Assessment& assessment,
               const std::string& record) {
  const std::array texts{device_yaml(result, assessment), rows_csv(result), constants_csv(result),
                         record};
  fs::create_directories(folder);
  std::deque<PendingFile> files;
  for (std::size_t i = 0; i < texts.size(); ++i) {
    files.emplace_back(folder / kFiles[i]).append(texts[i]);
    files.back().finish();
  }
  fs::remove(folder / "report.html");  // It is of an earlier fit.
  for (PendingFile& file : files) file.commit();
}

}  // namespace lrmsim::fit
