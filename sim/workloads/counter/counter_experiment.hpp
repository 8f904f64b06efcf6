#pragma once

#include "sim/workloads/counter/counter_trial.hpp"
#include "sim/workloads/experiment.hpp"

namespace lrmsim {

class CounterExperiment final : public Experiment {
 public:
  CounterExperiment(CounterPlan plan, std::uint64_t seed)
      : plan_(std::move(plan)), counter_(plan_.make_counter()), seed_(seed) {}

  const CounterPlan& plan() const { return plan_; }
  const Counter& counter() const { return *counter_; }

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const override;
  bool hopeless(const Totals& totals) const override;
  bool fits_by_chance() const override { return true; }
  Metric main_rate(const Totals& totals) const override;
  Findings findings(const Totals& totals) const override;
  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override;
  bool illustrate(const Sink& rows) const override;
  void trace(std::uint64_t trial, const Sink& events) const override;

  // For an estimator that measures the reads in its own way.
  /// `drive` runs the new trial to its end, and gives the verdicts of its reads.
  void run_with(std::uint64_t trial, Totals& totals,
                const std::function<VerdictCount(CounterTrial&, Stream)>& drive) const;
  Findings findings_with(const Totals& totals,
                         const std::function<Metric(std::string_view name)>& read_rate) const;

 private:
  void note_if_untuned_wins(const Totals& totals, Findings& found) const;

  CounterPlan plan_;
  std::unique_ptr<const Counter> counter_;
  std::uint64_t seed_;
};

}  // namespace lrmsim
