#include "sim/workloads/rare/brancher.hpp"

#include <fmt/core.h>

#include <memory>

#include "sim/workloads/counter/counter_totals.hpp"
#include "sim/workloads/rare/biased_branch.hpp"
#include "sim/workloads/rare/leaky_branch.hpp"
#include "sim/workloads/rare/weighted_rates.hpp"

namespace lrmsim {

Brancher make_brancher(const CounterSteering& steering, Stream stream, EdgePins* pins) {
  const auto running = [](auto branch) -> Brancher {
    return [branch](const Fork& fork) { return branch->run(fork); };
  };
  if (!steering.leaks_alone())
    return running(std::make_shared<BiasedBranch>(steering, stream, pins));
  return running(std::make_shared<LeakyBranch>(steering.modes, steering.leaky_axes,
                                               steering.counter.traits().cells, steering.margin_v,
                                               stream, pins));
}

void add_hits(const Misreads& misreads, Totals& totals) {
  for (const ReadRate& rate : kReadRates) {
    const double weight = rate.events(misreads.found);
    if (weight > 0) totals.moments[read_hits_key(rate.name)].add(weight, rate.events(misreads.met));
  }
}

std::string read_hits_key(std::string_view rate) { return fmt::format("{} {}", kHits, rate); }

}  // namespace lrmsim
