#pragma once

#include "sim/rare/branch.hpp"
#include "sim/rare/comparison_tilt.hpp"
#include "sim/rare/counter_biasing.hpp"
#include "sim/rare/edge_pins.hpp"
#include "sim/rare/learner.hpp"

namespace lrmsim {

/// The biased numbers of a branch, and the misreads that they led to.
class BiasedBranch final : public CounterTrial::Observer, public ImportanceSampler {
 public:
  /// `biasing`, and `pins` if given, must outlive this.
  BiasedBranch(const CounterBiasing& biasing, Stream stream, EdgePins* pins = nullptr);

  Misreads run(const Fork& fork, Learner* learner = nullptr);

  void ended(const Flash& /*flash*/, const Operation& /*operation*/) override {}
  void happened(const CounterTrial& trial, CounterTrial::Event event,
                const Verdict& verdict) override;
  void adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) override;

 private:
  /// Tilting costs many reads' time, and successive reads are much alike; so one stands for these.
  static constexpr std::uint64_t kStride = 16;

  bool scores_this_read() const { return !tilts() || reads_ % kStride == 0; }
  bool tilts() const { return biasing_.proposal.axes().size() < biasing_.axes.size(); }
  double proposal_weight() { return biasing_.proposal.weight(modes_, 0, cells_, draws_); }

  /// Returns its work.
  std::uint64_t run_to_erase(const Fork& fork, Observer& observer, ImportanceSampler& sampler);
  FailureModes weigh_modes(const Fork& fork);
  void tilt_this_read();
  void note_training_error();
  double danger_of_choice();
  void bias_next_read();

  const CounterBiasing& biasing_;
  EdgePins* pins_;
  std::size_t cells_;
  Engine engine_;
  BiasedDraws draws_;
  Proposal::Choice choice_;
  const CounterTrial* trial_ = nullptr;
  ComparisonTilt tilt_;
  FailureModes modes_;
  FailureModes comparisons_;
  std::uint64_t reads_ = 0;
  bool measured_ = false;
  double tilt_weight_ = 1;
  double danger_ = 0;  ///< In a training run, the sum of the reads' bounds.
  Learner* learner_ = nullptr;
  VerdictCount found_;  ///< Weighted.
  VerdictCount met_;
};

}  // namespace lrmsim
