#include "sim/workloads/storage/storage_experiment.hpp"

#include <algorithm>

#include "sim/workloads/headroom.hpp"
#include "sim/workloads/metrics.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim {
namespace {

/// All the scored cells of a trial.
struct Recording {
  std::vector<float> states;
  std::vector<float> written;
  std::vector<float> read;
  std::vector<float> compared{};
};

Recording record(const StoragePlan& plan, Stream stream) {
  const std::vector<float> blank(plan.scored_cells());
  Recording all{blank, blank, blank};
  for_strips(plan, stream, [&](StorageTrial& trial) {
    trial.write();
    trial.inspect([&](const StorageTrial::Line& line) {
      std::ranges::copy(line.states, &all.states[line.first_cell]);
      std::ranges::copy(line.volts, &all.written[line.first_cell]);
    });
    trial.age();
    trial.read([&](const StorageTrial::Line& line) {
      std::ranges::copy(line.volts, &all.read[line.first_cell]);
    });
  });
  all.compared = all.read;
  plan.format->coarsen(all.compared);
  return all;
}

void give_voltages(const StoragePlan& plan, Stream stream, const Sink& rows) {
  const Recording all = record(plan, stream);
  for (std::size_t cell = 0; cell < all.read.size(); ++cell) {
    rows("voltages", {{"trial", static_cast<double>(stream.trial)},
                      {"cell", static_cast<double>(cell)},
                      {"state", double{all.states[cell]}},
                      {"voltage_v", double{all.read[cell]}},
                      {"compared_v", double{all.compared[cell]}}});
  }
}

void replay(const StoragePlan& plan, Stream stream, const Sink& events) {
  const Recording all = record(plan, stream);
  const std::size_t lines = (all.read.size() + plan.per_line() - 1) / plan.per_line();
  const auto of_line = [&](std::span<const float> cells, std::size_t line) {
    cells = cells.subspan(line * plan.per_line());
    return cells.first(std::min(cells.size(), plan.per_line()));
  };
  events("erase", {{"time_s", 0.0}});
  for (std::size_t line = 0; line < lines; ++line) {
    events("program", {{"time_s", 0.0},
                       {"word_line", static_cast<double>(line)},
                       {"states", of_line(all.states, line)},
                       {"volts", of_line(all.written, line)}});
  }
  double time = 0;
  for (const Phase& phase : plan.phases) {
    events("age", {{"time_s", time},
                   {"duration_s", seconds(phase.duration)},
                   {"temperature_c", phase.temperature_c.value_or(plan.device.temperature_c)},
                   {"reads", static_cast<double>(phase.reads)}});
    time += seconds(phase.duration);
  }
  for (std::size_t line = 0; line < lines; ++line) {
    const auto word_line = static_cast<double>(line);
    events("read", {{"time_s", time},
                    {"word_line", word_line},
                    {"volts", of_line(all.read, line)},
                    {"compared", of_line(all.compared, line)}});
    std::vector<WordError> errors;
    plan.format->score(of_line(all.states, line), of_line(all.read, line), errors);
    for (const WordError& error : errors) {
      events("misread", {{"time_s", time},
                         {"word_line", word_line},
                         {"word", static_cast<double>(error.word)},
                         {"bits", static_cast<double>(error.bits)}});
    }
  }
}

}  // namespace

StorageExperiment::StorageExperiment(StoragePlan plan, std::uint64_t seed,
                                     std::initializer_list<MakeWatcher> watchers)
    : plan_(std::move(plan)), seed_(seed) {
  for (const MakeWatcher make : watchers) {
    if (std::unique_ptr<Watcher> watcher = make(plan_)) watchers_.push_back(std::move(watcher));
  }
}

bool StorageExperiment::is_sampled(std::uint64_t trial) const {
  constexpr std::uint64_t kLeastTrials = 2;
  constexpr std::uint64_t kMostTrials = 4096;
  return trial < std::clamp(kSampledCells / plan_.cells(), kLeastTrials, kMostTrials);
}

void StorageExperiment::run(std::uint64_t index, Totals& totals,
                            const std::atomic<bool>& /*cancel*/) const {
  if (plan_.needed_v) return;
  const Watcher::Trial trial{{seed_, index}, is_sampled(index), totals};
  std::vector<Watcher::Hooks> hooks;
  hooks.reserve(watchers_.size());
  for (const auto& watcher : watchers_) hooks.push_back(watcher->watch(trial));
  const auto tell = [&](auto hook, const auto&... what) {
    for (const Watcher::Hooks& each : hooks) {
      if (each.*hook) (each.*hook)(what...);
    }
  };
  for_strips(plan_, trial.stream, [&](StorageTrial& strip) {
    tell(&Watcher::Hooks::written, strip, strip.write());
    strip.age();
    strip.read([&](const StorageTrial::Line& line) { tell(&Watcher::Hooks::read, line); });
  });
  tell(&Watcher::Hooks::ended);
}

Metric StorageExperiment::main_rate(const Totals& totals) const {
  const Moments& bits = totals.moments.at("bits");
  return word_rate(plan_, "raw_bit_error_rate", bits, bits.y / plan_.format->shape().label_bits);
}

Findings StorageExperiment::findings(const Totals& totals) const {
  Findings found;
  for (const auto& watcher : watchers_) watcher->report(totals, found);
  sort_as_declared(found.metrics);
  if (!plan_.needed_v) return found;
  const std::string change = finer_pulses(
      plan_.device, [&](const DeviceSettings& device) { return !plan_.voltage_missing(device); });
  return does_not_fit(found.metrics, *plan_.needed_v, plan_.device.max_v,
                      change.empty() ? std::string(kNothingFits) : "; it fits with " + change);
}

void StorageExperiment::tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const {
  if (plan_.needed_v) return;
  for (const auto& watcher : watchers_) watcher->tables(totals, rows);
  for (std::uint64_t index = 0; index < std::min(trials, plan_.raw_trials); ++index)
    give_voltages(plan_, {seed_, index}, rows);
}

void StorageExperiment::trace(std::uint64_t index, const Sink& events) const {
  if (plan_.needed_v)
    return events("does_not_fit", {{"time_s", 0.0}, {"voltage_v", *plan_.needed_v}});
  replay(plan_, {seed_, index}, events);
}

}  // namespace lrmsim
