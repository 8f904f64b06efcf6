#include "sim/workloads/storage/quadrature.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "core/math/portable.hpp"
#include "core/stats/normal.hpp"
#include "models/mixture.hpp"
#include "sim/workloads/storage/error_count.hpp"

namespace lrmsim {
namespace {

/// The distribution of the sensed voltages of one state.
class StateDistribution {
 public:
  explicit StateDistribution(const Mixture& mixture);

  double mean() const { return mean_; }
  double sigma() const { return sigma_; }

  /// The share above `volts` if `side` is 1, and below it if that is -1.
  double beyond(double volts, double side) const;
  double log_density(double volts) const;

 private:
  struct Normal {
    double weight;
    double mean;
    double sharpness;  ///< One over its standard deviation.
  };

  std::vector<Normal> normals_;
  double weight_ = 0;
  double mean_ = 0;
  double sigma_ = 0;
};

/// P(A < B), where A is binomial with n - 1 tries at the chance a, and B with n at b.
double chance_of_fewer(std::size_t tries, double a, double b) {
  const auto n = static_cast<double>(tries);
  a = std::min(a, 1 - 1e-9);
  b = std::min(b, 1 - 1e-9);
  double a_is_k = portable::pow(1 - a, n - 1);
  double b_is_k = portable::pow(1 - b, n);
  double b_above_k = 1;
  double chance = 0;
  for (std::size_t count = 0; count < tries; ++count) {
    const auto k = static_cast<double>(count);
    b_above_k = std::max(b_above_k - b_is_k, 0.0);
    chance += a_is_k * b_above_k;
    a_is_k *= (n - 1 - k) / (k + 1) * a / (1 - a);
    b_is_k *= (n - k) / (k + 1) * b / (1 - b);
  }
  return chance;
}

StateDistribution::StateDistribution(const Mixture& mixture) {
  double square = 0;
  normals_.reserve(mixture.parts.size());
  for (const Part& part : mixture.parts) {
    normals_.push_back({part.weight, part.mean_v, 1 / std::sqrt(part.variance + 1e-18)});
    weight_ += part.weight;
    mean_ += part.weight * part.mean_v;
    square += part.weight * (part.mean_v * part.mean_v + part.variance);
  }
  mean_ /= weight_;
  sigma_ = std::sqrt(std::max(square / weight_ - mean_ * mean_, 0.0));
}

double StateDistribution::beyond(double volts, double side) const {
  double share = 0;
  for (const Normal& n : normals_) {
    share += n.weight * normal_tail(side * (volts - n.mean) * n.sharpness);
  }
  return share / weight_;
}

double StateDistribution::log_density(double volts) const {
  double density = 1e-300;
  for (const Normal& n : normals_)
    density += n.weight * n.sharpness * normal_density((volts - n.mean) * n.sharpness);
  return portable::log(density);
}

/// By false position, with the Illinois rule.
/// Where the two are equally dense.
double optimal_threshold(const StateDistribution& lower, const StateDistribution& upper) {
  constexpr int kMostSteps = 60;
  constexpr double kCloseEnough = 1e-3;  // The errors are then within 1e-6 of their least.
  const auto lead = [&](double volts) {
    return lower.log_density(volts) - upper.log_density(volts);
  };
  double kept = lower.mean();
  double last = upper.mean();
  double kept_lead = lead(kept);
  double last_lead = lead(last);
  if (kept_lead <= 0 || last_lead >= 0) return (kept + last) / 2;
  for (int step = 0; step < kMostSteps && std::abs(last_lead) > kCloseEnough; ++step) {
    const double next = (kept * last_lead - last * kept_lead) / (last_lead - kept_lead);
    const double next_lead = lead(next);
    if ((next_lead > 0) != (last_lead > 0)) {
      kept = last;
      kept_lead = last_lead;
    } else {
      kept_lead /= 2;
    }
    last = next;
    last_lead = next_lead;
  }
  return last;
}

/// The cell swaps if fewer of its own rank lie above it than of the upper rank below it. Random
/// ties spread the cells between two read levels evenly, so both chances are linear along each gap.
/// The chance that a cell of the lower of two ranks, of `per_rank` cells each, is read as one of
/// the upper. Cells are seen through `read_levels`, and ties fall at random.
double chance_of_swap(const StateDistribution& lower, const StateDistribution& upper,
                      std::size_t per_rank, std::span<const float> read_levels) {
  struct Place {
    double lower_above;
    double upper_below;
  };
  std::vector<Place> places{{1, 0}};
  for (const float read_level : read_levels) {
    if (read_level > lower.mean() && read_level < upper.mean())
      places.push_back({lower.beyond(read_level, 1), upper.beyond(read_level, -1)});
  }
  places.push_back({0, 1});
  // The ends of a gap matter most, so the abscissas are even in the logit.
  constexpr double kStep = 0.7;
  constexpr int kReach = 20;
  double chance = 0;
  for (std::size_t gap = 1; gap < places.size(); ++gap) {
    const Place from = places[gap - 1];
    const Place to = places[gap];
    for (int i = -kReach; i <= kReach; ++i) {
      const double t = 1 / (1 + portable::exp(-i * kStep));
      chance += kStep * t * (1 - t) * (from.lower_above - to.lower_above) *
                chance_of_fewer(per_rank, std::lerp(from.lower_above, to.lower_above, t),
                                std::lerp(from.upper_below, to.upper_below, t));
    }
  }
  return chance;
}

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

/// Empty if some mechanism has no distribution to integrate.
std::vector<StateDistribution> state_distributions(const StoragePlan& plan,
                                                   const History& history) {
  const DeviceSettings& device = plan.device;
  std::vector<StateDistribution> distributions;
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
    distributions.emplace_back(mixture);
  }
  return distributions;
}

/// The values of `error_rates`, from the chance of each state being read as each other.
std::vector<double> rates_of(const WordFormat::Shape& shape,
                             const std::vector<StateDistribution>& distributions,
                             std::span<const double> thresholds) {
  std::vector<double> rates(error_rates(shape).size());
  const auto states = static_cast<std::uint32_t>(distributions.size());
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
      const double beyond = distributions[written].beyond(thresholds[read - 1], 1);
      add(read, beyond - std::exchange(further, beyond));
    }
    further = 0;
    for (std::uint32_t read = 0; read < written; ++read) {
      const double beyond = distributions[written].beyond(thresholds[read], -1);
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
    const double rate =
        rates_of(plan.format->shape(), state_distributions(plan, history), thresholds)[1];
    mean += one.weight * rate;
    square += one.weight * rate * rate;
  }
  return mean > 0 ? line_spread(square / mean / mean) : 0;
}

