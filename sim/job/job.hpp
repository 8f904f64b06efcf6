#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "sim/fit/fit.hpp"
#include "sim/output/result_folder.hpp"
#include "sim/output/summary.hpp"
#include "sim/study/runner.hpp"

/// From a study or a fit to a folder of results, for the program and the library alike.
namespace lrmsim {

/// Gets a sentence for the user, with no line end.
using Notify = std::function<void(const std::string&)>;

/// The threads to run on. Says so if memory allows fewer than are wanted.
std::size_t threads_within_memory(const Study& study, std::optional<std::size_t> wanted,
                                  const Notify& notify);

/// What a run starts from.
struct Start {
  Journal::Header header;
  std::vector<std::filesystem::path> journals{};  ///< Those with earlier trials.
};

/// The folder's own journal if it is resumed, and otherwise nothing.
Start start_in(const ResultFolder& folder, const Study& study, Shard shard, bool any_version);

/// What run.json says of a run besides its study.
struct RunRecord {
  std::string state = "running";  ///< Then `complete` or `partial`.
  Journal::Header header;
  std::size_t threads = 1;
  std::size_t ranks = 1;
  Progress progress{};
  std::map<std::string, std::size_t> points_by_status{};
  std::chrono::system_clock::time_point started = std::chrono::system_clock::now();
  double wall_s = 0;
  double cpu_s = 0;
};

struct FilledFolder {
  RunRecord record;
  Summary summary;
  std::string report_failure{};  ///< The results stand even where they cannot be drawn.
  /// It was interrupted in the preparation that its saved trials need, so the earlier tables stay.
  bool kept_earlier = false;

  bool interrupted() const { return record.state == "partial"; }
};

/// Runs the trials that the start lacks, and writes the folder's files.
FilledFolder fill_folder(const ResultFolder& folder, const Study& study, const Start& start,
                         RunSetup setup);

struct FitOutcome {
  std::string summary;  ///< The constants, the errors and what they mean, for a terminal.
  std::vector<std::string> warnings;
};

/// Fits a device and writes its files.
FitOutcome fit_into(const std::filesystem::path& folder, bool overwrite,
                    const fit::Request& request);

}  // namespace lrmsim
