#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "sim/config/study.hpp"
#include "sim/study/journal.hpp"

namespace lrmsim {

/// A point that will get no more trials in this run.
struct PointResult {
  std::size_t index = 0;
  std::uint64_t trials = 0;
  /// `trials`, `errors`, `relative_width`, `does_not_fit`, `interrupted`, or a status of `solve`.
  std::string stop_reason;
  /// After an interruption, the status is `partial` in place of `ok`, or `not_run`.
  Findings findings;
  Totals totals;
  std::shared_ptr<const Experiment> experiment;  ///< Null if no trial ran.
};

/// Work in the nanoseconds of Point::trial_cost().
struct Progress {
  double earlier = 0;  ///< Found in the journal, or spared by a stop.
  double done = 0;
  double left = 0;
  std::uint64_t trials_run = 0;
  std::uint64_t trials_lent = 0;  ///< Those of them that ran elsewhere.
  std::size_t points_done = 0;
  std::size_t points_interrupted = 0;
  std::size_t points_unreported = 0;  ///< Those of them whose saved trials got no figures.
};

/// Shares a study's work among the threads that call work(). All methods are thread-safe.
///
/// A point is prepared, run batch by batch, concluded and delivered, each by whichever thread is
/// free. Only a window of points is open at a time, so memory grows with neither points nor trials.
class Scheduler {
 public:
  /// Gets the points in order, one at a time. A shard that is not whole has no results to give.
  using Receiver = std::function<void(const PointResult&)>;

  /// `journal` may be null. `workers` counts the threads of all ranks.
  Scheduler(const Study& study, Shard shard, Journal* journal, std::size_t workers,
            Receiver receiver);

  /// Returns when the run is over.
  void work();

  /// Gives a batch to run elsewhere, of the point `familiar` if that is as good as any.
  std::optional<Piece> lend(std::size_t familiar);
  void give_back(Piece batch);

  /// Runs no more trials; the points are delivered with what they have.
  void interrupt();
  /// After that, ends even the preparation that saved trials need for their figures.
  void abandon_preparation() { abandoned_ = true; }
  /// Ends the run as soon as can be.
  void fail(std::exception_ptr failure);

  /// Returns whether the run is over.
  bool wait_for(std::chrono::microseconds longest);
  void rethrow_failure() const;

  /// Puts the finished batches on disk. One thread at a time may call it.
  void save();

  Progress progress() const;

 private:
  struct Open;
  using Lock = std::unique_lock<std::mutex>;

  bool over() const { return failure_ || progress_.points_done == study_.points.size(); }
  bool step(Lock& lock, std::size_t& familiar);
  std::shared_ptr<Open> choose(std::size_t familiar) const;
  void accept(Open& point, Piece batch);

  // These release the lock while they work.
  void prepare(Lock& lock);
  void run_batch(Lock& lock, Open& point);
  void conclude(Lock& lock, Open& point);
  void deliver(Lock& lock);

  std::vector<Piece> saved_pieces(std::size_t index) const;

  const Study& study_;
  const Shard shard_;
  Journal* const journal_;
  const std::size_t workers_;
  const Receiver receiver_;

  mutable std::mutex mutex_;
  std::condition_variable changed_;
  std::condition_variable ended_;
  std::deque<std::shared_ptr<Open>> window_;  ///< From the first point that is not delivered.
  std::vector<double> work_left_;             ///< By point.
  Progress progress_;
  bool interrupted_ = false;
  std::atomic<bool> abandoned_ = false;
  std::exception_ptr failure_;
};

}  // namespace lrmsim
