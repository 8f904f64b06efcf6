#include "sim/workloads/storage/quadrature.hpp"

#include <algorithm>
#include <bit>
#include <numbers>
#include <utility>

#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/state_law.hpp"
#include "sim/workloads/storage/state_statistics.hpp"

namespace lrmsim {
namespace {

History history_of(const StoragePlan& plan) {
  const DeviceSettings& device = plan.device;
  History history{
      device.pe_cycles,
      plan.aged_hours(),
      plan.reads(),
      {{0, 0}},
      static_cast<double>(plan.inner_words()) / static_cast<double>(plan.scored_words())};
  for (const float level : plan.format->verify_levels()) {
    history.gains.emplace_back(
        level + device.step_v / 2 - device.erase_mean_v,
        device.erase_sigma_v * device.erase_sigma_v + device.step_v * device.step_v / 12);
  }
  return history;
}

/// Empty if some mechanism has no law to integrate.
std::vector<StateLaw> state_laws(const StoragePlan& plan, const History& history) {
  const DeviceSettings& device = plan.device;
  std::vector<StateLaw> laws;
  for (std::size_t state = 0; state < plan.format->shape().states; ++state) {
    Mixture mixture{
        .pulsed = state > 0,
        .parts = {{1, device.erase_mean_v, device.erase_sigma_v * device.erase_sigma_v}}};
    if (mixture.pulsed) mixture.parts = {{1, plan.format->verify_levels()[state - 1]}};
    const auto act = [&](const DeviceSettings::Model& model) {
      return model.prototype->integrate(history, mixture);
    };
    if (!std::ranges::all_of(device.models, act)) return {};
    mixture.start_ageing(device.step_v);
    std::ranges::for_each(device.models, act);
    laws.emplace_back(mixture);
  }
  return laws;
}

/// The values of `error_rates`, from the chance of each state being read as each other.
std::vector<double> rates_of(const WordFormat::Shape& shape, const std::vector<StateLaw>& laws,
                             std::span<const double> thresholds) {
  std::vector<double> rates(error_rates(shape).size());
  const auto states = static_cast<std::uint32_t>(laws.size());
  for (std::uint32_t written = 0; written < states; ++written) {
    const auto add = [&](std::uint32_t read, double chance) {
      WordError error{0, 0, 1, std::min(read, written), std::max(read, written)};
      error.bits = static_cast<std::size_t>(std::popcount(wrong_pages(shape, error)));
      for_rates_of(shape, error, [&](std::size_t rate, std::size_t events) {
        rates[rate] += chance * static_cast<double>(events) / states;
      });
    };
    double further = 0;
    for (std::uint32_t read = states - 1; read > written; --read) {
      const double beyond = laws[written].beyond(thresholds[read - 1], 1);
      add(read, beyond - std::exchange(further, beyond));
    }
    further = 0;
    for (std::uint32_t read = 0; read < written; ++read) {
      const double beyond = laws[written].beyond(thresholds[read], -1);
      add(read, beyond - std::exchange(further, beyond));
    }
  }
  rates[0] /= shape.label_bits;
  return rates;
}

/// By Gauss and Hermite's rule of three points over the word line's own number.
double integrate_line_spread(const StoragePlan& plan, History history,
                             std::span<const double> thresholds) {
  double mean = 0;
  double square = 0;
  for (const Abscissa one :
       {Abscissa{-std::numbers::sqrt3, 1.0 / 6}, {0, 2.0 / 3}, {std::numbers::sqrt3, 1.0 / 6}}) {
    history.line_draw = one.value;
    const double rate = rates_of(plan.format->shape(), state_laws(plan, history), thresholds)[1];
    mean += one.weight * rate;
    square += one.weight * rate * rate;
  }
  return mean > 0 ? line_spread(square / mean / mean) : 0;
}

Figures threshold_figures(const StoragePlan& plan, const std::vector<StateLaw>& laws,
                          bool with_line_spread) {
  const std::span<const float> fixed = plan.format->read_thresholds();
  std::vector<double> thresholds(fixed.begin(), fixed.end());
  for (std::size_t i = thresholds.size(); i + 1 < laws.size(); ++i)
    thresholds.push_back(optimal_threshold(laws[i], laws[i + 1]));
  std::ranges::sort(thresholds);
  Figures figures;
  const std::vector<double> values = rates_of(plan.format->shape(), laws, thresholds);
  for (std::size_t i = 0; const ErrorRate& rate : error_rates(plan.format->shape()))
    figures[rate.name] = values[i++];
  if (with_line_spread)
    figures[std::string(kLineSpread)] = integrate_line_spread(plan, history_of(plan), thresholds);
  return figures;
}

/// Only swaps between neighbouring ranks are counted. Each spoils two cells, and one bit of each.
Figures rank_figures(const StoragePlan& plan, const std::vector<StateLaw>& laws) {
  constexpr std::size_t kMostPerRank = 512;  // Past this, binomial terms underflow.
  const WordFormat::Shape& shape = plan.format->shape();
  const std::size_t per_rank = shape.cells / shape.states;
  const bool independent = plan.device.reach.cells_are_independent();
  if (plan.device.ladder.exact() || per_rank < 2 || per_rank > kMostPerRank || !independent)
    return {};
  double wrong_cells = 0;
  for (std::size_t i = 1; i < laws.size(); ++i) {
    wrong_cells += 2 * static_cast<double>(per_rank) *
                   chance_of_swap(laws[i - 1], laws[i], per_rank, plan.device.ladder.rungs());
  }
  return {{"cell_error_rate", wrong_cells / static_cast<double>(shape.cells)},
          {"raw_bit_error_rate", wrong_cells / shape.label_bits}};
}

}  // namespace

std::optional<Figures> integrate_storage(const StoragePlan& plan, bool with_line_spread) {
  const DeviceSettings& device = plan.device;
  const std::span<const float> levels = plan.format->verify_levels();
  // Otherwise cells do not land evenly within a step above their level.
  if (levels.empty() || !device.programs_in_closed_form() ||
      device.erase_sigma_v < device.step_v / 2 || levels.back() + device.step_v > device.max_v) {
    return std::nullopt;
  }
  const std::vector<StateLaw> laws = state_laws(plan, history_of(plan));
  if (laws.empty()) return std::nullopt;
  Figures figures = plan.format->shape().pages.empty()
                        ? rank_figures(plan, laws)
                        : threshold_figures(plan, laws, with_line_spread);
  for (std::size_t state = 0; state < laws.size(); ++state) {
    figures[state_mean_name(state)] = laws[state].mean();
    figures[state_sigma_name(state)] = laws[state].sigma();
  }
  return figures;
}

}  // namespace lrmsim
