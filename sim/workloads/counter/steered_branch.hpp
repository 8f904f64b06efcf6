#pragma once

#include "sim/rare/contest_tilt.hpp"
#include "sim/rare/edge_pins.hpp"
#include "sim/rare/learner.hpp"
#include "sim/workloads/counter/rare_counter.hpp"

namespace lrmsim {

/// The steered numbers of a branch, and the misreads that they led to.
class RareCounter::Branch final : public CounterTrial::Observer, public Tilt {
 public:
  /// `owner`, and `pins` if given, must outlive this.
  Branch(const RareCounter& owner, Stream stream, EdgePins* pins = nullptr);

  Misreads run(const Fork& fork, Learner* learner = nullptr);

  void ended(const Flash& /*flash*/, const Operation& /*operation*/) override {}
  void happened(const CounterTrial& trial, CounterTrial::Event event,
                const Verdict& verdict) override;
  void adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) override;

 private:
  /// Tilting costs many reads' time, and successive reads are much alike; so one stands for these.
  static constexpr std::uint64_t kStride = 16;

  bool scores_this_read() const { return !tilts() || reads_ % kStride == 0; }
  bool tilts() const { return owner_.proposal_.axes().size() < owner_.axes_.size(); }
  double proposal_weight() { return owner_.proposal_.weight(sites_, 0, cells_, draws_); }

  void run_to_erase(const Fork& fork, Observer& observer, Tilt& tilt);
  Sites weigh_sites(const Fork& fork);
  void tilt_this_read();
  void note_pilot_error();
  double danger_of_choice();
  void steer_next_read();

  const RareCounter& owner_;
  EdgePins* pins_;
  std::size_t cells_;
  Engine engine_;
  SteeredDraws draws_;
  Proposal::Choice choice_;
  const CounterTrial* trial_ = nullptr;
  ContestTilt tilt_;
  Sites sites_;
  Sites contests_;
  std::uint64_t reads_ = 0;
  bool measured_ = false;
  double tilt_weight_ = 1;
  double danger_ = 0;  ///< In a pilot, the sum of the reads' bounds.
  Learner* learner_ = nullptr;
  VerdictCount found_;  ///< Weighted.
  VerdictCount met_;
};

}  // namespace lrmsim
