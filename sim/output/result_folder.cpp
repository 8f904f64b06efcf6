#include "sim/output/result_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <vector>

#include "core/input_error.hpp"
#include "sim/output/result_rows.hpp"
#include "sim/study/earlier_run.hpp"

namespace lrmsim {
namespace {

namespace fs = std::filesystem;

/// The names, without `.csv`, of the tables that experiments may write.
constexpr std::array<std::string_view, 13> kTables{
    "histogram",         "wear",    "voltages", "survival", "timeline", "distance", "recovery",
    "recovery_distance", "latency", "trace",    "channel",  "solve",    "tuned"};

std::vector<std::string> result_files() {
  std::vector<std::string> names{"results.csv", "points.csv", "run.json", "report.html"};
  for (const std::string_view table : kTables) names.push_back(fmt::format("{}.csv", table));
  return names;
}

bool still_at(const File& file, const fs::path& path) {
  struct stat opened {};
  struct stat named {};
  return fstat(file.descriptor(), &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

}  // namespace

fs::path default_folder(const std::string& name, bool resume) {
  const auto numbered = [&](int number) {
    return fs::path("results") / (number == 1 ? name : fmt::format("{}-{}", name, number));
  };
  int free = 1;
  while (fs::exists(numbered(free))) ++free;
  return numbered(resume && free > 1 ? free - 1 : free);
}

ResultFolder::Lock::Lock(const fs::path& folder) : path(folder / ".lock") {
  // A run that ends removes the file, perhaps between this one's opening and locking it.
  do {
    try {
      fs::create_directories(folder);
      file = std::make_unique<File>(path, O_RDWR | O_CREAT | O_NOFOLLOW);
    } catch (const std::system_error& error) {
      throw InputError(fmt::format("cannot write in the folder {}: {}; choose another --out",
                                   folder.string(), error.code().message()));
    }
    if (flock(file->descriptor(), LOCK_EX | LOCK_NB) == 0) continue;
    if (errno == EWOULDBLOCK) {
      throw InputError(fmt::format(
          "another run is using {}; wait for it to end, or choose another --out", folder.string()));
    }
    fmt::print(stderr, "lrmsim: {} is on a file system without locks; start no second run in it\n",
               folder.string());
  } while (!still_at(*file, path));
}

ResultFolder::Lock::~Lock() {
  std::error_code ignored;
  fs::remove(path, ignored);
}

ResultFolder::ResultFolder(fs::path path, const Study& study, Earlier earlier)
    : path_(std::move(path)), lock_(path_) {
  if (fs::exists(journal_path())) {
    if (earlier == Earlier::kRefuse) {
      throw InputError(
          fmt::format("{} holds an earlier run; choose another --out, go on with lrmsim run "
                      "--resume, or replace it with --overwrite",
                      path_.string()));
    }
    resumes_ = earlier == Earlier::kResume;
    return;
  }
  std::vector<std::string> names = result_files();
  names.emplace_back(kConfigFile);
  for (const auto& [name, bytes] : study.input_files) names.push_back(name);
  // With no journal there is nothing to resume, but run.json still shows whose the files are.
  if (earlier == Earlier::kOverwrite && fs::exists(path_ / "run.json")) return;
  for (const std::string& name : names) {
    if (!fs::exists(fs::symlink_status(path_ / name))) continue;
    throw InputError(fmt::format(
        "{} is in the way, and there is no {} of a run beside it; move it, or choose another --out",
        (path_ / name).string(), kJournalFile));
  }
}

fs::path ResultFolder::journal_path() const { return path_ / kJournalFile; }

void ResultFolder::begin(const Study& study) const {
  for (const std::string& name : result_files()) {
    fs::remove(PendingFile::draft_of(path_ / name));
    if (!resumes_) fs::remove(path_ / name);
  }
  for (const auto& [name, bytes] : study.input_files) {
    fs::create_directories((path_ / name).parent_path());
    write_whole(path_ / name, bytes);
  }
  write_whole(path_ / kConfigFile, study.filled_yaml);
}

ResultWriter::ResultWriter(std::filesystem::path folder, const Study& study)
    : folder_(std::move(folder)),
      study_(study),
      results_(folder_ / "results.csv"),
      points_(folder_ / "points.csv") {
  results_.append(results_header(study));
  points_.append(points_header(study));
}

PendingFile& ResultWriter::table(std::string_view name, std::initializer_list<Field> fields) {
  if (const auto found = tables_.find(name); found != tables_.end()) return found->second;
  // A folder is checked for files in the way before the run starts, so it must know them all.
  if (std::ranges::count(kTables, name) == 0) {
    throw std::logic_error(fmt::format("kTables does not list {}", name));
  }
  PendingFile& file =
      tables_.try_emplace(std::string(name), folder_ / fmt::format("{}.csv", name)).first->second;
  file.append(table_header(fields));
  return file;
}

void ResultWriter::add(const PointResult& result) {
  results_.append(results_rows(study_, result));
  points_.append(points_row(study_, result));
  if (!result.experiment || result.findings.status == Status::kDoesNotFit) return;
  std::string row;
  const Sink rows = [&](std::string_view name, std::initializer_list<Field> fields) {
    row.clear();
    append_table_row(row, result.index, fields);
    table(name, fields).append(row);
  };
  result.experiment->tables(result.totals, result.trials, rows);
  if (illustrated_ < kMostPointsIllustrated && result.experiment->illustrate(rows)) ++illustrated_;
}

void ResultWriter::commit() {
  results_.finish();
  points_.finish();
  for (auto& [name, file] : tables_) file.finish();
  for (const std::string_view name : kTables) {
    if (const auto found = tables_.find(name); found != tables_.end()) {
      found->second.commit();
    } else {
      std::filesystem::remove(folder_ / fmt::format("{}.csv", name));
    }
  }
  points_.commit();
  results_.commit();
}

}  // namespace lrmsim
