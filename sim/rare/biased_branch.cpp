#include "sim/rare/biased_branch.hpp"

#include <algorithm>

#include "sim/rare/leak_meter.hpp"
#include "sim/rare/scheme_modes.hpp"
#include "sim/workloads/cancellation.hpp"

namespace lrmsim {

BiasedBranch::BiasedBranch(const CounterBiasing& biasing, Stream stream, EdgePins* pins)
    : biasing_(biasing),
      pins_(pins),
      cells_(biasing.counter.traits().cells),
      engine_(stream.child("steering")),
      draws_(biasing.axes, cells_, cells_, stream.child("natural")),
      tilt_(draws_, biasing.proposal.axes().size(), stream.child("tilt")) {
  draws_.chain(pins);
}

Misreads BiasedBranch::run(const Fork& fork, Learner* learner) {
  learner_ = learner;
  found_ = {};
  met_ = {};
  measured_ = false;
  danger_ = 0;
  reads_ = engine_.below(kStride);
  modes_ = weigh_modes(fork);
  choice_ = biasing_.proposal.choose(modes_, 0, engine_);
  if (pins_ != nullptr)
    pins_->redraw(std::span(choice_.cells).first(biasing_.has_comparisons() ? 2 : 1));
  draws_.refresh(false);
  biasing_.proposal.bias(choice_, false, engine_, draws_);
  bias_next_read();
  const std::uint64_t work = run_to_erase(fork, *this, *this);
  if (danger_ > 0) learner_->add_error(choice_, draws_, danger_ * proposal_weight());
  return {found_, met_, work};
}

void BiasedBranch::happened(const CounterTrial& /*trial*/, CounterTrial::Event event,
                            const Verdict& verdict) {
  if (event != CounterTrial::Event::kRead) return;
  const bool scored = scores_this_read();
  ++reads_;
  if (!scored) return;
  met_.add(verdict);
  if (learner_ != nullptr) {
    if (!tilts() && !verdict.right()) note_training_error();
  } else if (!verdict.right() || verdict.wrong_digits > 0) {
    found_.add(verdict, tilt_weight_ * proposal_weight());
  }
  bias_next_read();
}

void BiasedBranch::adjust(std::string_view name, std::size_t first_cell, std::span<float> draws) {
  const auto tilted = std::span(biasing_.axes).subspan(biasing_.proposal.axes().size());
  const auto axis = std::ranges::find(tilted, name, &RareDraw::name);
  if (axis != tilted.end()) {
    if (!scores_this_read()) return;
    if (axis == tilted.begin() && first_cell == 0) tilt_this_read();
  }
  draws_.adjust(name, first_cell, draws);
}

std::uint64_t BiasedBranch::run_to_erase(const Fork& fork, Observer& observer,
                                         ImportanceSampler& sampler) {
  std::uint64_t work = 0;
  try {
    CounterTrial trial = fork.branch(observer, &draws_);
    trial_ = &trial;
    set_sampler(trial, &sampler);
    while (trial.step() && !trial.about_to_erase()) {
      Cancellation::check();
    }
    work = fork.work_until(trial);
  } catch (const DoesNotFit&) {
    // In nature this erase would have ended the point, and no read would have followed.
  }
  trial_ = nullptr;
  return work;
}

/// Runs without bias the branch on cells that are all very leaky, and read without noise.
FailureModes BiasedBranch::weigh_modes(const Fork& fork) {
  if (!biasing_.has_comparisons() || biasing_.proposal.axes().empty()) return biasing_.modes;
  constexpr float kVeryLeaky = 4;
  draws_.refresh(false);
  draws_.refresh(true);
  for (std::size_t axis = 0; axis < biasing_.axes.size(); ++axis) {
    std::ranges::fill(draws_.all(axis), biasing_.axes[axis].per_read ? 0 : kVeryLeaky);
  }
  LeakMeter meter(biasing_.modes, cells_);
  run_to_erase(fork, meter, draws_);
  meter.finish();
  return meter.weighted();
}

/// Called as the read takes its first noise.
void BiasedBranch::tilt_this_read() {
  const Block& block = trial_->controller().flash().blocks()[0];
  if (!measured_) {
    Block copy = block;
    copy.set_sampler(&draws_);
    tilt_.measure([&](bool, std::span<float> volts) { copy.sense(Sensing::kRead, 0, volts); });
    measured_ = true;
  }
  block.voltages(0, tilt_.base());
  comparisons_.clear();
  list_comparisons(trial_->controller().counter(), comparisons_);
  if (learner_ != nullptr) {
    danger_ += danger_of_choice();
  } else {
    tilt_.aim(comparisons_, 0, cells_);
    tilt_weight_ = kStride * tilt_.bias(comparisons_);
  }
}

void BiasedBranch::note_training_error() {
  if (std::ranges::any_of(biasing_.axes, &RareDraw::per_read)) {
    learner_->add_error(choice_, draws_, proposal_weight());
  } else {
    danger_ += 1;  // All the branch's reads have the same numbers.
  }
}

/// A training run learns from the biased comparison alone, which the others would drown.
double BiasedBranch::danger_of_choice() {
  const bool stands = std::ranges::any_of(comparisons_.all(), [&](const FailureModes::Mode& mode) {
    return comparisons_.group(mode, 0)[0] == choice_.cells[0] &&
           comparisons_.group(mode, 1)[0] == choice_.cells[1];
  });
  if (!stands) return 0;
  comparisons_.clear();
  comparisons_.add_pair(0, choice_.cells[0], choice_.cells[1]);
  return tilt_.aim(comparisons_, 0, cells_);
}

void BiasedBranch::bias_next_read() {
  const Proposal& proposal = biasing_.proposal;
  draws_.refresh(true);
  if (proposal.components()[choice_.component].per_read) {
    proposal.choose_again(choice_, modes_, 0, engine_);
  }
  proposal.bias(choice_, true, engine_, draws_);
}

}  // namespace lrmsim