Figures threshold_figures(const StoragePlan& plan,
                          const std::vector<StateDistribution>& distributions,
                          bool with_line_spread) {
  const std::span<const float> fixed = plan.format->read_thresholds();
  std::vector<double> thresholds(fixed.begin(), fixed.end());
  for (std::size_t i = thresholds.size(); i + 1 < distributions.size(); ++i)
    thresholds.push_back(optimal_threshold(distributions[i], distributions[i + 1]));
  std::ranges::sort(thresholds);
  Figures figures;
  const std::vector<double> values = rates_of(plan.format->shape(), distributions, thresholds);
  for (std::size_t i = 0; const ErrorRate& rate : error_rates(plan.format->shape()))
    figures[rate.name] = values[i++];
  if (with_line_spread)
    figures[std::string(kLineSpread)] = integrate_line_spread(plan, history_of(plan), thresholds);
  return figures;
}

/// Only swaps between neighbouring ranks are counted. Each spoils two cells, and one bit of each.
Figures rank_figures(const StoragePlan& plan, const std::vector<StateDistribution>& distributions) {
  constexpr std::size_t kMostPerRank = 512;  // Past this, binomial terms underflow.
  const WordFormat::Shape& shape = plan.format->shape();
  const std::size_t per_rank = shape.cells / shape.states;
  const bool independent = plan.device.reach.cells_are_independent();
  if (plan.device.ladder.exact() || per_rank < 2 || per_rank > kMostPerRank || !independent)
    return {};
  double wrong_cells = 0;
  for (std::size_t i = 1; i < distributions.size(); ++i) {
    wrong_cells += 2 * static_cast<double>(per_rank) *
                   chance_of_swap(distributions[i - 1], distributions[i], per_rank,
                                  plan.device.ladder.read_levels());
  }
  return {{"cell_error_rate", wrong_cells / static_cast<double>(shape.cells)},
          {"raw_bit_error_rate", wrong_cells / shape.label_bits}};
}

}  // namespace

std::optional<Figures> integrate_storage(const StoragePlan& plan, bool with_line_spread) {
  const DeviceSettings& device = plan.device;
  const std::span<const float> levels = plan.format->verify_levels();
  // Otherwise cells do not land evenly within a step above their level.
  if (levels.empty() || !device.programs_in_closed_form() || device.offset_sigma_v > 0 ||
      device.erase_sigma_v < device.step_v / 2 || levels.back() + device.step_v > device.max_v) {
    return std::nullopt;
  }
  const std::vector<StateDistribution> distributions = state_distributions(plan, history_of(plan));
  if (distributions.empty()) return std::nullopt;
  Figures figures = plan.format->shape().pages.empty()
                        ? rank_figures(plan, distributions)
                        : threshold_figures(plan, distributions, with_line_spread);
  for (std::size_t state = 0; state < distributions.size(); ++state) {
    figures[state_mean_name(state)] = distributions[state].mean();
    figures[state_sigma_name(state)] = distributions[state].sigma();
  }
  return figures;
}

}  // namespace lrmsim
