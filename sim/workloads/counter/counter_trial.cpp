#include "sim/workloads/counter/counter_trial.hpp"

#include <algorithm>

namespace lrmsim {
namespace {

bool is_origin(const Position& position) { return position.step == 0 && sgn(position.anchor) == 0; }

}  // namespace

std::uint64_t next_span_end(const CounterPlan& plan, std::uint64_t end) {
  constexpr std::uint64_t kSpans = 32;
  const std::uint64_t all = plan.requests.increments;
  // A lifetime's length is not known ahead, so its spans grow.
  return std::min(all, end + (plan.lifetime ? end / 4 + 1 : (all + kSpans - 1) / kSpans));
}

CounterTrial::CounterTrial(const CounterPlan& plan, const Counter& counter, Stream stream,
                           const Flash::MakeBlock& make_block)
    : plan_(&plan),
      controller_(
          plan.controller, plan.unit, plan.starting(counter, stream),
          Flash(plan.device, plan.timing, plan.power_loss, plan.controller.two_blocks() ? 2 : 1,
                Controller::cells_needed(plan.controller, counter), stream, make_block)),
      judge_(plan.unit),
      requests_(plan.requests, stream.child("arrivals")),
      temperature_c_(plan.device.temperature_c),
      span_end_(next_span_end(plan, 0)),
      first_capacity_used_(controller_.counter().capacity_used()) {
  controller_.format();
  flash().restart();
  flash().arm_power();
  first_charges_ = charges();
  schedule_request();
  start_timers();
}

void CounterTrial::watch(Observer* observer) {
  observer_ = observer;
  flash().set_observer(observer);
}

void CounterTrial::tell(Event event, const Verdict& verdict) {
  log_.failed |= !verdict.right();
  if (event == Event::kRead || event == Event::kRecall || event == Event::kBoot) {
    const Block& block = flash().blocks()[flash().selected()];
    log_.most_hours = std::max(log_.most_hours, block.cells().hours);
    log_.most_reads = std::max(log_.most_reads, block.reads());
  }
  if (observer_ != nullptr) observer_->happened(*this, event, verdict);
}

std::vector<double> CounterTrial::charges() const {
  std::vector<double> all;
  for (const Block& block : controller_.flash().blocks()) {
    const std::size_t cells = controller_.counter().traits().cells;
    for (std::size_t cell = 0; cell < cells; ++cell) all.push_back(block.charge_v(cell));
  }
  for (std::size_t i = 0; i < first_charges_.size(); ++i) all[i] -= first_charges_[i];
  return all;
}

double CounterTrial::wear() const {
  double most = 0;
  for (const Block& block : controller_.flash().blocks()) most = std::max(most, block.cells().wear);
  return most;
}

void CounterTrial::schedule_request() {
  if (!requests_.advance()) return;
  queue_.schedule(requests_.current().time, Job::kRequest);
  ++pending_;
}

void CounterTrial::start_timers() {
  if (plan_->read_every) queue_.schedule(flash().now() + *plan_->read_every, Job::kReadTimer);
  if (const auto& period = plan_->controller.scrub_every) {
    queue_.schedule(std::max(flash().now(), last_rewrite_ + *period), Job::kScrubTimer);
  }
}

void CounterTrial::end_span() {
  log_.timeline.push_back({static_cast<double>(log_.increments), seconds(flash().now()),
                           log_.reads.all, log_.reads.wrong(), flash().costs().erases, wear()});
  span_end_ = next_span_end(*plan_, span_end_);
}

template <class Work>
bool CounterTrial::powered(const Work& work) {
  try {
    work();
    return true;
  } catch (const PowerCut&) {
    recover();
    return false;
  }
}

bool CounterTrial::step() {
  if (rewrite_due_) {
    end_increment(powered([&] { controller_.rewrite(); }));
    rewrite_due_ = false;
  } else if (pending_ == 0 || (plan_->lifetime && (log_.failed || log_.worn_out))) {
    end_span();
    return false;
  } else if (controller_.saw_thin_margin() && !just_scrubbed_) {
    scrub();
  } else if (powered([&] { flash().idle_until(queue_.next().time); })) {
    const auto event = queue_.pop();
    just_scrubbed_ = false;
    serve(event.what, event.time);
  }
  if (flash().costs().erases != erases_seen_) {
    erases_seen_ = flash().costs().erases;
    last_rewrite_ = flash().now();
    log_.increments_erased = first_capacity_used_ + log_.increments;
    log_.worn_out = plan_->lifetime && wear() >= plan_->endurance_cycles;
  }
  return true;
}

void CounterTrial::serve(Job job, Duration due) {
  switch (job) {
    case Job::kRequest:
      --pending_;
      return serve_request();
    case Job::kReadBack:
      --pending_;
      for (std::uint64_t i = 0; i < plan_->reads_per_increment; ++i) read();
      return;
    case Job::kReadTimer:
      queue_.schedule(due + *plan_->read_every, job);
      return read();
    case Job::kScrubTimer: {
      const Duration period = *plan_->controller.scrub_every;
      const bool old_enough = flash().now() >= last_rewrite_ + period;
      if (old_enough) scrub();
      return queue_.schedule((old_enough ? flash().now() : last_rewrite_) + period, job);
    }
  }
}

void CounterTrial::serve_request() {
  const Request& request = requests_.current();
  switch (request.kind) {
    case Request::Kind::kIncrement:
      return begin_increment();
    case Request::Kind::kRead:
      read();
      break;
    case Request::Kind::kBake:
      bake(request);
      break;
    case Request::Kind::kTemperature:
      temperature_c_ = request.temperature_c.value_or(temperature_c_);
      flash().set_temperature(temperature_c_);
      break;
  }
  schedule_request();
}

void CounterTrial::begin_increment() {
  if (log_.increments == span_end_) end_span();
  ++log_.increments;
  flash().set_updating(true);
  const bool done = powered([&] {
    if (plan_->controller.memoryless()) recall();
    if (plan_->power_loss.happens()) before_ = controller_.counter().position();
    incrementing_ = true;
    rewrite_due_ = !controller_.increment();
  });
  if (!rewrite_due_) end_increment(done);
}

void CounterTrial::end_increment(bool done) {
  incrementing_ = false;
  flash().set_updating(false);
  const Duration arrival = requests_.current().time;
  if (done) {
    judge_.note(controller_.counter().position());
    if (is_origin(controller_.counter().position())) log_.wraps += 1;
    const double latency = nanoseconds(flash().now() - arrival);
    log_.latency[CounterLog::kLatencyBins.bin(latency)] += 1;
    log_.latency_sum_ns += latency;
    log_.latency_max_ns = std::max(log_.latency_max_ns, latency);
    if (rewrite_due_) {
      log_.erasing_increments += 1;
      log_.erasing_latency_sum_ns += latency;
    }
    tell(Event::kIncrement);
  }
  if (plan_->reads_per_increment > 0) {
    // As of the increment's arrival, so that it goes ahead of any that has come since.
    queue_.schedule(arrival, Job::kReadBack);
    ++pending_;
  }
  schedule_request();
}

void CounterTrial::read() {
  powered([&] {
    const Counter& counter = controller_.counter();
    const Verdict verdict = judge_.judge(controller_.read(), counter.position(), counter);
    log_.reads.add(verdict);
    log_.misread_distances.add(verdict);
    tell(Event::kRead, verdict);
  });
}

void CounterTrial::recall() {
  before_ = controller_.counter().position();
  const Verdict verdict = judge_.judge(controller_.recall(), before_, controller_.counter());
  log_.recalls.add(verdict);
  tell(Event::kRecall, verdict);
  if (verdict.kind == Verdict::Kind::kLost) controller_.rewrite();
}

void CounterTrial::scrub() {
  log_.scrubs += 1;
  just_scrubbed_ = true;
  flash().set_updating(true);
  powered([&] {
    if (plan_->controller.memoryless()) recall();
    controller_.rewrite();
    tell(Event::kScrub);
  });
  flash().set_updating(false);
}

Verdict CounterTrial::boot(const Position& old, const std::optional<Position>& next, bool& is_new) {
  const Reading reading = controller_.boot();
  is_new = next && reading.other && judge_.same_count(*reading.other, *next);
  if (is_new) judge_.note(*next);
  const Verdict verdict = is_new ? Verdict() : judge_.judge(reading, old, controller_.counter());
  tell(Event::kBoot, verdict);
  if (!reading.is_codeword()) controller_.restore(next.value_or(old));
  flash().arm_power();
  return verdict;
}

void CounterTrial::recover() {
  const auto stage = static_cast<std::size_t>(controller_.stage());
  flash().set_updating(false);
  tell(Event::kPowerLoss);
  std::optional<Position> next;
  if (incrementing_) {
    const std::unique_ptr<Counter> walker = controller_.counter().clone();
    walker->jump(before_);
    skip_increment(*walker, plan_->unit);
    next = walker->position();
  } else {
    before_ = controller_.counter().position();
  }
  bool is_new = false;
  const Verdict verdict = boot(before_, next, is_new);
  if (next && is_origin(*next) && sgn(controller_.counter().position().anchor) == 0)
    log_.wraps += 1;
  log_.recoveries[stage][is_new ? CounterLog::kRecoveries.size() - 1
                                : static_cast<std::size_t>(verdict.kind)] += 1;
  log_.recovery_distances.add(verdict);
}

void CounterTrial::bake(const Request& request) {
  flash().disarm_power();
  flash().set_temperature(request.temperature_c.value_or(temperature_c_));
  flash().idle_until(flash().now() + request.duration);
  flash().set_temperature(temperature_c_);
  tell(Event::kBake);
  before_ = controller_.counter().position();
  bool is_new = false;
  log_.bakes.add(boot(before_, std::nullopt, is_new));
  queue_.clear();
  start_timers();
}

}  // namespace lrmsim
