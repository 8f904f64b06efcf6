#include "sim/report/report.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <vector>

#include "core/input_error.hpp"
#include "core/text/html.hpp"
#include "core/text/scalars.hpp"
#include "sim/io/file.hpp"
#include "sim/report/page.hpp"
#include "sim/report/run_data.hpp"
#include "sim/workloads/metric_catalog.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

/// How page.html starts, in every version.
constexpr std::string_view kSignature = "<!DOCTYPE html>\n<!-- lrmsim report -->\n";

void check_destination(const fs::path& file) {
  if (file.has_parent_path() && !fs::is_directory(file.parent_path())) {
    throw InputError(fmt::format("there is no folder {}; make it, or give another --out",
                                 printable(file.parent_path().string())));
  }
  const fs::file_status status = fs::symlink_status(file);
  if (!fs::exists(status)) return;
  if (fs::is_regular_file(status) && File(file, O_RDONLY).read(0, kSignature.size()) == kSignature)
    return;
  throw InputError(
      fmt::format("{} exists and is not an lrmsim report; move it, or give another --out",
                  printable(file.string())));
}

std::string metrics_json() {
  std::vector<std::string> entries;
  for (const MetricInfo& metric : metric_catalog()) {
    entries.push_back(fmt::format(R"(["{}",{{"rate":{},"unit":"{}","better":{}}}])", metric.name,
                                  metric.kind == MetricInfo::kRate, metric.unit,
                                  static_cast<int>(metric.better)));
  }
  return fmt::format("[{}]", fmt::join(entries, ","));
}

}  // namespace

void write_report(std::span<const fs::path> folders, const fs::path& file) {
  const fs::path kept = file.parent_path() / kKeptFitPage;
  const bool keeps = is_fit_page_of_1_1(file) && !fs::exists(fs::symlink_status(kept));
  if (!keeps) check_destination(file);
  std::vector<std::string> names;
  std::vector<std::string> runs;
  for (const fs::path& folder : folders) {
    for (const RunData& run : read_run_data(folder)) {
      if (std::count(names.begin(), names.end(), run.name) == 0) names.push_back(run.name);
      // Only a `<` could end the element that holds the data, and JSON can spell it otherwise.
      runs.push_back(boost::replace_all_copy(run.json, "<", "\\u003c"));
    }
  }

  PendingFile out(file);
  std::string_view rest = report_page();
  const auto fill = [&](std::string_view slot, std::string_view text) {
    const std::size_t at = rest.find(slot);
    out.append(rest.substr(0, at));
    out.append(text);
    rest.remove_prefix(at + slot.size());
  };
  fill("{{title}}", html_text(fmt::format("{}", fmt::join(names, " · "))));
  fill("{{runs}}", fmt::format("[{}]", fmt::join(runs, ",")));
  fill("{{metrics}}", metrics_json());
  out.append(rest);
  out.finish();
  if (keeps) fs::rename(file, kept);
  out.commit();
}

}  // namespace lrmsim
