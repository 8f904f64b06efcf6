#include "sim/workloads/rare/rare_storage.hpp"

#include "sim/workloads/rare/biased_trial.hpp"

namespace lrmsim {

void run_biased(const StoragePlan& plan, std::span<const ErrorRate> rates, const Proposal& proposal,
                Stream stream, Totals& totals) {
  ErrorCount count(plan, rates);
  std::vector<Moments*> hits;
  for (const ErrorRate& rate : rates) hits.push_back(&totals.moments[rate.hits_key]);
  BiasedTrial trial(plan, proposal, stream);
  for (const BiasedTrial::Word& word : trial.run()) {
    const std::size_t column = word.origin % plan.per_line() / plan.format->shape().cells;
    count.add_word(column);
    if (word.harm == 0) continue;
    const double weight = trial.weight(word);
    count.add_error(column, word.error, weight);
    for_rates_of(plan.format->shape(), word.error, [&](std::size_t rate, std::size_t /*events*/) {
      if (rate > 0) hits[rate]->add(weight, 1);  // Bits share the hits of words.
    });
  }
  count.add_to(totals);
}

}  // namespace lrmsim
