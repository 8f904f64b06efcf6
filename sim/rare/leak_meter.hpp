#pragma once

#include <optional>
#include <vector>

#include "sim/rare/failure_modes.hpp"
#include "sim/workloads/counter/counter_trial.hpp"

namespace lrmsim {

/// Watches a branch for what each pair of cells leaks while neither is topped up. Those that leak
/// the most are the comparisons that an unusually leaky cell would turn, and so the ones to bias.
class LeakMeter final : public CounterTrial::Observer {
 public:
  /// A cell that another stands on, by way of so many pushes. If it is erased high, both leak more.
  struct LowestCell {
    std::uint32_t cell = 0;
    int levels = 0;
  };
  using LowestCells = std::vector<LowestCell>;  ///< The deepest few, deepest first.

  /// A time in which a pair stood in its failure mode's order, got no charge, and was read.
  struct Rest {
    std::uint64_t start = 0;  ///< In increments.
    std::uint64_t reads = 0;
    float gap_v = 0;  ///< At the start.
    /// From the start to the last read.
    float lower_loss_v = 0, upper_loss_v = 0;
    LowestCells lowest_cells{};  ///< Of the lower cell, if they are traced.
  };

  /// Each failure mode has one cell a side. `modes` must outlive this.
  LeakMeter(const FailureModes& modes, std::size_t cells, bool trace_lowest_cells = false);

  void ended(const Flash& /*flash*/, const Operation& /*operation*/) override {}
  void happened(const CounterTrial& trial, CounterTrial::Event event,
                const Verdict& verdict) override;

  /// Ends the rests that are under way. Call it before those below.
  void finish();

  /// In order of time.
  const std::vector<Rest>& rests(std::size_t mode) const { return pairs_[mode].rests; }
  /// At the start of any rest: the margin, but for the least overshoot. Infinite if there was none.
  float least_gap_v() const;

  /// The failure modes, with the greater shares going to those that leak more.
  FailureModes weighted() const;

 private:
  struct Pair {
    std::size_t lower = 0, upper = 0;
    std::optional<Rest> open{};  ///< It holds the voltages and the count of reads at its start.
    std::vector<Rest> rests{};
  };

  void close(Pair& pair) const;
  void stand(std::size_t cell);

  const FailureModes* modes_;
  std::vector<Pair> pairs_;
  std::vector<std::vector<std::size_t>> pairs_of_;  ///< By cell.
  std::vector<LowestCells> lowest_cells_;           ///< By cell, or empty.
  std::vector<std::size_t> raised_;
  std::vector<float> charge_, volts_, volts_read_;
  std::uint64_t reads_ = 0;
};

}  // namespace lrmsim
