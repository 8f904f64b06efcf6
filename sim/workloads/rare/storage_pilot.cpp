#include "sim/workloads/rare/storage_pilot.hpp"

#include <algorithm>

#include "core/stats/intervals.hpp"
#include "sim/rare/edge_pins.hpp"
#include "sim/rare/learner.hpp"
#include "sim/workloads/cancellation.hpp"
#include "sim/workloads/rare/biased_trial.hpp"
#include "sim/workloads/storage/calibration.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kPilotCells = 16384;

}  // namespace

Proposal learn_proposal(const StoragePlan& plan, std::uint64_t seed) {
  constexpr int kRounds = 12;
  constexpr std::size_t kWordsPerComponent = 300;
  constexpr std::size_t kCellsPerRound = 200'000;
  // Few words of coupled ranks are steered, so a round goes on while its errors are worth few.
  constexpr std::size_t kMostCellsPerRound = 1'000'000;
  constexpr double kEnoughErrors = 30;
  constexpr double kCommon = 1e-3;  // Errors a word that need little steering.
  Steering steering = steering_for(plan);
  steering.axes.resize(steering.proposed);
  Proposal proposal(steering.axes, steering.modes.sides());
  if (steering.axes.empty()) return proposal;
  const StoragePlan sample = plan.resized(kPilotCells);
  std::uint64_t index = 0;
  Learner learner(proposal, steering.coupled_ranks);
  for (int round = 1; round <= kRounds; ++round) {
    // For coupled ranks one round's errors are too few to learn from, so the later ones are pooled.
    if (!steering.coupled_ranks || round <= kRounds / 3) learner.forget();
    Moments found;
    const auto goes_on = [&](std::size_t words, std::size_t cells) {
      if (words >= kWordsPerComponent * proposal.components().size()) return false;
      if (cells < kCellsPerRound) return true;
      return steering.coupled_ranks && cells < kMostCellsPerRound &&
             found.x < kCommon * static_cast<double>(words) &&
             effective_sample_size(found) < kEnoughErrors;
    };
    for (std::size_t words = 0, cells = 0; goes_on(words, cells); cells += sample.cells()) {
      Cancellation::check();
      BiasedTrial trial(sample, proposal, Stream{seed, index++}.child("pilot"));
      for (const BiasedTrial::Word& word : trial.foresee()) {
        ++words;
        if (word.harm == 0) continue;
        const double weight = word.harm * trial.weight(word);
        learner.add_error(word.choice, trial.draws(), weight);
        found.add(weight, 1);
      }
    }
    learner.improve(round == kRounds);
  }
  return proposal;
}

Moments audit_edges(const StoragePlan& plan, const Proposal& proposal, std::uint64_t seed) {
  constexpr std::size_t kWordsPerComponent = 1200;
  constexpr std::size_t kMostCells = 400'000;
  // Without coupling an error needs one cell at an edge, and many in a word would overstate it.
  const bool coupled = steering_for(plan).staggered;
  double chance = coupled ? 1 : std::min(2 / static_cast<double>(plan.format->shape().cells), 1.0);
  if (plan.device.erase_sigma_v == 0) chance = 0;  // Then overshoots are not left to chance.
  Moments hits;
  if (chance == 0 && !coupled) return hits;
  const StoragePlan sample = plan.resized(kPilotCells);
  const std::size_t wanted = kWordsPerComponent * proposal.components().size();
  for (std::size_t index = 0, words = 0; words < wanted && index * sample.cells() < kMostCells;
       ++index) {
    const Stream stream = Stream{seed, index}.child("audit");
    EdgePins pins(chance, stream.child("pins"));
    Cancellation::check();
    BiasedTrial trial(sample, proposal, stream, &pins);
    for (const BiasedTrial::Word& word : trial.run()) {
      ++words;
      if (word.harm > 0) hits.add(trial.weight(word), 1);
    }
  }
  return hits;
}

std::shared_ptr<const WordFormat> calibrate_in_the_tails(const StoragePlan& plan) {
  constexpr std::uint64_t kRounds = 3;
  constexpr std::size_t kWords = 400'000;
  StoragePlan sample = plan.resized(kPilotCells);
  std::uint64_t index = 0;
  for (std::uint64_t round = 0; round < kRounds; ++round) {
    const Proposal proposal = learn_proposal(sample, hash_text("calibration") + round);
    Calibration seen = empty_calibration(plan);
    seen.weighted = true;
    for (std::size_t words = 0; words < kWords;) {
      Cancellation::check();
      BiasedTrial trial(sample, proposal, Stream{0, index++}.child("tails"));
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

}  // namespace lrmsim
