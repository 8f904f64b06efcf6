#include <fmt/core.h>

#include <algorithm>

#include "sim/rare/biased_trial.hpp"
#include "sim/rare/edge_pins.hpp"
#include "sim/rare/learner.hpp"
#include "sim/rare/rare_estimator.hpp"
#include "sim/rare/weighted_rates.hpp"
#include "sim/workloads/metrics.hpp"
#include "sim/workloads/search.hpp"
#include "sim/workloads/storage/calibration.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/frame_rates.hpp"
#include "sim/workloads/storage/storage_experiment.hpp"
#include "sim/workloads/storage/storage_workload.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kTrainingCells = 16384;

/// The training run.
Proposal learn_proposal(const StoragePlan& plan, std::uint64_t seed) {
  constexpr int kRounds = 12;
  constexpr std::size_t kWordsPerComponent = 300;
  constexpr std::size_t kCellsPerRound = 200'000;
  // Few words of coupled ranks are biased, so a round goes on while its errors are worth few.
  constexpr std::size_t kMostCellsPerRound = 1'000'000;
  constexpr double kEnoughErrors = 30;
  constexpr double kCommon = 1e-3;  // Errors a word that need little biasing.
  Biasing biasing = biasing_for(plan);
  biasing.axes.resize(biasing.proposed);
  Proposal proposal(biasing.axes, biasing.modes.sides());
  if (biasing.axes.empty()) return proposal;
  const StoragePlan sample = plan.resized(kTrainingCells);
  Search search(seed, "pilot");
  Learner learner(proposal, biasing.coupled_ranks);
  for (int round = 1; round <= kRounds; ++round) {
    // For coupled ranks one round's errors are too few to learn from, so the later ones are pooled.
    if (!biasing.coupled_ranks || round <= kRounds / 3) learner.forget();
    Moments found;
    const auto goes_on = [&](std::size_t words, std::size_t cells) {
      if (words >= kWordsPerComponent * proposal.components().size()) return false;
      if (cells < kCellsPerRound) return true;
      return biasing.coupled_ranks && cells < kMostCellsPerRound &&
             found.x < kCommon * static_cast<double>(words) &&
             effective_sample_size(found) < kEnoughErrors;
    };
    for (std::size_t words = 0, cells = 0; goes_on(words, cells); cells += sample.cells()) {
      BiasedTrial trial(sample, proposal, search.next_trial());
      for (const BiasedTrial::Word& word : trial.foresee()) {
        ++words;
        if (word.severity == 0) continue;
        const double weight = word.severity * trial.weight(word);
        learner.add_error(word.choice, trial.draws(), weight);
        found.add(weight, 1);
      }
    }
    learner.improve(round == kRounds);
  }
  return proposal;
}

/// The hits of trials that are biased by `proposal` under EdgePins.
Moments check_edges(const StoragePlan& plan, const Proposal& proposal, std::uint64_t seed) {
  constexpr std::size_t kWordsPerComponent = 1200;
  constexpr std::size_t kMostCells = 400'000;
  // Without coupling an error needs one cell at an edge, and many in a word would overstate it.
  const bool coupled = biasing_for(plan).staggered;
  double chance = coupled ? 1 : std::min(2 / static_cast<double>(plan.format->shape().cells), 1.0);
  if (plan.device.erase_sigma_v == 0) chance = 0;  // Then overshoots are not left to chance.
  Moments hits;
  if (chance == 0 && !coupled) return hits;
  const StoragePlan sample = plan.resized(kTrainingCells);
  const std::size_t wanted = kWordsPerComponent * proposal.components().size();
  Search search(seed, "audit");
  for (std::size_t cells = 0, words = 0; words < wanted && cells < kMostCells;
       cells += sample.cells()) {
    const Stream stream = search.next_trial();
    EdgePins pins(chance, stream.child("pins"));
    BiasedTrial trial(sample, proposal, stream, &pins);
    for (const BiasedTrial::Word& word : trial.run()) {
      ++words;
      if (word.severity > 0) hits.add(trial.weight(word), 1);
    }
  }
  return hits;
}

/// Refines calibrated thresholds where plain sampling saw too few errors to place them.
std::shared_ptr<const WordFormat> calibrate_in_the_tails(const StoragePlan& plan) {
  constexpr std::uint64_t kRounds = 3;
  constexpr std::size_t kWords = 400'000;
  StoragePlan sample = plan.resized(kTrainingCells);
  Search search(0, "tails");
  for (std::uint64_t round = 0; round < kRounds; ++round) {
    const Proposal proposal = learn_proposal(sample, hash_text("calibration") + round);
    Calibration seen = empty_calibration(plan);
    seen.weighted = true;
    for (std::size_t words = 0; words < kWords;) {
      BiasedTrial trial(sample, proposal, search.next_trial());
      for (const BiasedTrial::Word& word : trial.run()) {
        ++words;
        add_cell(seen, trial.states()[word.origin], trial.sensed()[word.origin],
                 trial.weight(word));
      }
    }
    sample.format = sample.format->calibrated(seen);
  }
  return sample.format;
}

