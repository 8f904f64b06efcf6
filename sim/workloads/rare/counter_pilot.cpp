#include "sim/workloads/rare/counter_pilot.hpp"

#include <algorithm>

#include "sim/workloads/cancellation.hpp"
#include "sim/workloads/rare/biased_branch.hpp"
#include "sim/workloads/rare/brancher.hpp"
#include "sim/workloads/rare/leak_meter.hpp"

namespace lrmsim {
namespace {

constexpr double kCellReadsPerRound = 6e6;

/// What a branch with this much work has cost.
double cell_reads(const CounterSteering& steering, std::uint64_t work) {
  constexpr double kOverheadCells = 48;
  return static_cast<double>(work + 10) *
         (static_cast<double>(steering.counter.traits().cells) + kOverheadCells);
}

void learn_mixture(CounterSteering& steering, std::uint64_t seed) {
  constexpr int kRounds = 8;
  std::uint64_t index = 0;
  for (int round = 1; round <= kRounds; ++round) {
    Learner learner(steering.proposal);
    for (double work = 0; work < kCellReadsPerRound;) {
      const Stream stream = Stream{seed, index++}.child("pilot");
      CounterTrial trial(steering.plan, steering.counter, stream);
      BiasedBranch branch(steering, stream);
      for_forks(trial, {steering.plan, steering.counter, stream}, [&](const Fork& fork) {
        work += cell_reads(steering, branch.run(fork, &learner).work);
        return work < kCellReadsPerRound;
      });
    }
    learner.improve(round == kRounds);
  }
}

/// The margin is taken as the least gap that plain trials leave between two cells.
void find_margin(CounterSteering& steering, std::uint64_t seed) {
  constexpr double kCellReads = kCellReadsPerRound / 4;
  std::uint64_t index = 0;
  for (double work = 0; work < kCellReads;) {
    LeakMeter meter(steering.modes, steering.counter.traits().cells);
    const Fork start{steering.plan, steering.counter, Stream{seed, index++}.child("pilot")};
    CounterTrial trial = start.branch(meter, nullptr);
    while (work + cell_reads(steering, start.work_until(trial)) < kCellReads && trial.step()) {
      Cancellation::check();
    }
    meter.finish();
    steering.margin_v = std::min(steering.margin_v, meter.least_gap_v());
    work += cell_reads(steering, start.work_until(trial));
  }
}

/// Pins put many runs of a branch at an edge, where nature would put one, so each counts by itself.
/// But runs that share coupling ratios can fail together in nature too.
void add_edge_hits(const CounterSteering& steering, const Misreads& misreads, Totals& at_edges) {
  if (misreads.runs.empty() || steering.plan.device.reach.own_line) {
    return add_hits(misreads, at_edges);
  }
  for (const VerdictCount& run : misreads.runs) add_hits({.found = run}, at_edges);
}

}  // namespace

void run_pilot(CounterSteering& steering, std::uint64_t seed) {
  try {
    if (steering.leaks_alone()) {
      find_margin(steering, seed);
    } else if (!steering.proposal.axes().empty()) {
      learn_mixture(steering, seed);
    }
  } catch (const DoesNotFit&) {
    // The counted trials will find that out too. Any proposal is unbiased.
  }
}

Totals audit_edges(const CounterSteering& steering, std::uint64_t seed) {
  constexpr double kCellReads = 2 * kCellReadsPerRound;
  const DeviceSettings& device = steering.plan.device;
  const auto moves_cells = [](const DeviceSettings::Model& model) {
    return model.traits.reach.columns > 0 ||
           std::ranges::any_of(model.traits.responses,
                               [](const Response& each) { return (each.feels & kTime) != 0; });
  };
  // Without any of these, overshoots are not left to chance.
  if (device.erase_sigma_v == 0 && std::ranges::none_of(device.models, moves_cells)) return {};
  // A tilt seeks out the pinned cells, and many would overstate an error. The mixture does not.
  const double chance =
      steering.has_comparisons() ? 2 / static_cast<double>(steering.counter.traits().cells) : 0.5;
  Totals at_edges;
  std::uint64_t index = 0;
  for (double work = 0; work < kCellReads;) {
    const Stream stream = Stream{seed, index++}.child("audit");
    EdgePins pins(chance, stream.child("pins"));
    try {
      // The trunk takes the pins for its coupling ratios only.
      CounterTrial trial = sampled_trial(steering.plan, steering.counter, stream, &pins);
      set_sampler(trial, nullptr);
      const Brancher branch = make_brancher(steering, stream, &pins);
      for_forks(trial, {steering.plan, steering.counter, stream}, [&](const Fork& fork) {
        const Misreads misreads = branch(fork);
        add_edge_hits(steering, misreads, at_edges);
        work += cell_reads(steering, misreads.work);
        return work < kCellReads;
      });
    } catch (const DoesNotFit&) {
      // The counted trials may be luckier, so the audit goes on, though not for long.
      work += kCellReads / 16;
    }
  }
  return at_edges;
}

}  // namespace lrmsim
