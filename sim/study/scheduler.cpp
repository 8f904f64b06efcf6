#include "sim/study/scheduler.hpp"

#include <fmt/format.h>

#include <set>
#include <tuple>

#include "sim/study/ledger.hpp"
#include "sim/workloads/cancellation.hpp"

namespace lrmsim {
namespace {

/// How far, in points and in batches, each worker may get ahead of the oldest unfinished one.
constexpr std::size_t kLeadPerWorker = 8;

/// Releases a lock for a scope.
class Unlocked {
 public:
  explicit Unlocked(std::unique_lock<std::mutex>& lock) : lock_(lock) { lock_.unlock(); }
  ~Unlocked() { lock_.lock(); }

 private:
  std::unique_lock<std::mutex>& lock_;
};

/// Names the point in whatever `task` throws.
template <class Task>
void at_point(std::size_t index, const Task& task) {
  try {
    task();
  } catch (const Cancelled&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw std::runtime_error(fmt::format("point {} ran out of memory; lower --threads", index));
  } catch (const std::exception& error) {
    throw std::runtime_error(fmt::format("point {} failed: {}", index, error.what()));
  }
}

void name_unreliable_figures(Findings& findings) {
  // An estimator that has given its own reason knows better what would help.
  if (findings.status != Status::kOk ||
      findings.note.find(name_of(Status::kUnreliable)) != std::string::npos)
    return;
  std::vector<std::string_view> names;
  for (const Metric& metric : findings.metrics) {
    if (metric.status == Status::kUnreliable) names.emplace_back(metric.name);
  }
  if (names.empty()) return;
  findings.add_note(
      fmt::format("the estimator does not vouch for {}, so {} unreliable; more trials may help",
                  fmt::join(names, ", "), names.size() == 1 ? "it is" : "they are"));
}

PointResult result_of(const Point& point, Piece sum, std::shared_ptr<const Experiment> experiment) {
  PointResult result{sum.point, sum.trials.end, sum.stop_reason, {}, std::move(sum.totals), {}};
  if (result.trials == 0 || !experiment) {
    if (result.trials > 0) {
      result.findings.note = fmt::format(
          "its pilot was interrupted, so its {} saved trials have no figures until the run is "
          "resumed",
          result.trials);
    }
    result.trials = 0;
    result.stop_reason = "interrupted";
    result.findings.status = Status::kNotRun;
    for (const std::string& name : point.headline_metrics()) {
      result.findings.metrics.push_back({name});
    }
    return result;
  }
  result.findings = experiment->findings(result.totals);
  name_unreliable_figures(result.findings);
  if (!result.stop_reason.empty() &&
      reason_to_stop(point, *experiment, result.totals, result.trials).empty()) {
    result.findings.add_note(
        "an earlier version stopped it where this one would go on, which can bias its figures; run "
        "it anew");
  }
  if (result.stop_reason.empty() && result.trials == point.trials) {
    result.stop_reason = reason_to_stop(point, *experiment, result.totals, result.trials);
    if (result.stop_reason.empty()) result.stop_reason = "trials";
  } else if (result.stop_reason.empty()) {
    result.stop_reason = "interrupted";
    if (result.findings.status == Status::kOk) result.findings.status = Status::kPartial;
  }
  result.experiment = std::move(experiment);
  return result;
}

}  // namespace

/// Outside kRunning, the ledger and the result belong to the one thread that works on the point.
struct Scheduler::Open {
  enum Stage { kPreparing, kRunning, kConcluding, kConcluded, kDelivering };

  explicit Open(std::size_t point) : index(point) {}

  Piece issue() {
    Piece batch = ledger->take();
    running.insert(batch.trials.first);
    issued.push_back(batch.trials.first);
    return batch;
  }

