#pragma once

#include <functional>
#include <limits>

#include "sim/rare/edge_pins.hpp"
#include "sim/rare/proposal.hpp"
#include "sim/rare/weighted_rates.hpp"
#include "sim/workloads/counter/branch.hpp"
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

  using Brancher = std::function<Misreads(const Fork&)>;

  template <class Body>
  void for_forks(CounterTrial& trial, Stream stream, const Body& body) const;
  Brancher brancher(Stream stream, EdgePins* pins) const;
  static void add_hits(const Misreads& misreads, Totals& totals);

  bool has_contests() const;
  bool leaks_alone() const { return !leaky_axes_.empty(); }
  /// What a branch with this many reads has cost.
  double cell_reads(std::uint64_t reads) const;
  void learn(std::uint64_t seed);
  void find_margin(std::uint64_t seed);
  void audit_edges(std::uint64_t seed);

  const CounterPlan& plan_;
  const Counter& counter_;
  Sites sites_;
  std::vector<RareDraw> axes_;  ///< The proposal's come first.
  Proposal proposal_;
  std::vector<RareDraw> leaky_axes_;  ///< Those of a LeakyBranch, if that steers in their place.
  float margin_v_ = std::numeric_limits<float>::infinity();
  Totals at_edges_;  ///< The hits of branches under EdgePins.
};

}  // namespace lrmsim
