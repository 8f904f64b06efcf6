#include "sim/workloads/storage/storage_experiment.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "sim/rare/weighted_rates.hpp"
#include "sim/workloads/metrics.hpp"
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

void StorageExperiment::write(StorageTrial& trial, Totals& totals) const {
  const Written written = trial.write();
  double overprogrammed = 0;
  float top = Block::kInhibit;
  trial.inspect([&](const StorageTrial::Line& line) {
    overprogrammed += static_cast<double>(plan_.format->overprogrammed(line.states, line.volts));
    top = std::max(top, highest(line.volts));
  });
  const auto cells = static_cast<double>(plan_.cells());
  const auto words = static_cast<double>(plan_.words);
  totals.moments["pulses"].add(written.pulses, cells);
  totals.moments["charge"].add(written.gain_v, cells);
  totals.moments["window"].add(top - plan_.device.erase_mean_v, 1);
  totals.moments["overprogrammed"].add(overprogrammed, static_cast<double>(plan_.scored_words()));
  totals.moments["at_ceiling"].add(written.words_at_ceiling, words);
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

void StorageExperiment::read(StorageTrial& trial, std::uint64_t index, Totals& totals) const {
  const bool sampled = is_sampled(index);
  const WordFormat::Shape& shape = plan_.format->shape();
  ErrorCount count(plan_, rates_);
  std::optional<StateVoltages> voltages;
  if (sampled && shape.has_levels) voltages.emplace(plan_);
  std::vector<WordError> errors;
  std::vector<double> by_line(plan_.lines());
  double inner_bits = 0;
  trial.read([&](const StorageTrial::Line& line) {
    errors.clear();
    plan_.format->score(line.states, line.volts, errors);
    by_line[line.index] += static_cast<double>(errors.size());
    const std::size_t first_word = line.first_cell / shape.cells;
    for (const WordError& error : errors) {
      count.add_error(line.first_column + error.word, error);
      if (first_word + error.word < plan_.inner_words())
        inner_bits += static_cast<double>(error.bits);
    }
    if (sampled && line.first_column * shape.cells * plan_.lines() < kSampledCells) {
      add_to_histograms(line, totals);
      if (voltages) voltages->add(line);
    }
    if (frames_ && frames_->draws() == 1) frames_->add(line, 0, totals);
    // An odd stride gives each group every place in the block.
    if (soft_) soft_->add(line, index * (plan_.lines() | 1) + line.index, totals);
  });
  if (voltages) voltages->add_to(totals);
  if (proposal_) return;
  for (std::size_t first = 0; first < plan_.scored_words(); first += plan_.words_per_line) {
    count.add_line(std::min(plan_.words_per_line, plan_.scored_words() - first));
  }
  count.add_to(totals);
  totals.moments[kInnerBits].add(inner_bits,
                                 static_cast<double>(plan_.inner_words()) * shape.label_bits);
  if (has_line_spread(plan_)) {
    add_line_errors(std::span(by_line).first(plan_.scored_words() / plan_.words_per_line), totals);
  }
}

void StorageExperiment::run(std::uint64_t index, Totals& totals,
                            const std::atomic<bool>& /*cancel*/) const {
  if (needed_v_) return;
  const bool sampled = is_sampled(index);
  if (proposal_)
    run_steered(plan_, rates_, *proposal_, Stream{seed_, index}.child("steered"), totals);
  if (proposal_ && !sampled) return;

  StorageTrial trial(plan_, {seed_, index});
  write(trial, totals);
  trial.age();
  read(trial, index, totals);
  if (frames_ && frames_->draws() > 1)
    frames_->add_block(Stream{seed_, index}.child("frames"), totals);
  if (!sampled) return;
  const std::span charge(trial.block().cells().charge.data(),
                         std::min(plan_.cells(), kWearCellsShown));
  totals.histograms["wear"] += {0, {charge.begin(), charge.end()}};
  totals.moments["sampled"].add(1, 1);
}

Metric StorageExperiment::word_rate(std::string name, const Moments& moments, double words) const {
  const double tied =
      words_are_independent(plan_.device) ? 1 : static_cast<double>(plan_.words_per_line);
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
