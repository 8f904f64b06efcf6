#include "sim/workloads/rare/rare_counter.hpp"

#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/rare/brancher.hpp"
#include "sim/workloads/rare/counter_pilot.hpp"

namespace lrmsim {

RareCounter::RareCounter(const CounterPlan& plan, const Counter& counter, std::uint64_t seed)
    : steering_(plan, counter) {
  run_pilot(steering_, seed);
  at_edges_ = audit_edges(steering_, seed);
}

void RareCounter::run(CounterTrial& trial, Stream stream, Totals& totals,
                      const std::atomic<bool>& cancel) const {
  const Brancher branch = make_brancher(steering_, stream, nullptr);
  VerdictCount all;
  for_forks(trial, {steering_.plan, steering_.counter, stream}, [&](const Fork& fork) {
    const Misreads misreads = branch(fork);
    all += misreads.found;
    add_hits(misreads, totals);
    return !cancel;
  });
  add_reads(all, trial.log().reads.all, steering_.counter.traits().cells, totals);
}

Hits RareCounter::hits(std::string_view name, const Totals& totals) const {
  return {totals.moments.at(read_hits_key(name)), at_edges_.moments.at(read_hits_key(name))};
}

Metric RareCounter::rate(std::string_view name, const Totals& totals) const {
  const Moments& weighted = totals.moments.at(name);
  return weighted_rate(std::string(name), weighted, hits(name, totals), weighted.units);
}

}  // namespace lrmsim
