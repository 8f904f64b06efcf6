#pragma once

#include <filesystem>
#include <span>

namespace lrmsim {

/// Writes one HTML page that works offline, with the runs in `folders` laid over one another,
/// and then the fits.
/// Throws InputError, with nothing written, if a folder holds no readable results or if `file`
/// exists and is not such a page.
void write_report(std::span<const std::filesystem::path> folders,
                  const std::filesystem::path& file);

}  // namespace lrmsim
