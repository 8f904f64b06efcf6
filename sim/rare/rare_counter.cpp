#include <fmt/core.h>

#include <algorithm>

#include "sim/rare/biased_branch.hpp"
#include "sim/rare/leak_meter.hpp"
#include "sim/rare/leaky_branch.hpp"
#include "sim/rare/rare_estimator.hpp"
#include "sim/rare/weighted_rates.hpp"
#include "sim/workloads/counter/counter_experiment.hpp"
#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/counter/counter_workload.hpp"
#include "sim/workloads/search.hpp"

namespace lrmsim {
namespace {

std::string read_hits_key(std::string_view rate) { return fmt::format("{} {}", kHits, rate); }

/// Runs a branch from each fork that it is given.
using Brancher = std::function<Misreads(const Fork&)>;

/// Of the kind that suits the counter. `biasing`, and `pins` if given, must outlive it.
Brancher make_brancher(const CounterBiasing& biasing, Stream stream, EdgePins* pins) {
  const auto running = [](auto branch) -> Brancher {
    return [branch](const Fork& fork) { return branch->run(fork); };
  };
  if (!biasing.leaks_alone()) return running(std::make_shared<BiasedBranch>(biasing, stream, pins));
  return running(std::make_shared<LeakyBranch>(biasing.modes, biasing.leaky_axes,
                                               biasing.counter.traits().cells, biasing.margin_v,
                                               stream, pins));
}

void add_hits(const Misreads& misreads, Totals& totals) {
  for (const ReadRate& rate : kReadRates) {
    const double weight = rate.events(misreads.found);
    if (weight > 0) totals.moments[read_hits_key(rate.name)].add(weight, rate.events(misreads.met));
  }
}

constexpr double kCellReadsPerRound = 6e6;

/// What a branch with this much work has cost.
double cell_reads(const CounterBiasing& biasing, std::uint64_t work) {
  constexpr double kOverheadCells = 48;
  return static_cast<double>(work + 10) *
         (static_cast<double>(biasing.counter.traits().cells) + kOverheadCells);
}

void learn_mixture(CounterBiasing& biasing, std::uint64_t seed) {
  constexpr int kRounds = 8;
  Search search(seed, "pilot");
  for (int round = 1; round <= kRounds; ++round) {
    Learner learner(biasing.proposal);
    for (double work = 0; work < kCellReadsPerRound;) {
      const Stream stream = search.next_trial();
      CounterTrial trial(biasing.plan, biasing.counter, stream);
      BiasedBranch branch(biasing, stream);
      for_forks(trial, {biasing.plan, biasing.counter, stream}, [&](const Fork& fork) {
        work += cell_reads(biasing, branch.run(fork, &learner).work);
        return work < kCellReadsPerRound;
      });
    }
    learner.improve(round == kRounds);
  }
}

/// The margin is taken as the least gap that plain trials leave between two cells.
void find_margin(CounterBiasing& biasing, std::uint64_t seed) {
  constexpr double kCellReads = kCellReadsPerRound / 4;
  Search search(seed, "pilot");
  for (double work = 0; work < kCellReads;) {
    LeakMeter meter(biasing.modes, biasing.counter.traits().cells);
    const Fork start{biasing.plan, biasing.counter, search.next_trial()};
    CounterTrial trial = start.branch(meter, nullptr);
    while (work + cell_reads(biasing, start.work_until(trial)) < kCellReads && trial.step()) {
      Cancellation::check();
    }
    meter.finish();
    biasing.margin_v = std::min(biasing.margin_v, meter.least_gap_v());
    work += cell_reads(biasing, start.work_until(trial));
  }
}

/// Pins put many runs of a branch at an edge, where nature would put one, so each counts by itself.
/// But runs that share coupling ratios can fail together in nature too.
void add_edge_hits(const CounterBiasing& biasing, const Misreads& misreads, Totals& at_edges) {
  if (misreads.runs.empty() || biasing.plan.device.reach.own_line) {
    return add_hits(misreads, at_edges);
  }
  for (const VerdictCount& run : misreads.runs) add_hits({.found = run}, at_edges);
}

/// Fits the proposal to the errors that it finds, or measures the margin for a LeakyBranch.
void train(CounterBiasing& biasing, std::uint64_t seed) {
  try {
    if (biasing.leaks_alone()) {
      find_margin(biasing, seed);
    } else if (!biasing.proposal.axes().empty()) {
      learn_mixture(biasing, seed);
    }
  } catch (const DoesNotFit&) {
    // The counted trials will find that out too. Any proposal is unbiased.
  }
}

/// The hits of branches under EdgePins.
Totals check_edges(const CounterBiasing& biasing, std::uint64_t seed) {
  constexpr double kCellReads = 2 * kCellReadsPerRound;
  const DeviceSettings& device = biasing.plan.device;
  const auto moves_cells = [](const DeviceSettings::Model& model) {
    return model.traits.reach.columns > 0 || model.traits.feels(kTime);
  };
  // Without any of these, overshoots are not left to chance.
  if (device.erase_sigma_v == 0 && std::ranges::none_of(device.models, moves_cells)) return {};
  // A tilt seeks out the pinned cells, and many would overstate an error. The mixture does not.
  const double chance =
      biasing.has_comparisons() ? 2 / static_cast<double>(biasing.counter.traits().cells) : 0.5;
  Totals at_edges;
  Search search(seed, "audit");
  for (double work = 0; work < kCellReads;) {
    const Stream stream = search.next_trial();
    EdgePins pins(chance, stream.child("pins"));
    try {
      // The trunk takes the pins for its coupling ratios only.
      CounterTrial trial = sampled_trial(biasing.plan, biasing.counter, stream, &pins);
      set_sampler(trial, nullptr);
      const Brancher branch = make_brancher(biasing, stream, &pins);
      for_forks(trial, {biasing.plan, biasing.counter, stream}, [&](const Fork& fork) {
        const Misreads misreads = branch(fork);
        add_edge_hits(biasing, misreads, at_edges);
        work += cell_reads(biasing, misreads.work);
        return work < kCellReads;
      });
    } catch (const DoesNotFit&) {
      // The counted trials may be luckier, so the edge check goes on, though not for long.
      work += kCellReads / 16;
    }
  }
  return at_edges;
}

/// A trial runs as nature would have it. At each erase, a copy branches off with biased numbers,
/// counts weighted misreads until the next erase, and is dropped. So a weight never spans more than
/// one erase and one read.
class RareCounter final : public Wrapping<CounterExperiment> {
 public:
  RareCounter(const CounterPlan& plan, std::uint64_t seed)
      : Wrapping(std::make_unique<CounterExperiment>(plan, seed)),
        biasing_(inner_->plan(), inner_->counter()) {
    train(biasing_, seed);
    at_edges_ = check_edges(biasing_, seed);
  }