  const std::size_t index;
  Stage stage = kPreparing;
  std::optional<Ledger> ledger;
  std::shared_ptr<const Experiment> experiment;
  std::atomic<bool> cancel = false;
  std::set<std::uint64_t> running;   ///< Batches, by first trial.
  std::deque<std::uint64_t> issued;  ///< From the oldest that is still running.
  PointResult result;
};

Scheduler::Scheduler(const Study& study, Shard shard, Journal* journal, std::size_t workers,
                     Receiver receiver)
    : study_(study),
      shard_(shard),
      journal_(journal),
      workers_(workers),
      receiver_(std::move(receiver)) {
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    const Point& point = study.points[index].point;
    const auto work = [&](std::vector<Piece> saved) {
      const Ledger ledger(point, index, shard, std::move(saved));
      return point.trial_cost() * static_cast<double>(ledger.trials_left());
    };
    work_left_.push_back(work(saved_pieces(index)));
    progress_.left += work_left_.back();
    progress_.earlier += work({}) - work_left_.back();
  }
}

std::vector<Piece> Scheduler::saved_pieces(std::size_t index) const {
  return journal_ != nullptr ? journal_->pieces(index) : std::vector<Piece>{};
}

void Scheduler::work() {
  try {
    Lock lock(mutex_);
    std::size_t familiar = 0;
    while (!over()) {
      if (step(lock, familiar)) {
        changed_.notify_all();
      } else {
        changed_.wait(lock);
      }
    }
    ended_.notify_all();
  } catch (...) {
    fail(std::current_exception());
  }
}

bool Scheduler::step(Lock& lock, std::size_t& familiar) {
  if (!window_.empty() && window_.front()->stage == Open::kConcluded) {
    deliver(lock);
    return true;
  }
  std::size_t with_work = 0;
  for (const std::shared_ptr<Open>& point : window_) {
    if (point->stage > Open::kRunning) continue;
    if (point->stage == Open::kPreparing || (point->ledger->has_work() && !interrupted_)) {
      ++with_work;
    } else if (point->running.empty() || point->ledger->stopped() || interrupted_) {
      conclude(lock, *point);
      return true;
    }
  }
  // With a point open for each worker, a slow prepare() overlaps the trials of other points.
  const bool may_open = window_.size() < kLeadPerWorker * workers_ &&
                        progress_.points_done + window_.size() < study_.points.size();
  const std::shared_ptr<Open> chosen = choose(familiar);
  if (may_open && (with_work < workers_ || !chosen)) {
    prepare(lock);
    return true;
  }
  if (!chosen) return false;
  familiar = chosen->index;
  run_batch(lock, *chosen);
  return true;
}

std::shared_ptr<Scheduler::Open> Scheduler::choose(std::size_t familiar) const {
  if (interrupted_) return nullptr;
  // A point that nobody is running comes first: no stop can make its next batch useless.
  const auto rank = [&](const Open& point) {
    return std::tuple(!point.running.empty(), point.index != familiar);
  };
  std::shared_ptr<Open> best;
  for (const std::shared_ptr<Open>& point : window_) {
    if (point->stage == Open::kRunning && point->ledger->has_work() &&
        point->issued.size() < kLeadPerWorker * workers_ && (!best || rank(*point) < rank(*best))) {
      best = point;
    }
  }
  return best;
}

void Scheduler::prepare(Lock& lock) {
  Open& point =
      *window_.emplace_back(std::make_shared<Open>(progress_.points_done + window_.size()));
  const bool interrupted = interrupted_;
  {
    const Unlocked unlocked(lock);
    const Point& settings = study_.points[point.index].point;
    Ledger& ledger = point.ledger.emplace(settings, point.index, shard_, saved_pieces(point.index));
    if ((ledger.has_work() && !interrupted) || (shard_.whole() && !ledger.empty())) {
      try {
        const Cancellation cancellation(shard_.whole() && !ledger.empty() ? abandoned_
                                                                          : point.cancel);
        at_point(point.index, [&] { point.experiment = settings.prepare(); });
        ledger.fold(*point.experiment);
      } catch (const Cancelled&) {
        // The run is interrupted, so the point is concluded without an experiment.
      }
    }
  }
  point.stage = Open::kRunning;
}

