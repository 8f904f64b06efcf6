#pragma once

#include <filesystem>

#include "sim/fit/assessment.hpp"

namespace lrmsim::fit {

/// Throws InputError if the folder holds a file that a fit would replace, unless `overwrite` is set
/// and a fit wrote it; or if one of `inputs` would be replaced.
void check_folder(const std::filesystem::path& folder, bool overwrite,
                  std::span<const std::filesystem::path> inputs);

/// Writes device.yaml, fit.csv, constants.csv, and `record` as fit.json.
void write_fit(const std::filesystem::path& folder, const Result& result,
               const Assessment& assessment, const std::string& record);

}  // namespace lrmsim::fit
