#pragma once

#include <string>
#include <vector>

#include "sim/check/result_set.hpp"

namespace lrmsim {

struct CheckRules {
  /// The chance, at most, that anything fails in a study that has not changed.
  double false_alarm_rate = 0.01;
  /// Every cell of results.csv must be equal.
  bool exact = false;
  /// The metrics for which a baseline that is too small is pointed out.
  std::vector<std::string> watched{};
};

/// What was found of one metric of one point, or of the point itself. All text is for a person.
struct CheckOutcome {
  enum Outcome { kPassed, kFailed, kUntested, kNew };

  std::string point;
  std::string metric;  ///< Or `status` or `point`.
  Outcome outcome = kPassed;
  std::string before{};
  std::string after{};
  std::string remark{};      ///< How it moved, or why it could not be tested.
  std::string blind_spot{};  ///< If the baseline is too small: the least change that would fail.
  bool in_doubt = false;     ///< A side is unreliable, or the two differ in status.
  std::string before_in_full{};  ///< The metric's row of results.csv, in words.
  std::string after_in_full{};
  std::string note{};           ///< The point's, in this run.
  std::string baseline_note{};  ///< Empty if it is the same.
};

/// Matches points by their swept values and metrics by name. A metric that the baseline lacks is
/// new, and whatever else either side lacks fails. Figures with no spread must be equal. The rest
/// get a DifferenceTest each, with an equal share of the false-alarm rate (Bonferroni), which holds
/// however the metrics are correlated.
///
/// `study` is the one that gave `run`. Where a point has headroom on one side only, more of its
/// trials tell whether that is chance; with no study, it fails.
std::vector<CheckOutcome> compare(const ResultSet& baseline, const ResultSet& run,
                                  const CheckRules& rules, const Study* study = nullptr);

std::size_t count(const std::vector<CheckOutcome>& verdicts, CheckOutcome::Outcome outcome);

/// The points' notes, what is in doubt or new, a table of what moved, and a last line that says how
/// the check went.
std::string describe_check(const std::vector<CheckOutcome>& verdicts, const CheckRules& rules);

/// A warning of the large changes that would go unnoticed; empty if there are none.
std::string describe_blind_spots(const std::vector<CheckOutcome>& verdicts);

/// JUnit XML, with a test case for each verdict. `warnings` are those on the whole study.
std::string junit_xml(const std::string& suite, const std::vector<CheckOutcome>& verdicts,
                      const std::vector<std::string>& warnings);

}  // namespace lrmsim
