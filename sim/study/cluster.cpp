#include "sim/study/cluster.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <list>

#include "sim/io/wire.hpp"
#include "sim/study/machine.hpp"
#include "sim/study/version.hpp"
#include "sim/workloads/cancellation.hpp"

namespace lrmsim {
namespace {

enum Tag : int {
  kStart,    // To a helper: which study and program.
  kReady,    // To the leader: how many threads.
  kBatch,    // Either way: a Piece, to run or done.
  kFailure,  // To the leader: why the helper gave up.
  kDismiss,  // To a helper, and back as its last message.
};

std::string identity(const Study& study) {
  return fmt::format("{} {}", study.fingerprint, program_version());
}

void throw_if_failure(const MpiLink::Message& message) {
  if (message.tag != kFailure) return;
  throw std::runtime_error(fmt::format("rank {}: {}", message.from, message.bytes));
}

/// The experiments that a helper used last. Each is prepared by the first thread that needs it.
class RecentExperiments {
 public:
  using Prepared = std::shared_future<std::unique_ptr<Experiment>>;

  RecentExperiments(const Study& study, std::size_t most) : study_(study), most_(most) {}

  Prepared of(std::size_t point) {
    const auto found = std::find_if(recent_.begin(), recent_.end(),
                                    [&](const auto& entry) { return entry.first == point; });
    if (found != recent_.end()) {
      recent_.splice(recent_.begin(), recent_, found);
    } else {
      const Point* const settings = &study_.points.at(point).point;
      recent_.emplace_front(point, std::async(std::launch::deferred, &Point::prepare, settings));
      if (recent_.size() > most_) recent_.pop_back();
    }
    return recent_.front().second;
  }

 private:
  const Study& study_;
  std::size_t most_;
  std::list<std::pair<std::size_t, Prepared>> recent_;
};

/// Batches on a thread each. Those that are left at the end are cancelled.
struct RunningBatches {
  std::atomic<bool> cancel = false;
  std::list<std::future<std::string>> results;

  ~RunningBatches() { cancel = true; }

  void start(Piece batch, RecentExperiments::Prepared prepared) {
    auto task = [this, batch = std::move(batch), prepared = std::move(prepared)]() mutable {
      const Cancellation cancellation(cancel);
      batch.run(*prepared.get(), cancel);
      return batch.encode();
    };
    results.push_back(std::async(std::launch::async, std::move(task)));
  }
};

}  // namespace

Cluster::~Cluster() {
  if (!leads()) return;
  for (int rank = 1; rank < link_.size(); ++rank) link_.send(rank, kDismiss);
  for (int left = link_.size() - 1; left > 0;) {
    if (link_.receive().tag == kDismiss) --left;
  }
}

std::size_t Cluster::enlist(const Study& study) {
  helpers_.resize(ranks());
  for (int rank = 1; rank < link_.size(); ++rank) link_.send(rank, kStart, identity(study));
  std::size_t all_threads = 0;
  for (int answers = 1; answers < link_.size(); ++answers) {
    const MpiLink::Message message = link_.receive();
    throw_if_failure(message);
    const std::size_t threads = WireReader(message.bytes).whole();
    helpers_[static_cast<std::size_t>(message.from)].idle_threads = threads;
    all_threads += threads;
  }
  return all_threads;
}

std::chrono::microseconds Cluster::exchange(Scheduler& scheduler) {
  while (const std::optional<MpiLink::Message> message = link_.poll()) {
    throw_if_failure(*message);
    scheduler.give_back(Piece::decode(message->bytes));
    ++helpers_[static_cast<std::size_t>(message->from)].idle_threads;
  }
  for (int rank = 1; rank < link_.size(); ++rank) {
    Helper& helper = helpers_[static_cast<std::size_t>(rank)];
    for (; helper.idle_threads > 0; --helper.idle_threads) {
      const std::optional<Piece> batch = scheduler.lend(helper.last_point);
      if (!batch) return link_.pause();
      helper.last_point = batch->point;
      link_.send(rank, kBatch, batch->encode());
    }
  }
  return link_.pause();
}

void Cluster::help(const std::function<Study()>& load, std::optional<std::size_t> threads) {
  if (const MpiLink::Message start = link_.receive(); start.tag == kStart) {
    try {
      const Study study = load();
      if (identity(study) != start.bytes) {
        throw std::runtime_error(
            "its configuration or its lrmsim is not that of rank 0; give every host the same");
      }
      run_batches(study, affordable_threads(study, threads));
    } catch (const std::exception& error) {
      link_.send(0, kFailure, error.what());
      while (link_.receive().tag != kDismiss) continue;
    }
  }
  link_.send(0, kDismiss);
}

void Cluster::run_batches(const Study& study, std::size_t threads) {
  link_.send(0, kReady, WireWriter().whole(threads).bytes());
  RecentExperiments experiments(study, 2 * threads + 2);
  RunningBatches running;
  for (;;) {
    const std::optional<MpiLink::Message> message =
        running.results.empty() ? link_.receive() : link_.poll();
    if (message && message->tag == kDismiss) return;
    if (message) {
      const Piece batch = Piece::decode(message->bytes);
      running.start(batch, experiments.of(batch.point));
      continue;
    }
    running.results.front().wait_for(link_.pause());
    running.results.remove_if([&](std::future<std::string>& result) {
      if (result.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return false;
      link_.send(0, kBatch, result.get());
      return true;
    });
  }
}

}  // namespace lrmsim
