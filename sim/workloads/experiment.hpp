#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/stats/intervals.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

/// One row of results.csv. What is absent or NaN leaves its cells empty.
struct Metric {
  std::string name;
  std::optional<Estimate> estimate{};
  std::optional<double> events{};
  std::optional<double> samples{};
  std::string status = "ok";
};

struct Findings {
  std::vector<Metric> metrics;
  std::string status = "ok";  ///< Or `does_not_fit`, or `unreliable`, which still has figures.
  std::string note{};         ///< For a person: what went wrong, and what would help.

  void add_note(const std::string& text) { note += (note.empty() ? "" : ". Also, ") + text; }
};

/// A cell of a table or a field of an event. NaN is an empty cell.
using Datum = std::variant<double, std::string_view, std::span<const float>>;
struct Field {
  std::string_view name;
  Datum value;
};

/// Receives a row of the CSV file `kind`, or an event of that kind. All rows of one file have the
/// same fields, and none is a list.
using Sink = std::function<void(std::string_view kind, std::initializer_list<Field> fields)>;

/// One point of a study, ready to run. Its methods are thread-safe, and what they give depends on
/// the point's settings and their arguments alone.
class Experiment {
 public:
  virtual ~Experiment() = default;

  /// Adds one trial to `totals`. Once `cancel` is set it may return early, leaving them useless.
  virtual void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const = 0;

  /// Whether more trials would be wasted, because the scheme does not fit the device.
  virtual bool hopeless(const Totals& totals) const = 0;

  /// Whether one trial may fit where another does not.
  virtual bool fits_by_chance() const { return false; }

  /// The error rate that stop rules watch. Cheap.
  virtual Metric main_rate(const Totals& totals) const = 0;

  /// With empty totals, it lists the metrics without figures. It may rerun a few trials.
  virtual Findings findings(const Totals& totals) const = 0;

  /// Gives the rows of the result files other than results.csv, for the first `trials` trials.
  virtual void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const = 0;

  /// Gives the rows of trace.csv, the start of trial 0, or returns false if it has none to show.
  virtual bool illustrate(const Sink& /*rows*/) const { return false; }

  /// Replays a trial, and gives its events.
  virtual void trace(std::uint64_t trial, const Sink& events) const = 0;
};

}  // namespace lrmsim
