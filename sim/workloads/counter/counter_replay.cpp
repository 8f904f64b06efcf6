#include "sim/workloads/counter/counter_replay.hpp"

#include <cmath>
#include <set>

#include "sim/workloads/counter/counter_trial.hpp"

namespace lrmsim {
namespace {

using Event = CounterTrial::Event;

class Tracer final : public CounterTrial::Observer {
 public:
  explicit Tracer(const Sink& events) : events_(events) {}

  bool needs_volts() const override { return true; }

  void ended(const Flash& flash, const Operation& operation) override {
    const Field time{"time_s", seconds(flash.now())};
    const Field duration{"duration_s", seconds(flash.now() - operation.start)};
    const Field block{"block", static_cast<double>(operation.block)};
    const Field cell{"cell", static_cast<double>(operation.first)};
    switch (operation.kind) {
      case Operation::Kind::kSense:
        return events_("sense", {time, duration, block, cell, {"volts", operation.volts}});
      case Operation::Kind::kErase:
        return events_("erase", {time, duration, block});
      case Operation::Kind::kProgram: {
        std::vector<float> volts(operation.volts.size());
        flash.blocks()[operation.block].voltages(operation.first, volts);
        return events_(
            "program",
            {time, duration, block, cell, {"pulses", operation.pulses}, {"volts", volts}});
      }
    }
  }

  void happened(const CounterTrial& trial, Event event, const Verdict& verdict) override {
    constexpr std::array<std::string_view, 7> kNames{"increment",  "read", "recall", "scrub",
                                                     "power_loss", "bake", "boot"};
    const bool judged = event == Event::kRead || event == Event::kRecall || event == Event::kBoot;
    tell(kNames[static_cast<std::size_t>(event)], trial, judged ? &verdict : nullptr);
  }

  void tell(std::string_view name, const CounterTrial& trial, const Verdict* verdict) const {
    const Position& position = trial.controller().counter().position();
    const std::string index = position.anchor.get_str();
    const Field time{"time_s", seconds(trial.controller().flash().now())};
    const Field increment{"increment", static_cast<double>(trial.log().increments)};
    const Field anchor{"anchor", index};
    const Field step{"step", static_cast<double>(position.step)};
    if (verdict == nullptr) return events_(name, {time, increment, anchor, step});
    events_(name, {time,
                   increment,
                   anchor,
                   step,
                   {"result", verdict->name()},
                   {"wrong_digits", static_cast<double>(verdict->wrong_digits)}});
  }

 private:
  const Sink& events_;
};

/// Runs the start of a trial twice: once to see which cells move, and once to draw those.
class Illustrator final : public CounterTrial::Observer {
 public:
  Illustrator(const CounterTrial& start, const Sink& rows) {
    const std::size_t cells = start.controller().counter().traits().cells;
    for (std::size_t cell = 0; cell < cells && cells <= kMostCells; ++cell) shown_.insert(cell);
    run(start);
    rows_ = &rows;
    run(start);
  }

  void ended(const Flash& flash, const Operation& operation) override {
    if (operation.kind == Operation::Kind::kErase) {
      mark("erase");
      sample_all();
    }
    if (operation.kind != Operation::Kind::kProgram) return;
    const Controller& controller = trial_->controller();
    if (controller.stage() != Controller::Stage::kPush) return;
    if (rows_ == nullptr && shown_.size() < kMostCells) shown_.insert(operation.first);
    if (shown_.contains(operation.first)) sample("push", flash, operation.first);
  }

  void happened(const CounterTrial& /*trial*/, Event event, const Verdict& verdict) override {
    if (event == Event::kScrub) sample_all();
    if (!verdict.right()) mark("misread");
  }

 private:
  static constexpr std::size_t kMostCells = 64;

  void run(CounterTrial trial) {
    constexpr std::size_t kMostRows = 1500;
    constexpr std::uint64_t kMostSteps = 2000;
    constexpr double kMostErases = 2;
    trial_ = &trial;
    row_count_ = 0;
    trial.watch(this);
    sample_all();
    for (std::uint64_t steps = 0; steps < kMostSteps && row_count_ < kMostRows; ++steps) {
      const bool erases = trial.about_to_erase();
      if (erases && trial.controller().flash().costs().erases >= kMostErases) break;
      if (erases) sample_all();
      if (!trial.step()) break;
      if (erases) sample_all();
    }
    sample_all();
  }

  void row(std::string_view event, double cell, double volts) {
    ++row_count_;
    if (rows_ == nullptr) return;
    (*rows_)("trace", {{"time_s", seconds(trial_->controller().flash().now())},
                       {"increment", static_cast<double>(trial_->log().increments)},
                       {"event", event},
                       {"cell", cell},
                       {"voltage_v", volts}});
  }

  void mark(std::string_view event) { row(event, std::nan(""), std::nan("")); }

  void sample(std::string_view event, const Flash& flash, std::size_t cell) {
    float volts = 0;
    flash.blocks()[flash.selected()].voltages(cell, {&volts, 1});
    row(event, static_cast<double>(cell), volts);
  }

  void sample_all() {
    for (const std::size_t cell : shown_) sample("cell", trial_->controller().flash(), cell);
  }

  const CounterTrial* trial_ = nullptr;
  const Sink* rows_ = nullptr;
  std::set<std::size_t> shown_;
  std::size_t row_count_ = 0;
};

}  // namespace

void trace_counter(const CounterPlan& plan, const Counter& counter, Stream stream,
                   const Sink& events) {
  Tracer tracer(events);
  std::optional<CounterTrial> trial;
  try {
    trial.emplace(plan, counter, stream);
    tracer.tell("start", *trial, nullptr);
    for (trial->watch(&tracer); trial->step();) {
    }
  } catch (const DoesNotFit& misfit) {
    events("does_not_fit", {{"time_s", trial ? seconds(trial->controller().flash().now()) : 0},
                            {"voltage_v", misfit.asked_v}});
  }
}

void illustrate_counter(const CounterPlan& plan, const Counter& counter, Stream stream,
                        const Sink& rows) {
  const Illustrator illustrator(CounterTrial(plan, counter, stream), rows);
}

}  // namespace lrmsim