/// The error rates come from trials on biased random numbers, and all else from a few plain ones.
class RareStorage final : public Wrapping<StorageExperiment> {
 public:
  RareStorage(const StoragePlan& plan, std::uint64_t seed)
      : Wrapping(std::make_unique<StorageExperiment>(
            plan, seed,
            std::initializer_list<MakeWatcher>{watch_costs, watch_voltages, watch_soft_reads})),
        rates_(error_rates(plan.format->shape())),
        seed_(seed),
        proposal_(learn_proposal(plan, seed)),
        edge_hits_(check_edges(plan, proposal_, seed)) {}

  void run(std::uint64_t index, Totals& totals, const std::atomic<bool>& cancel) const override {
    const StoragePlan& plan = inner_->plan();
    ErrorCount count(plan, rates_);
    std::vector<Moments*> hits(rates_.size());
    for (std::size_t rate = 0; rate < hits.size(); ++rate)
      hits[rate] = &totals.moments[hits_key(rate)];
    BiasedTrial trial(plan, proposal_, Stream{seed_, index}.child("steered"));
    for (const BiasedTrial::Word& word : trial.run()) {
      const std::size_t column = word.origin % plan.per_line() / plan.format->shape().cells;
      count.add_word(column);
      if (word.severity == 0) continue;
      const double weight = trial.weight(word);
      count.add_error(column, word.error, weight);
      for_rates_of(plan.format->shape(), word.error, [&](std::size_t rate, std::size_t /*events*/) {
        if (rate > 0) hits[rate]->add(weight, 1);  // Bits share the hits of words.
      });
    }
    count.add_to(totals);
    if (inner_->is_sampled(index)) inner_->run(index, totals, cancel);
  }

  Metric main_rate(const Totals& totals) const override { return rate(0, totals); }

  Findings findings(const Totals& totals) const override {
    Findings found = inner_->findings(totals);
    for (std::size_t i = 0; i < rates_.size(); ++i) found.metrics.push_back(rate(i, totals));
    judge_weights({totals.moments.at(kHits), edge_hits_}, found);
    note_last_line(inner_->plan(), totals, found);
    if (inner_->plan().ecc.decoder) add_frame_rates_of_independent_bits(inner_->plan(), found);
    sort_as_declared(found.metrics);
    return found;
  }

 private:
  std::string hits_key(std::size_t rate) const {
    return rate < 2 ? std::string(kHits) : fmt::format("{} {}", kHits, rates_[rate].name);
  }

  Metric rate(std::size_t i, const Totals& totals) const {
    const Moments& moments = totals.moments.at(rates_[i].key);
    return weighted_rate(rates_[i].name, moments, {totals.moments.at(hits_key(i)), edge_hits_},
                         moments.y / rates_[i].samples_per_word);
  }

  std::vector<ErrorRate> rates_;
  std::uint64_t seed_;
  Proposal proposal_;
  Moments edge_hits_;
};

std::unique_ptr<Experiment> prepare_rare_storage(const StoragePlan& plan, std::uint64_t seed) {
  if (plan.needed_v) return plain_estimator(plan).prepare(plan, seed);
  StoragePlan refined = plan;
  if (plan.format->shape().calibration_bin_v > 0) refined.format = calibrate_in_the_tails(plan);
  return std::make_unique<RareStorage>(refined, seed);
}

}  // namespace

Estimator<StoragePlan> rare_estimator(const StoragePlan& plan) {
  biasing_for(plan);
  if (plan.ecc.decoder &&
      (plan.format->shape().pages.empty() || !plan.device.reach.cells_are_independent() ||
       !plan.ecc.retry_offsets_v.empty())) {
    throw InputError(
        "it gives the rates of frames only for thresholds without coupling, word lines that differ "
        "or retries; use plain, which reaches any UBER from the raw errors that it sees");
  }
  const auto cost = [](const StoragePlan& of) {
    return trial_cost_of(of, of.format->shape().closed_loop ? 4 * cell_cost(of) + 400 : 150);
  };
  return {prepare_rare_storage, cost, 48};
}

}  // namespace lrmsim
