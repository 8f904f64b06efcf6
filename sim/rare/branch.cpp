#include "sim/rare/branch.hpp"

#include <algorithm>

#include "sim/workloads/cancellation.hpp"

namespace lrmsim {

CounterTrial Fork::branch(CounterTrial::Observer& observer, ImportanceSampler* sampler) const {
  CounterTrial trial = trunk != nullptr ? *trunk : sampled_trial(plan, counter, stream, sampler);
  trial.watch(&observer);
  set_sampler(trial, sampler);
  if (trunk == nullptr) observer.happened(trial, CounterTrial::Event::kScrub, {});
  return trial;
}

std::uint64_t Fork::work_until(const CounterTrial& trial) const {
  const auto since = [&](const auto& count) {
    return count(trial.log()) - (trunk != nullptr ? count(trunk->log()) : 0);
  };
  return std::max(
      since([](const CounterLog& log) { return log.increments; }),
      since([](const CounterLog& log) { return static_cast<std::uint64_t>(log.reads.all); }));
}

CounterTrial sampled_trial(const CounterPlan& plan, const Counter& counter, Stream stream,
                           ImportanceSampler* sampler) {
  return {plan, counter, stream, [&](const DeviceSettings& device, std::size_t cells, Stream own) {
            return Block(device, cells, cells, own, sampler);
          }};
}

void set_sampler(CounterTrial& trial, ImportanceSampler* sampler) {
  for (Block& block : trial.edit_blocks()) block.set_sampler(sampler);
}

void for_forks(CounterTrial& trial, const Fork& start,
               const std::function<bool(const Fork&)>& body) {
  Cancellation::check();
  if (!body(start)) return;
  const Fork later{start.plan, start.counter, start.stream, &trial};
  while (trial.step() && (!trial.about_to_erase() || body(later))) {
    Cancellation::check();
  }
}

}  // namespace lrmsim
