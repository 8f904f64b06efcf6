#pragma once

#include "sim/rare/proposal.hpp"
#include "sim/rare/weighted_rates.hpp"
#include "sim/workloads/counter/counter_trial.hpp"
#include "sim/workloads/experiment.hpp"

namespace lrmsim {

/// The axes to steer. Throws InputError if the plan cannot be treated without bias.
std::vector<RareDraw> counter_axes(const CounterPlan& plan);

/// Importance sampling of misreads. A trial runs as nature would have it. At each erase, a copy
/// branches off with steered numbers, counts weighted misreads until the next erase, and is
/// dropped. So a weight never spans more than one erase and one read.
class RareCounter {
 public:
  /// Runs a pilot and an audit. `plan` and `counter` must outlive this.
  RareCounter(const CounterPlan& plan, const Counter& counter, std::uint64_t seed);

  /// Runs `trial`, which is new and has this stream, to its end; and adds the rates of reads.
  void run(CounterTrial& trial, Stream stream, Totals& totals,
           const std::atomic<bool>& cancel) const;

  /// One of kReadRates.
  Metric rate(std::string_view name, const Totals& totals) const;
  Hits hits(std::string_view name, const Totals& totals) const;

 private:
  class Branch;

  template <class Body>
  static void for_branches(CounterTrial& trial, const Body& body);
  static void add_hits(const Branch& branch, Totals& totals);

  bool has_contests() const;
  /// What a branch has cost.
  double cell_reads(const Branch& branch) const;
  void learn(std::uint64_t seed);
  void audit_edges(std::uint64_t seed);

  const CounterPlan& plan_;
  const Counter& counter_;
  Sites sites_;
  std::vector<RareDraw> axes_;  ///< The proposal's come first.
  Proposal proposal_;
  Totals at_edges_;  ///< The hits of branches under EdgePins.
};

}  // namespace lrmsim
