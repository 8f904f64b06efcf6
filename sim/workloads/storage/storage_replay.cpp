#include "sim/workloads/storage/storage_replay.hpp"

#include <algorithm>

#include "sim/workloads/storage/storage_trial.hpp"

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

}  // namespace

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

}  // namespace lrmsim
