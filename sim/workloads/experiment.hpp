#pragma once

#include <array>
#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/stats/intervals.hpp"
#include "sim/workloads/totals.hpp"

namespace lrmsim {

/// docs/results.md says what each means.
enum class Status {
  kOk,
  kUnreliable,
  kDoesNotFit,
  kNeverMet,
  kAlwaysMet,
  kLimitedByFit,
  kPartial,
  kNotRun
};

inline std::string name_of(Status status) {
  constexpr std::array kNames{"ok",         "unreliable",     "does_not_fit", "never_met",
                              "always_met", "limited_by_fit", "partial",      "not_run"};
  return kNames.at(static_cast<std::size_t>(status));
}

/// One row of results.csv. What is absent or NaN leaves its cells empty.
struct Metric {
  std::string name;
  std::optional<Estimate> estimate{};
  std::optional<double> events{};
  std::optional<double> samples{};
  Status status = Status::kOk;
};

struct Findings {
  std::vector<Metric> metrics;
  Status status = Status::kOk;
  std::string note{};  ///< For a person: what went wrong, and what would help.

  void add_note(const std::string& text) { note += (note.empty() ? "" : ". Also, ") + text; }
  /// That of the point stands for any figure that has none of its own.
  Status status_of(const Metric& metric) const {
    return metric.status == Status::kOk ? status : metric.status;
  }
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

/// The base of an experiment that changes some of what another does.
template <class Inner = Experiment>
class Wrapping : public Experiment {
 public:
  explicit Wrapping(std::unique_ptr<const Inner> inner) : inner_(std::move(inner)) {}

  bool hopeless(const Totals& totals) const override { return inner_->hopeless(totals); }
  bool fits_by_chance() const override { return inner_->fits_by_chance(); }
  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override {
    inner_->tables(totals, trials, rows);
  }
  bool illustrate(const Sink& rows) const override { return inner_->illustrate(rows); }
  void trace(std::uint64_t trial, const Sink& events) const override {
    inner_->trace(trial, events);
  }

 protected:
  std::unique_ptr<const Inner> inner_;
};

}  // namespace lrmsim
