#include "sim/workloads/counter/rare_counter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <memory>

#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/counter/leaky_branch.hpp"
#include "sim/workloads/counter/steered_branch.hpp"

namespace lrmsim {
namespace {

constexpr double kCellReadsPerRound = 6e6;

std::string hits_key(std::string_view rate) { return fmt::format("{} {}", kHits, rate); }

Sites sites_of(const Counter& counter) {
  Sites sites;
  counter.list_sites(sites);
  return sites;
}

bool are_contests(const Sites& sites) { return !sites.group(sites.all()[0], 1).empty(); }

/// Contests are written in a closed loop, so the erase matters only through what they leak.
std::vector<RareDraw> axes_for(const CounterPlan& plan, const Sites& sites) {
  std::vector<RareDraw> axes = counter_axes(plan);
  if (are_contests(sites)) {
    std::erase_if(axes, [](const RareDraw& draw) { return draw.name == kEraseDraw.name; });
  }
  return axes;
}

/// Where reads are contests, their own noise is left to a ContestTilt.
Proposal proposal_for(std::vector<RareDraw> axes, const Sites& sites) {
  if (are_contests(sites)) std::erase_if(axes, std::mem_fn(&RareDraw::per_read));
  return {std::move(axes), std::array{std::size_t{are_contests(sites) ? 2U : 1U}}};
}

/// Empty unless reads are contests, and nothing but one number for leakage can turn them.
std::vector<RareDraw> leaky_axes_for(const CounterPlan& plan, const Sites& sites) {
  const std::vector<RareDraw> axes = axes_for(plan, sites);
  const bool leaks = std::ranges::any_of(plan.device.models, [](const auto& model) {
    return model.section == "retention" && !model.prototype->rare_draws().empty();
  });
  if (!are_contests(sites) || !leaks || axes.size() != 1 || !axes[0].linear) return {};
  return counter_axes(plan);
}

}  // namespace

std::vector<RareDraw> counter_axes(const CounterPlan& plan) {
  const ControllerSettings& c = plan.controller;
  if (plan.lifetime || plan.power_loss.happens() || plan.requests.has_bakes() || c.memoryless() ||
      c.two_blocks() || c.scrubs() || c.rereads > 0 || c.votes > 1) {
    throw InputError(
        "the rare-error estimator needs each read to be one sensing that changes nothing; use "
        "plain "
        "for lifetimes, power loss, bakes, and any controller key but repair");
  }
  if (plan.reads_per_increment == 0 && !plan.read_every && !plan.requests.trace) {
    throw InputError(
        "the rare-error estimator steers reads, and this counter has none; set "
        "workload.reads_per_increment or workload.read_every, or use plain");
  }
  std::vector<RareDraw> axes;
  for (const RareDraw& draw : steerable_draws(plan.device)) {
    const bool idle = draw.name == kEraseDraw.name && plan.device.erase_sigma_v == 0;
    if (draw.line_offset == 0 && draw.cell_offset == 0 && !is_bounded(draw) && !idle)
      axes.push_back(draw);
  }
  std::stable_partition(axes.begin(), axes.end(), std::not_fn(&RareDraw::per_read));
  return axes;
}

/// Calls body(fork) at the start and before each erase, for as long as it returns true.
template <class Body>
void RareCounter::for_forks(CounterTrial& trial, Stream stream, const Body& body) const {
  if (!body(Fork{plan_, counter_, stream})) return;
  while (trial.step() && (!trial.about_to_erase() || body(Fork{plan_, counter_, stream, &trial}))) {
  }
}

RareCounter::Brancher RareCounter::brancher(Stream stream, EdgePins* pins) const {
  const auto running = [](auto branch) -> Brancher {
    return [branch](const Fork& fork) { return branch->run(fork); };
  };
  if (!leaks_alone()) return running(std::make_shared<Branch>(*this, stream, pins));
  return running(std::make_shared<LeakyBranch>(sites_, leaky_axes_, counter_.traits().cells,
                                               margin_v_, stream, pins));
}

RareCounter::RareCounter(const CounterPlan& plan, const Counter& counter, std::uint64_t seed)
    : plan_(plan),
      counter_(counter),
      sites_(sites_of(counter)),
      axes_(axes_for(plan, sites_)),
      proposal_(proposal_for(axes_, sites_)),
      leaky_axes_(leaky_axes_for(plan, sites_)) {
  try {
    if (leaks_alone()) {
      find_margin(seed);
    } else if (!proposal_.axes().empty()) {
      learn(seed);
    }
  } catch (const DoesNotFit&) {
    // The counted trials will find that out too. Any proposal is unbiased.
  }
  audit_edges(seed);
}

bool RareCounter::has_contests() const { return are_contests(sites_); }

double RareCounter::cell_reads(std::uint64_t reads) const {
  constexpr double kOverheadCells = 48;
  return static_cast<double>(reads + 10) *
         (static_cast<double>(counter_.traits().cells) + kOverheadCells);
}

void RareCounter::learn(std::uint64_t seed) {
  constexpr int kRounds = 8;
  std::uint64_t index = 0;
  for (int round = 1; round <= kRounds; ++round) {
    Learner learner(proposal_);
    for (double work = 0; work < kCellReadsPerRound;) {
      const Stream stream = Stream{seed, index++}.child("pilot");
      CounterTrial trial(plan_, counter_, stream);
      Branch branch(*this, stream);
      for_forks(trial, stream, [&](const Fork& fork) {
        work += cell_reads(branch.run(fork, &learner).reads);
        return work < kCellReadsPerRound;
      });
    }
    learner.improve(round == kRounds);
  }
}

/// As the least gap that plain trials leave between two cells.
void RareCounter::find_margin(std::uint64_t seed) {
  constexpr double kCellReads = kCellReadsPerRound / 4;
  std::uint64_t index = 0;
  for (double work = 0; work < kCellReads;) {
    StrainGauge gauge(sites_, counter_.traits().cells);
    const Fork start{plan_, counter_, Stream{seed, index++}.child("pilot")};
    CounterTrial trial = start.branch(gauge, nullptr);
    while (work + cell_reads(gauge.reads()) < kCellReads && trial.step()) {
    }
    gauge.finish();
    margin_v_ = std::min(margin_v_, gauge.least_gap_v());
    work += cell_reads(gauge.reads());
  }
}

void RareCounter::audit_edges(std::uint64_t seed) {
  constexpr double kCellReads = 2 * kCellReadsPerRound;
  const auto has = [&](std::string_view section) {
    return std::ranges::count(plan_.device.models, section, &DeviceSettings::Model::section) > 0;
  };
  // Without any of these, overshoots are not left to chance.
  if (plan_.device.erase_sigma_v == 0 && !has("retention") && !has("coupling")) return;
  // A tilt seeks out the pinned cells, and many would overstate an error. The mixture does not.
  const double chance = has_contests() ? 2 / static_cast<double>(counter_.traits().cells) : 0.5;
  std::uint64_t index = 0;
  for (double work = 0; work < kCellReads;) {
    const Stream stream = Stream{seed, index++}.child("audit");
    EdgePins pins(chance, stream.child("pins"));
    try {
      CounterTrial trial(plan_, counter_, stream, &pins);  // For its coupling ratios.
      trial.watch(nullptr, nullptr);
      const Brancher branch = brancher(stream, &pins);
      for_forks(trial, stream, [&](const Fork& fork) {
        const Misreads misreads = branch(fork);
        add_hits(misreads, at_edges_);
        work += cell_reads(misreads.reads);
        return work < kCellReads;
      });
    } catch (const DoesNotFit&) {
      // The counted trials may be luckier, so the audit goes on, though not for long.
      work += kCellReads / 16;
    }
  }
}

void RareCounter::add_hits(const Misreads& misreads, Totals& totals) {
  for (const ReadRate& rate : kReadRates) {
    const double weight = rate.events(misreads.found);
    if (weight > 0) totals.moments[hits_key(rate.name)].add(weight, rate.events(misreads.met));
  }
}

void RareCounter::run(CounterTrial& trial, Stream stream, Totals& totals,
                      const std::atomic<bool>& cancel) const {
  const Brancher branch = brancher(stream, nullptr);
  VerdictCount all;
  for_forks(trial, stream, [&](const Fork& fork) {
    const Misreads misreads = branch(fork);
    all += misreads.found;
    add_hits(misreads, totals);
    return !cancel;
  });
  add_reads(all, trial.log().reads.all, counter_.traits().cells, totals);
}

Hits RareCounter::hits(std::string_view name, const Totals& totals) const {
  return {totals.moments.at(hits_key(name)), at_edges_.moments.at(hits_key(name))};
}

Metric RareCounter::rate(std::string_view name, const Totals& totals) const {
  const Moments& weighted = totals.moments.at(name);
  return weighted_rate(std::string(name), weighted, hits(name, totals), weighted.units);
}

}  // namespace lrmsim
