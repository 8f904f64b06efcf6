#include "sim/workloads/counter/steered_branch.hpp"

#include <algorithm>

#include "sim/workloads/counter/strain_gauge.hpp"

namespace lrmsim {

RareCounter::Branch::Branch(const RareCounter& owner, Stream stream, EdgePins* pins)
    : owner_(owner),
      pins_(pins),
      cells_(owner.counter_.traits().cells),
      engine_(stream.child("steering")),
      draws_(owner.axes_, cells_, cells_, stream.child("natural")),
      tilt_(draws_, owner.proposal_.axes().size(), stream.child("tilt")) {
  draws_.chain(pins);
}

Misreads RareCounter::Branch::run(const Fork& fork, Learner* learner) {
  learner_ = learner;
  found_ = {};
  met_ = {};
  measured_ = false;
  danger_ = 0;
  reads_ = engine_.below(kStride);
  sites_ = weigh_sites(fork);
  choice_ = owner_.proposal_.choose(sites_, 0, engine_);
  if (pins_ != nullptr)
    pins_->redraw(std::span(choice_.cells).first(owner_.has_contests() ? 2 : 1));
  draws_.refresh(false);
  owner_.proposal_.steer(choice_, false, engine_, draws_);
  steer_next_read();
  run_to_erase(fork, *this, *this);
  if (danger_ > 0) learner_->add_error(choice_, draws_, danger_ * proposal_weight());
  return {found_, met_, reads_};
}

void RareCounter::Branch::happened(const CounterTrial& /*trial*/, CounterTrial::Event event,
                                   const Verdict& verdict) {
  if (event != CounterTrial::Event::kRead) return;
  const bool scored = scores_this_read();
  ++reads_;
  if (!scored) return;
  met_.add(verdict);
  if (learner_ != nullptr) {
    if (!tilts() && !verdict.right()) note_pilot_error();
  } else if (!verdict.right() || verdict.wrong_digits > 0) {
    found_.add(verdict, tilt_weight_ * proposal_weight());
  }
  steer_next_read();
}

void RareCounter::Branch::adjust(std::string_view name, std::size_t first_cell,
                                 std::span<float> draws) {
  const auto tilted = std::span(owner_.axes_).subspan(owner_.proposal_.axes().size());
  const auto axis = std::ranges::find(tilted, name, &RareDraw::name);
  if (axis != tilted.end()) {
    if (!scores_this_read()) return;
    if (axis == tilted.begin() && first_cell == 0) tilt_this_read();
  }
  draws_.adjust(name, first_cell, draws);
}

void RareCounter::Branch::run_to_erase(const Fork& fork, Observer& observer, Tilt& tilt) {
  try {
    CounterTrial trial = fork.branch(observer, &draws_);
    trial_ = &trial;
    trial.watch(&observer, &tilt);
    while (trial.step() && !trial.about_to_erase()) {
    }
  } catch (const DoesNotFit&) {
    // In nature this erase would have ended the point, and no read would have followed.
  }
  trial_ = nullptr;
}

/// Rehearses the branch on cells that are all very leaky, and read without noise.
Sites RareCounter::Branch::weigh_sites(const Fork& fork) {
  if (!owner_.has_contests() || owner_.proposal_.axes().empty()) return owner_.sites_;
  constexpr float kVeryLeaky = 4;
  draws_.refresh(false);
  draws_.refresh(true);
  for (std::size_t axis = 0; axis < owner_.axes_.size(); ++axis) {
    std::ranges::fill(draws_.all(axis), owner_.axes_[axis].per_read ? 0 : kVeryLeaky);
  }
  StrainGauge gauge(owner_.sites_, cells_);
  run_to_erase(fork, gauge, draws_);
  gauge.finish();
  return gauge.weighted();
}

/// Called as the read takes its first noise.
void RareCounter::Branch::tilt_this_read() {
  const Block& block = trial_->controller().flash().blocks()[0];
  if (!measured_) {
    Block copy = block;
    copy.set_tilt(&draws_);
    tilt_.measure([&](bool, std::span<float> volts) { copy.sense(Sensing::kRead, 0, volts); });
    measured_ = true;
  }
  block.voltages(0, tilt_.base());
  contests_.clear();
  trial_->controller().counter().list_contests(contests_);
  if (learner_ != nullptr) {
    danger_ += danger_of_choice();
  } else {
    tilt_.aim(contests_, 0, cells_);
    tilt_weight_ = kStride * tilt_.steer(contests_);
  }
}

void RareCounter::Branch::note_pilot_error() {
  if (std::ranges::any_of(owner_.axes_, &RareDraw::per_read)) {
    learner_->add_error(choice_, draws_, proposal_weight());
  } else {
    danger_ += 1;  // All the branch's reads have the same numbers.
  }
}

/// A pilot learns from the steered contest alone, which the others would drown.
double RareCounter::Branch::danger_of_choice() {
  const bool stands = std::ranges::any_of(contests_.all(), [&](const Sites::Site& site) {
    return contests_.group(site, 0)[0] == choice_.cells[0] &&
           contests_.group(site, 1)[0] == choice_.cells[1];
  });
  if (!stands) return 0;
  contests_.clear();
  contests_.add_pair(0, choice_.cells[0], choice_.cells[1]);
  return tilt_.aim(contests_, 0, cells_);
}

void RareCounter::Branch::steer_next_read() {
  const Proposal& proposal = owner_.proposal_;
  draws_.refresh(true);
  if (proposal.components()[choice_.component].per_read) {
    proposal.choose_again(choice_, sites_, 0, engine_);
  }
  proposal.steer(choice_, true, engine_, draws_);
}

}  // namespace lrmsim
