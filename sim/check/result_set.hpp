#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/stats/intervals.hpp"
#include "sim/study/runner.hpp"

namespace lrmsim {

/// A row of results.csv. Empty cells are NaN.
struct StoredMetric {
  std::string name;
  Estimate estimate;
  double events = 0;
  double samples = 0;
  std::string status;
};

struct StoredPoint {
  std::map<std::string, std::string> swept;  ///< The swept keys that the point uses.
  std::string status;
  double trials = 0;
  std::vector<StoredMetric> metrics;
  double number = 0;
  std::string note{};
  /// Those of `swept` that read as numbers, in one spelling, since a spreadsheet may choose
  /// another.
  std::map<std::string, std::string> respelt{};
  std::string name{};  ///< For a person: the swept values as they were written.
  /// What `tune` chose, by key. Numbers are in one spelling.
  std::map<std::string, std::string> tuned{};

  bool has_headroom() const { return status != name_of(Status::kDoesNotFit); }
  const StoredMetric* find(const std::string& metric) const;
};

using ResultSet = std::vector<StoredPoint>;

/// From results.csv, points.csv and tuned.csv. Throws InputError if they cannot be read or are
/// partial.
ResultSet read_results(const std::filesystem::path& folder);

/// Runs the study, and gives what read_results() would find in its folder; nothing if interrupted.
std::optional<ResultSet> run_for_results(const Study& study, const RunSetup& setup);

}  // namespace lrmsim
