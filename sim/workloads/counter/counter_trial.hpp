#pragma once

#include "sim/engine/event_queue.hpp"
#include "sim/workloads/counter/counter_log.hpp"
#include "sim/workloads/counter/counter_plan.hpp"

namespace lrmsim {

/// The number of increments at which the span of the timeline after `end` ends.
std::uint64_t next_span_end(const CounterPlan& plan, std::uint64_t end);

/// One counter from its first write on. Requests wait in a queue while the controller is busy.
/// A copy goes on by itself. The constructor and `step` throw DoesNotFit.
///
/// A wrong count that the controller takes up is logged once, and is the truth from then on. A
/// lost count is logged, and put back from outside.
class CounterTrial {
 public:
  enum class Event { kIncrement, kRead, kRecall, kScrub, kPowerLoss, kBake, kBoot };

  class Observer : public Flash::Observer {
   public:
    /// For a boot after a power loss, the verdict is right for the old count and for the new.
    virtual void happened(const CounterTrial& trial, Event event, const Verdict& verdict) = 0;

   protected:
    ~Observer() = default;
  };

  /// `plan` must outlive the trial. `counter` is from its make_counter.
  CounterTrial(const CounterPlan& plan, const Counter& counter, Stream stream,
               const Flash::MakeBlock& make_block = Flash::plain_block);

  void watch(Observer* observer);
  std::span<Block> edit_blocks() { return flash().edit_blocks(); }

  /// Serves the next job, or returns false if the trial is over.
  bool step();

  /// Whether the next step erases, because the cells are full.
  bool about_to_erase() const { return rewrite_due_; }

  const Controller& controller() const { return controller_; }
  const CounterLog& log() const { return log_; }
  /// Each counter cell's injected volts since the first write.
  std::vector<double> charges() const;
  /// Of the most worn block.
  double wear() const;

 private:
  enum class Job { kRequest, kReadBack, kReadTimer, kScrubTimer };

  /// Returns false if the power failed during `work`, after the boot that follows.
  template <class Work>
  bool powered(const Work& work);
  void recover();
  Verdict boot(const Position& old, const std::optional<Position>& next, bool& is_new);

  void serve(Job job, Duration due);
  void serve_request();
  void begin_increment();
  void end_increment(bool done);
  void read();
  void recall();
  void scrub();
  void bake(const Request& request);
  void schedule_request();
  void start_timers();
  void end_span();
  void tell(Event event, const Verdict& verdict = {});
  Flash& flash() { return controller_.flash(); }

  const CounterPlan* plan_;
  Controller controller_;
  Judge judge_;
  Requests requests_;
  EventQueue<Job> queue_;
  std::size_t pending_ = 0;  ///< Requests in the queue that are no timers.
  bool rewrite_due_ = false;
  bool incrementing_ = false;
  bool just_scrubbed_ = false;  ///< A scrub that keeps losing power must not starve the jobs.
  Position before_;  ///< The position before the increment under way, if the power can fail.
  Duration last_rewrite_{};
  double erases_seen_ = 0;
  double temperature_c_;
  std::uint64_t span_end_;
  std::uint64_t first_capacity_used_;
  std::vector<double> first_charges_;
  CounterLog log_;
  Observer* observer_ = nullptr;
};

}  // namespace lrmsim
