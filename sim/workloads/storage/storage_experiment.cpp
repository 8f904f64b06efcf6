#include "sim/workloads/storage/storage_experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/workloads/metrics.hpp"
#include "sim/workloads/rare/storage_pilot.hpp"
#include "sim/workloads/rare/weighted_rates.hpp"
#include "sim/workloads/storage/calibration.hpp"
#include "sim/workloads/storage/frame_rates.hpp"
#include "sim/workloads/storage/state_statistics.hpp"
#include "sim/workloads/storage/storage_advice.hpp"
#include "sim/workloads/storage/storage_replay.hpp"

namespace lrmsim {
namespace {

constexpr std::size_t kMostStatesShown = 64;
constexpr std::uint64_t kSampledCells = std::uint64_t{1} << 20;
constexpr std::size_t kWearCellsShown = 256;
/// The wrong bits of the words that have a neighbour on the next word line.
constexpr std::string_view kInnerBits = "inner bits";

std::string state_key(std::size_t state) { return fmt::format("state {}", state); }

/// 1, 2 or 5 times a power of ten, giving the window 200 to 500 bins.
double round_bin(double window_v) {
  for (double power = 1e9;; power /= 10) {
    for (const double digit : {1, 2, 5}) {
      if (window_v * power / digit <= 500) return digit / power;
    }
  }
}

}  // namespace

StorageExperiment::StorageExperiment(StoragePlan plan, Estimator estimator, std::uint64_t seed)
    : plan_(std::move(plan)),
      rates_(error_rates(plan_.format->shape())),
      estimator_(estimator),
      seed_(seed),
      bin_v_(round_bin(std::min(plan_.format->shape().highest_v, plan_.device.max_v) -
                       plan_.device.erase_mean_v)),
      needed_v_(voltage_missing(plan_)) {
  if (!needed_v_ && plan_.format->shape().calibration_bin_v > 0) {
    plan_.format = calibrate(plan_);
    if (estimator == Estimator::kRare) plan_.format = calibrate_in_the_tails(plan_);
  }
  if (plan_.ecc.used && estimator == Estimator::kPlain) frames_.emplace(plan_);
  if (frames_ && !needed_v_) frames_->refine_draws();
  if (!plan_.soft_offsets_v.empty()) soft_.emplace(plan_);
  if (needed_v_ || estimator != Estimator::kRare) return;
  proposal_ = learn_proposal(plan_, seed);
  edge_hits_ = audit_edges(plan_, *proposal_, seed);
}

bool StorageExperiment::is_sampled(std::uint64_t trial) const {
  constexpr std::uint64_t kLeastTrials = 2;
  constexpr std::uint64_t kMostTrials = 4096;
  return trial < std::clamp(kSampledCells / plan_.cells(), kLeastTrials, kMostTrials);
}

void StorageExperiment::add_to_histograms(const StorageTrial::Line& line, Totals& totals) const {
  constexpr double kFurthestBins = 2000;
  const double lowest = std::floor(plan_.device.erase_mean_v / bin_v_) - kFurthestBins;
  const double per_volt = 1 / bin_v_;
  std::array<Histogram*, kMostStatesShown> histograms{};
  for (std::size_t i = 0; i < line.volts.size(); ++i) {
    const std::size_t state =
        std::min(static_cast<std::size_t>(line.states[i]), kMostStatesShown - 1);
    if (histograms[state] == nullptr) histograms[state] = &totals.histograms[state_key(state)];
    const double above = std::clamp(line.volts[i] * per_volt - lowest, 0.0, 2 * kFurthestBins);
    (*histograms[state])[static_cast<std::int64_t>(above) + static_cast<std::int64_t>(lowest)] += 1;
  }
}

/// What one trial has shown so far, over its strips.
class StorageExperiment::Gathering {
 public:
  Gathering(const StorageExperiment& experiment, std::uint64_t index, Totals& totals)
      : of_(experiment),
        plan_(experiment.plan_),
        index_(index),
        totals_(totals),
        count_(plan_, experiment.rates_),
        by_line_(plan_.lines()) {
    if (of_.is_sampled(index) && plan_.format->shape().has_levels) voltages_.emplace(plan_);
  }