void Scheduler::run_batch(Lock& lock, Open& point) {
  Piece batch = point.issue();
  {
    const Unlocked unlocked(lock);
    at_point(point.index, [&] { batch.run(*point.experiment, point.cancel); });
  }
  accept(point, std::move(batch));
}

void Scheduler::accept(Open& point, Piece batch) {
  if (point.cancel) return;
  point.running.erase(batch.trials.first);
  while (!point.issued.empty() && !point.running.contains(point.issued.front())) {
    point.issued.pop_front();
  }
  const double work =
      study_.points[point.index].point.trial_cost() * static_cast<double>(batch.trials.size());
  progress_.trials_run += batch.trials.size();
  progress_.done += work;
  progress_.left -= work;
  work_left_[point.index] -= work;
  point.ledger->add(std::move(batch), *point.experiment);
}

void Scheduler::conclude(Lock& lock, Open& point) {
  point.stage = Open::kConcluding;
  point.cancel = true;
  if (point.ledger->stopped()) {
    progress_.earlier += work_left_[point.index];
    progress_.left -= work_left_[point.index];
  }
  const bool unreported = shard_.whole() && !point.experiment && !point.ledger->empty();
  if (unreported) ++progress_.points_unreported;
  if (unreported || point.ledger->trials_left() > 0) ++progress_.points_interrupted;
  {
    const Unlocked unlocked(lock);
    if (journal_ != nullptr) {
      for (const Piece& piece : point.ledger->take_unsaved()) journal_->append(piece);
    }
    if (shard_.whole()) {
      at_point(point.index, [&] {
        point.result =
            result_of(study_.points[point.index].point, point.ledger->sum(), point.experiment);
      });
    }
    point.ledger.reset();
  }
  point.stage = Open::kConcluded;
}

void Scheduler::deliver(Lock& lock) {
  Open& point = *window_.front();
  point.stage = Open::kDelivering;
  if (shard_.whole()) {
    const Unlocked unlocked(lock);
    receiver_(point.result);
  }
  window_.pop_front();
  ++progress_.points_done;
}

std::optional<Piece> Scheduler::lend(std::size_t familiar) {
  const Lock lock(mutex_);
  const std::shared_ptr<Open> chosen = choose(familiar);
  if (!chosen) return std::nullopt;
  return chosen->issue();
}

void Scheduler::give_back(Piece batch) {
  const Lock lock(mutex_);
  if (batch.point < progress_.points_done) return;
  Open& point = *window_.at(batch.point - progress_.points_done);
  if (!point.cancel) progress_.trials_lent += batch.trials.size();
  accept(point, std::move(batch));
  changed_.notify_all();
}

void Scheduler::interrupt() {
  const Lock lock(mutex_);
  interrupted_ = true;
  for (const std::shared_ptr<Open>& point : window_) point->cancel = true;
  changed_.notify_all();
}

void Scheduler::fail(std::exception_ptr failure) {
  {
    const Lock lock(mutex_);
    if (!failure_) failure_ = std::move(failure);
  }
  interrupt();
  abandon_preparation();
  ended_.notify_all();
}

bool Scheduler::wait_for(std::chrono::microseconds longest) {
  Lock lock(mutex_);
  return ended_.wait_for(lock, longest, [&] { return over(); });
}

void Scheduler::rethrow_failure() const {
  const Lock lock(mutex_);
  if (failure_) std::rethrow_exception(failure_);
}

void Scheduler::save() {
  if (journal_ == nullptr) return;
  std::vector<Piece> changed;
  {
    const Lock lock(mutex_);
    for (const std::shared_ptr<Open>& point : window_) {
      if (point->stage != Open::kRunning) continue;
      for (Piece& piece : point->ledger->take_unsaved()) changed.push_back(std::move(piece));
    }
  }
  for (const Piece& piece : changed) journal_->append(piece);
  journal_->sync();
}

Progress Scheduler::progress() const {
  const Lock lock(mutex_);
  return progress_;
}

}  // namespace lrmsim
