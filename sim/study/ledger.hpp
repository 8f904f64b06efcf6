#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "sim/study/batching.hpp"

namespace lrmsim {

/// Why `trials` trials with these totals are enough for the point; empty if they are not.
std::string reason_to_stop(const Point& point, const Experiment& experiment, const Totals& totals,
                           std::uint64_t trials);

/// What one shard has of one point, and what it still has to run.
///
/// Batches may come in any order, and from several runs. They are added only in the order that
/// Batching sets, and a stop is decided each time the sum from trial 0 grows. A last batch that
/// `trials` cut short is kept apart, and is run again in full when `trials` is raised.
class Ledger {
 public:
  /// `saved` must not overlap. `point` must outlive the ledger.
  Ledger(const Point& point, std::size_t index, Shard shard, std::vector<Piece> saved);

  bool empty() const { return pieces_.empty(); }
  bool stopped() const { return !empty() && !pieces_.begin()->second.stop_reason.empty(); }

  /// Whether take() has a batch to give.
  bool has_work() const { return !stopped() && cursor_ < point_->trials; }
  /// The next batch that is neither held nor given out, with empty totals.
  Piece take();

  void add(Piece batch, const Experiment& experiment);
  /// Adds up what can be. Saved pieces need this once; add() does it by itself.
  void fold(const Experiment& experiment);

  /// The trials that this shard lacks, if no stop comes first.
  std::uint64_t trials_left() const;

  /// The pieces that changed since the last call.
  std::vector<Piece> take_unsaved();

  /// The sum of the unbroken run of trials from 0.
  Piece sum() const;

 private:
  void skip_to_work();
  bool joins(const TrialRange& left, const TrialRange& right) const;
  void decide(Piece& piece, const Experiment& experiment) const;

  const Point* point_;
  std::size_t index_;
  Shard shard_;
  Batching batching_;
  std::map<std::uint64_t, Piece> pieces_;  ///< By first trial.
  std::set<std::uint64_t> unsaved_;
  std::uint64_t cursor_ = 0;  ///< The first trial of the next batch to give out.
  Batching::Span span_;       ///< The cursor's.
};

}  // namespace lrmsim
