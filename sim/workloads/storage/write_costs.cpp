#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "sim/workloads/metrics.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {
namespace {

/// What it takes to write and to read the words.
class Costs final : public Watcher {
 public:
  explicit Costs(const StoragePlan& plan) : plan_(plan) {}

  Hooks watch(const Trial& trial) const override {
    const auto sums = std::make_shared<Sums>();
    return {.written = [=, this, &trial](const StorageTrial& strip,
                                         const Written& cost) { add(trial, strip, cost, *sums); },
            .ended = [=, this, &trial] { end(*sums, trial.totals.moments); }};
  }

  void report(const Totals& totals, Findings& findings) const override {
    const WordFormat::Shape& shape = plan_.format->shape();
    const auto cells = static_cast<double>(shape.cells);
    const Named<Moments>& m = totals.moments;
    findings.metrics.insert(
        findings.metrics.end(),
        {exact_metric("bits_per_cell", shape.information_bits / cells * plan_.ecc.rate()),
         mean_metric("voltage_window_v", m.at("window")),
         mean_metric("pulses_per_cell", m.at("pulses")),
         mean_metric("charge_per_cell_v", m.at("charge")),
         exact_metric("comparisons_per_read", shape.comparisons),
         exact_metric("comparisons_per_cell", shape.comparisons / cells),
         word_rate(plan_, "overprogram_rate", m.at("overprogrammed"), m.at("overprogrammed").y),
         word_rate(plan_, "ceiling_rate", m.at("at_ceiling"), m.at("at_ceiling").y),
         exact_metric("wear_cycles", plan_.device.pe_cycles),
         exact_metric("sensings_per_read", static_cast<double>(shape.sensings)),
         exact_metric("read_time_s",
                      static_cast<double>(shape.sensings) * seconds(plan_.timing.sense)),
         exact_metric("comparators_per_cell", shape.compares_pairs ? shape.comparisons / cells : 1),
         mean_metric("pulse_rounds_per_write", m.at("pulse rounds")),
         mean_metric("sensings_per_write", m.at("write sensings")),
         mean_metric("write_time_s", m.at("write time"))});
    if (shape.calibration_bin_v == 0) return;
    for (std::size_t level = 0; const float volts : plan_.format->read_thresholds())
      findings.metrics.push_back(exact_metric(fmt::format("read_threshold_{}_v", ++level), volts));
  }

  void tables(const Totals& totals, const Sink& rows) const override {
    give_wear_table(totals.histograms.at("wear"), totals.moments.at("sampled").x, rows);
  }

 private:
  struct Sums {
    Written written;
    double cells = 0;
    double overprogrammed = 0;
    float top = Block::kInhibit;
    std::vector<std::vector<float>> pass_rounds;  ///< By word line, over all the strips.
  };

  void add(const Trial& trial, const StorageTrial& strip, const Written& cost, Sums& sums) const {
    constexpr std::size_t kWearCellsShown = 256;
    sums.written += cost;
    add_rounds(strip.pass_rounds(), sums.pass_rounds);
    const auto count_over = [&](const StorageTrial::Line& line) {
      sums.overprogrammed +=
          static_cast<double>(plan_.format->overprogrammed(line.states, line.volts));
    };
    const bool has_offsets = plan_.device.offset_sigma_v > 0;
    if (has_offsets) strip.inspect_apparent(count_over);
    strip.inspect([&](const StorageTrial::Line& line) {
      if (!has_offsets) count_over(line);
      sums.top = std::max(sums.top, highest(line.volts));
    });
    if (trial.sampled && sums.cells == 0) {
      const std::span charge(strip.block().cells().charge.data(),
                             std::min(plan_.cells(), kWearCellsShown));
      trial.totals.histograms["wear"] += {0, {charge.begin(), charge.end()}};
      trial.totals.moments["sampled"].add(1, 1);
    }
    sums.cells += static_cast<double>(strip.states().size());
  }

  /// A pass lasts as long as it does in its slowest strip.
  static void add_rounds(const std::vector<std::vector<float>>& strip,
                         std::vector<std::vector<float>>& lines) {
    lines.resize(std::max(lines.size(), strip.size()));
    for (std::size_t line = 0; line < strip.size(); ++line) {
      lines[line].resize(std::max(lines[line].size(), strip[line].size()));
      for (std::size_t pass = 0; pass < strip[line].size(); ++pass)
        lines[line][pass] = std::max(lines[line][pass], strip[line][pass]);
    }
  }

  void end(const Sums& sums, Named<Moments>& m) const {
    double rounds = 0;
    double between_passes = 0;
    for (const std::vector<float>& passes : sums.pass_rounds) {
      rounds += std::accumulate(passes.begin(), passes.end(), 0.0);
      between_passes += std::max(static_cast<double>(passes.size()) - 1, 0.0);
    }
    const auto lines = static_cast<double>(sums.pass_rounds.size());
    m["pulse rounds"].add(rounds, lines);
    m["write sensings"].add(rounds + between_passes, lines);
    m["write time"].add(
        rounds * seconds(plan_.timing.pulse) + between_passes * seconds(plan_.timing.sense), lines);
    const auto cells = static_cast<double>(plan_.cells());
    const double own = cells / sums.cells;  // Without the strips' spare words.
    m["pulses"].add(own * sums.written.pulses, cells);
    m["charge"].add(own * sums.written.gain_v, cells);
    m["window"].add(sums.top - plan_.device.erase_mean_v, 1);
    m["overprogrammed"].add(sums.overprogrammed, static_cast<double>(plan_.scored_words()));
    m["at_ceiling"].add(own * sums.written.words_at_ceiling, static_cast<double>(plan_.words));
  }

  const StoragePlan& plan_;
};

}  // namespace

std::unique_ptr<Watcher> watch_costs(const StoragePlan& plan) {
  return std::make_unique<Costs>(plan);
}

}  // namespace lrmsim
