#include "sim/study/ledger.hpp"

#include <algorithm>
#include <cmath>
#include <iterator>

namespace lrmsim {
namespace {

/// One bad trial can give hundreds of errors, and a rule that counted them all would stop at the
/// first such trial. The interval allows for such bursts, so its lower end must also be as near to
/// the value as that of so many independent errors.
bool has_independent_errors(const Metric& rate, double errors) {
  constexpr double kRounding = 1e-6;
  constexpr double kPoissonSamples = 1e9;  // For each error.
  if (!rate.estimate || rate.events.value_or(0) < errors) return false;
  const Estimate wanted = binomial_interval(errors, errors * kPoissonSamples);
  return rate.estimate->low / rate.estimate->value >= (1 - kRounding) * wanted.low / wanted.value;
}

}  // namespace

std::string reason_to_stop(const Point& point, const Experiment& experiment, const Totals& totals,
                           std::uint64_t trials) {
  if (experiment.hopeless(totals)) return name_of(Status::kDoesNotFit);
  const StopRule& rule = point.stop;
  if (!rule.given() || trials < rule.min_trials) return "";
  const Metric rate = experiment.main_rate(totals);
  // Where `solve` has shown that there is no crossing, there is no interval to wait for.
  if (rate.status != Status::kOk && rate.status != Status::kUnreliable) return name_of(rate.status);
  if (rule.errors && has_independent_errors(rate, static_cast<double>(*rule.errors)))
    return "errors";
  if (rule.relative_width && rate.estimate && rate.status == Status::kOk) {
    const auto [value, low, high] = *rate.estimate;
    if (value != 0 && (high - low) / 2 <= *rule.relative_width * std::abs(value))
      return "relative_width";
  }
  return "";
}

Ledger::Ledger(const Point& point, std::size_t index, Shard shard, std::vector<Piece> saved)
    : point_(&point),
      index_(index),
      shard_(shard),
      // Saved sums keep the cuts that they were made with, should the cost estimate have changed.
      batching_(saved.empty() ? Batching::of(point) : saved.front().batching),
      span_(batching_.first_span()) {
  for (Piece& piece : saved) {
    const TrialRange trials = piece.trials;
    const bool cut_short = trials.end < batching_.batch_end(trials.first);
    if (!cut_short || trials.end == point.trials) pieces_.emplace(trials.first, std::move(piece));
  }
  skip_to_work();
}

void Ledger::skip_to_work() {
  while (cursor_ < point_->trials) {
    while (span_.end <= cursor_) span_ = batching_.after(span_);
    const auto later = pieces_.upper_bound(cursor_);
    if (later != pieces_.begin() && std::prev(later)->second.trials.end > cursor_) {
      cursor_ = std::prev(later)->second.trials.end;
    } else if (!shard_.owns(index_, span_.index)) {
      cursor_ = span_.end;
    } else {
      return;
    }
  }
}

Piece Ledger::take() {
  const TrialRange trials{cursor_, std::min(batching_.batch_end(cursor_), point_->trials)};
  cursor_ = trials.end;
  skip_to_work();
  return {index_, batching_, trials};
}

void Ledger::decide(Piece& piece, const Experiment& experiment) const {
  if (piece.trials.first != 0) return;
  piece.stop_reason = reason_to_stop(*point_, experiment, piece.totals, piece.trials.end);
}

void Ledger::add(Piece batch, const Experiment& experiment) {
  if (stopped()) return;
  const std::uint64_t first = batch.trials.first;
  if (batch.trials.end == batching_.batch_end(first)) decide(batch, experiment);
  pieces_.emplace(first, std::move(batch));
  unsaved_.insert(first);
  fold(experiment);
}

bool Ledger::joins(const TrialRange& left, const TrialRange& right) const {
  if (left.end != right.first) return false;
  const Batching::Span span = batching_.span_of(right.first);
  if (right.first == span.first) return left.first == 0 && right.end == span.end;
  return left.first == span.first && right.end == batching_.batch_end(right.first);
}

void Ledger::fold(const Experiment& experiment) {
  if (empty()) return;
  for (auto left = pieces_.begin(); !stopped() && std::next(left) != pieces_.end();) {
    const auto right = std::next(left);
    if (!joins(left->second.trials, right->second.trials)) {
      ++left;
      continue;
    }
    left->second.totals += right->second.totals;
    left->second.trials.end = right->second.trials.end;
    pieces_.erase(right);
    decide(left->second, experiment);
    unsaved_.insert(left->first);
    if (left != pieces_.begin()) --left;  // A span that is now whole may join the sum before it.
  }
  if (stopped()) pieces_.erase(std::next(pieces_.begin()), pieces_.end());
}

std::uint64_t Ledger::trials_left() const {
  if (stopped()) return 0;
  std::uint64_t left = batching_.share(shard_, index_, point_->trials);
  for (const auto& [first, piece] : pieces_) left -= std::min(left, piece.trials.size());
  return left;
}

std::vector<Piece> Ledger::take_unsaved() {
  std::vector<Piece> changed;
  for (const std::uint64_t first : unsaved_) {
    if (pieces_.contains(first)) changed.push_back(pieces_.at(first));
  }
  unsaved_.clear();
  return changed;
}

Piece Ledger::sum() const {
  Piece sum{index_, batching_, {}};
  for (const auto& [first, piece] : pieces_) {
    if (first != sum.trials.end || !sum.stop_reason.empty()) break;
    sum.totals += piece.totals;
    sum.trials.end = piece.trials.end;
    sum.stop_reason = piece.stop_reason;
  }
  return sum;
}

}  // namespace lrmsim