  void run(std::uint64_t index, Totals& totals, const std::atomic<bool>& cancel) const override {
    inner_->run_with(index, totals, [&](CounterTrial& trial, Stream stream) {
      const Brancher branch = make_brancher(biasing_, stream, nullptr);
      VerdictCount all;
      for_forks(trial, {biasing_.plan, biasing_.counter, stream}, [&](const Fork& fork) {
        const Misreads misreads = branch(fork);
        all += misreads.found;
        add_hits(misreads, totals);
        return !cancel;
      });
      return all;
    });
  }

  Metric main_rate(const Totals& totals) const override { return rate(kReadRates[0].name, totals); }

  Findings findings(const Totals& totals) const override {
    Findings found =
        inner_->findings_with(totals, [&](std::string_view name) { return rate(name, totals); });
    if (!hopeless(totals)) judge_weights(hits(kReadRates[0].name, totals), found);
    return found;
  }

 private:
  Hits hits(std::string_view name, const Totals& totals) const {
    return {totals.moments.at(read_hits_key(name)), at_edges_.moments.at(read_hits_key(name))};
  }

  Metric rate(std::string_view name, const Totals& totals) const {
    const Moments& weighted = totals.moments.at(name);
    return weighted_rate(std::string(name), weighted, hits(name, totals), weighted.units);
  }

  CounterBiasing biasing_;
  Totals at_edges_;
};

}  // namespace

Estimator<CounterPlan> rare_estimator(const CounterPlan& plan) {
  const std::unique_ptr<Counter> counter = plan.make_counter();
  const CounterBiasing refuses_what_it_cannot_bias(plan, *counter);
  return {[](const CounterPlan& of, std::uint64_t seed) -> std::unique_ptr<Experiment> {
            return std::make_unique<RareCounter>(of, seed);
          },
          [](const CounterPlan& of) { return 6 * counter_cost(of, false); }};
}

}  // namespace lrmsim