  void add(StorageTrial& strip) {
    const Written written = strip.write();
    written_ = {written_.pulses + written.pulses, written_.gain_v + written.gain_v, 0,
                written_.words_at_ceiling + written.words_at_ceiling};
    strip.inspect([&](const StorageTrial::Line& line) {
      overprogrammed_ += static_cast<double>(plan_.format->overprogrammed(line.states, line.volts));
      top_ = std::max(top_, highest(line.volts));
    });
    strip.age();
    strip.read([&](const StorageTrial::Line& line) { add_read(line); });
    if (of_.is_sampled(index_) && cells_written_ == 0) {
      const std::span charge(strip.block().cells().charge.data(),
                             std::min(plan_.cells(), kWearCellsShown));
      totals_.histograms["wear"] += {0, {charge.begin(), charge.end()}};
      totals_.moments["sampled"].add(1, 1);
    }
    cells_written_ += static_cast<double>(strip.states().size());
  }

  void finish() {
    Named<Moments>& m = totals_.moments;
    const auto cells = static_cast<double>(plan_.cells());
    const double own = cells / cells_written_;  // Without the strips' spare words.
    m["pulses"].add(own * written_.pulses, cells);
    m["charge"].add(own * written_.gain_v, cells);
    m["window"].add(top_ - plan_.device.erase_mean_v, 1);
    m["overprogrammed"].add(overprogrammed_, static_cast<double>(plan_.scored_words()));
    m["at_ceiling"].add(own * written_.words_at_ceiling, static_cast<double>(plan_.words));
    if (voltages_) voltages_->add_to(totals_);
    if (of_.proposal_) return;
    for (std::size_t first = 0; first < plan_.scored_words(); first += plan_.words_per_line) {
      count_.add_line(std::min(plan_.words_per_line, plan_.scored_words() - first));
    }
    count_.add_to(totals_);
    m[kInnerBits].add(inner_bits_,
                      static_cast<double>(plan_.inner_words()) * plan_.format->shape().label_bits);
    if (has_line_spread(plan_)) {
      add_line_errors(std::span(by_line_).first(plan_.scored_words() / plan_.words_per_line),
                      totals_);
    }
  }

 private:
  void add_read(const StorageTrial::Line& line) {
    const std::size_t word_cells = plan_.format->shape().cells;
    errors_.clear();
    plan_.format->score(line.states, line.volts, errors_);
    by_line_[line.index] += static_cast<double>(errors_.size());
    const std::size_t first_word = line.first_cell / word_cells;
    for (const WordError& error : errors_) {
      count_.add_error(line.first_column + error.word, error);
      if (first_word + error.word < plan_.inner_words())
        inner_bits_ += static_cast<double>(error.bits);
    }
    if (of_.is_sampled(index_) && line.first_column * word_cells * plan_.lines() < kSampledCells) {
      of_.add_to_histograms(line, totals_);
      if (voltages_) voltages_->add(line);
    }
    if (of_.frames_ && of_.frames_->draws().size() == 1) of_.frames_->add(line, 0, totals_);
    // An odd stride gives each group every place in the block.
    if (of_.soft_) of_.soft_->add(line, index_ * (plan_.lines() | 1) + line.index, totals_);
  }

