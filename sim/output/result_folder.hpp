#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "sim/config/study.hpp"
#include "sim/io/file.hpp"
#include "sim/study/scheduler.hpp"

namespace lrmsim {

/// The first of results/NAME, results/NAME-2, ... that is not there, or with `resume` the one
/// before it.
std::filesystem::path default_folder(const std::string& name, bool resume);

/// The folder of a run, which no other run can have while this object lives.
class ResultFolder {
 public:
  /// What to do about the results of an earlier run.
  enum class Earlier { kRefuse, kResume, kOverwrite };

  /// Makes the folder. Throws InputError, having changed nothing, if another run is using it, or if
  /// this one would replace a file unasked or one that no run wrote.
  ResultFolder(std::filesystem::path path, const Study& study, Earlier earlier);

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path journal_path() const;

  /// Whether there is an earlier run to go on from.
  bool resumes() const { return resumes_; }

  /// Writes config.yaml and its inputs, and removes results that are not being resumed. The journal
  /// must be there first, since it marks the folder as a run's.
  void begin(const Study& study) const;

 private:
  /// A file that is locked, and is removed with the object.
  struct Lock {
    explicit Lock(const std::filesystem::path& folder);
    ~Lock();

    std::filesystem::path path;
    std::unique_ptr<File> file;
  };

  std::filesystem::path path_;
  Lock lock_;
  bool resumes_ = false;
};

/// Streams a study's CSV files, which replace the folder's only at commit().
class ResultWriter {
 public:
  ResultWriter(std::filesystem::path folder, const Study& study);

  /// The points must come in order.
  void add(const PointResult& result);
  void commit();

 private:
  PendingFile& table(std::string_view name, std::initializer_list<Field> fields);

  std::filesystem::path folder_;
  const Study& study_;
  PendingFile results_;
  PendingFile points_;
  std::map<std::string, PendingFile, std::less<>> tables_;
  static constexpr int kMostPointsIllustrated = 12;
  int illustrated_ = 0;
};

}  // namespace lrmsim
