#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace lrmsim {

/// What the page needs of one run or one fit.
struct RunData {
  std::string name;  ///< The study's, or else the folder's.
  std::string json;  ///< The object that page/points.js or page/fit.js describes.
};

/// The run and the fit that a folder holds. A run needs only results.csv, and a fit only fit.csv
/// and constants.csv. Throws InputError, also if it holds neither.
std::vector<RunData> read_run_data(const std::filesystem::path& folder);

/// Release 1.1 kept a fit's remarks only in its report.html. Such a page takes this name when a new
/// one takes its place, and is read from there.
inline constexpr const char* kKeptFitPage = "report_1.1.html";
bool is_fit_page_of_1_1(const std::filesystem::path& file);

}  // namespace lrmsim