  const StorageExperiment& of_;
  const StoragePlan& plan_;
  std::uint64_t index_;
  Totals& totals_;
  Written written_;
  double cells_written_ = 0;
  double overprogrammed_ = 0;
  float top_ = Block::kInhibit;
  ErrorCount count_;
  std::optional<StateVoltages> voltages_;
  std::vector<WordError> errors_;
  std::vector<double> by_line_;
  double inner_bits_ = 0;
};

void StorageExperiment::run(std::uint64_t index, Totals& totals,
                            const std::atomic<bool>& /*cancel*/) const {
  if (needed_v_) return;
  const Stream stream{seed_, index};
  if (proposal_) run_biased(plan_, rates_, *proposal_, stream.child("steered"), totals);
  if (proposal_ && !is_sampled(index)) return;
  Gathering gathering(*this, index, totals);
  for_strips(plan_, stream, [&](StorageTrial& strip) { gathering.add(strip); });
  gathering.finish();
  if (frames_ && frames_->draws().size() > 1) frames_->add_block(stream.child("frames"), totals);
}

Metric StorageExperiment::word_rate(std::string name, const Moments& moments, double words) const {
  const double tied =
      plan_.device.reach.lines_are_alike() ? 1 : static_cast<double>(plan_.words_per_line);
  return rate_metric(std::move(name), moments, words / tied);
}

Metric StorageExperiment::error_rate(const ErrorRate& rate, const Totals& totals) const {
  const Moments& moments = totals.moments.at(rate.key);
  const double words = moments.y / rate.samples_per_word;
  if (estimator_ == Estimator::kPlain) return word_rate(rate.name, moments, words);
  return weighted_rate(rate.name, moments, {totals.moments.at(rate.hits_key), edge_hits_}, words);
}

Metric StorageExperiment::main_rate(const Totals& totals) const {
  return error_rate(rates_[0], totals);
}

Findings StorageExperiment::findings(const Totals& totals) const {
  const WordFormat::Shape& shape = plan_.format->shape();
  const auto cells = static_cast<double>(shape.cells);
  const Named<Moments>& m = totals.moments;
  Findings found{{
      main_rate(totals),
      error_rate(rates_[1], totals),
      exact_metric("bits_per_cell",
                   shape.information_bits / cells * (plan_.ecc.used ? plan_.ecc.rate() : 1)),
      mean_metric("voltage_window_v", m.at("window")),
      mean_metric("pulses_per_cell", m.at("pulses")),
      mean_metric("charge_per_cell_v", m.at("charge")),
      exact_metric("comparisons_per_read", shape.comparisons),
      exact_metric("comparisons_per_cell", shape.comparisons / cells),
      word_rate("overprogram_rate", m.at("overprogrammed"), m.at("overprogrammed").y),
      word_rate("ceiling_rate", m.at("at_ceiling"), m.at("at_ceiling").y),
      exact_metric("wear_cycles", plan_.device.pe_cycles),
      exact_metric("sensings_per_read", static_cast<double>(shape.sensings)),
  }};
  for (const ErrorRate& rate : std::span(rates_).subspan(2))
    found.metrics.push_back(error_rate(rate, totals));
  if (shape.has_levels) StateVoltages::add_metrics(shape.states, totals, found.metrics);
  if (estimator_ == Estimator::kPlain && has_line_spread(plan_))
    found.metrics.push_back(line_spread(totals));
  found.note = note_on_last_line(plan_, m.at("bits"), m.at(kInnerBits));
  if (frames_) add_frame_rates(plan_, *frames_, totals, found);
  if (plan_.ecc.used && !frames_) add_frame_rates_of_independent_bits(plan_, found);
  if (soft_) soft_->add_metrics(totals, found.metrics);
  if (needed_v_)
    return does_not_fit(found.metrics, *needed_v_, plan_.device.max_v, advice_on_fit(plan_));
  if (shape.calibration_bin_v > 0) {
    std::size_t level = 0;
    for (const float volts : plan_.format->read_thresholds()) {
      found.metrics.push_back(exact_metric(fmt::format("read_threshold_{}_v", ++level), volts));
    }
  }
  if (estimator_ == Estimator::kRare) judge_weights({m.at(kHits), edge_hits_}, found);
  return found;
}

void StorageExperiment::tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const {
  if (needed_v_) return;
  for (std::size_t state = 0; state < kMostStatesShown; ++state) {
    const Histogram& histogram = totals.histograms.at(state_key(state));
    for (std::int64_t bin = histogram.first; bin < histogram.end(); ++bin) {
      if (histogram.at(bin) == 0) continue;
      rows("histogram", {{"state", static_cast<double>(state)},
                         {"voltage_v", (static_cast<double>(bin) + 0.5) * bin_v_},
                         {"count", histogram.at(bin)}});
    }
  }
  if (soft_) soft_->give_channel(totals, rows);
  give_wear_table(totals.histograms.at("wear"), totals.moments.at("sampled").x, rows);
  for (std::uint64_t index = 0; index < std::min(trials, plan_.raw_trials); ++index) {
    give_voltages(plan_, {seed_, index}, rows);
  }
}

void StorageExperiment::trace(std::uint64_t index, const Sink& events) const {
  if (needed_v_) return events("does_not_fit", {{"time_s", 0.0}, {"voltage_v", *needed_v_}});
  replay(plan_, {seed_, index}, events);
}

}  // namespace lrmsim
