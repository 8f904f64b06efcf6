#include "models/mechanisms/detrapping.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

/// Heat can take the time, in units of t0, far past the greatest float.
constexpr double kLatestInFloats = 1e38;

/// Of wear.
constexpr double kMeanPower = 0.5;
constexpr double kVariancePower = 0.6;

struct Parcel {
  double charge = 0;
  double log_age = 0;  ///< ln(1 + age / t0)
};

/// Whether merging the middle parcel with `a` loses less than with `b`. The loss is the weighted
/// variance of the two log ages.
bool merges_better(Parcel middle, Parcel a, Parcel b) {
  const auto loss = [&](Parcel one, Parcel other) {
    const double gap = one.log_age - middle.log_age;
    return one.charge * gap * gap * (other.charge + middle.charge);
  };
  return loss(a, b) < loss(b, a);
}

double merged_age(Parcel a, Parcel b) {
  return portable::exp((a.charge * a.log_age + b.charge * b.log_age) / (a.charge + b.charge)) - 1;
}

}  // namespace

void Detrapping::declare(Parameters& p) {
  p.number({"ks", "Ks, the stress per volt and unit of log time."}, ks_, {0, 100});
  p.number({"x0_v", "x0: only the voltage above this leaks."}, x0_v_, kAnyVoltage);
  p.number({"kd", "Kd, the scale of the mean loss."}, kd_, {0, 1});
  p.number({"km", "Km, the scale of the loss's variance."}, km_, {0, 1});
  p.duration({"t0", "t0, the age from which the loss is logarithmic."}, t0_, Duration(1000));
}

void Detrapping::start(const Cells& /*cells*/, Stream stream) {
  leakiness_.start(stream);
  per_hour_ = 1 / hours(t0_);
}

void Detrapping::erased(const Cells& cells) {
  leakiness_.redraw(cells);
  mean_.update(cells, ks_ * kd_, kMeanPower);
  variance_.update(cells, ks_ * km_, kVariancePower);
  young_charge_.clear();
}

void Detrapping::Births::set(std::size_t cell, double time) {
  times[cell] = time;
  if (std::abs(time) > kLatestInFloats) return;
  high[cell] = static_cast<float>(time);
  low[cell] = static_cast<float>(time - high[cell]);
  times[cell] = double{high[cell]} + low[cell];
}

double Detrapping::Births::log_age(std::size_t cell, double now) const {
  return portable::log(1 + std::max(now - times[cell], 0.0));
}

void Detrapping::gaining(const Cells& cells, std::size_t first, std::span<const float> gain) {
  if (cells.hours == 0) return;
  if (young_charge_.empty()) {
    for (auto* array : {&young_charge_, &young_.high, &young_.low, &old_.high, &old_.low}) {
      array->assign(cells.size(), 0);
    }
    for (auto* array : {&young_.times, &old_.times}) array->assign(cells.size(), 0);
  }
  for (std::size_t i = 0; i < gain.size(); ++i) {
    if (gain[i] == 0) continue;
    const double excess = cells.volts[first + i] - x0_v_;
    const double held = std::max(excess, 0.0);
    const double added = excess + gain[i] - held;
    if (added > 0) add_parcel(first + i, held, added, cells.hours * per_hour_);
  }
}

void Detrapping::add_parcel(std::size_t cell, double held, double added, double now) {
  if (young_charge_[cell] > 0) {
    const Parcel young{young_charge_[cell], young_.log_age(cell, now)};
    const Parcel old{std::max(held - young.charge, 0.0), old_.log_age(cell, now)};
    const Parcel fresh{added, 0};
    if (merges_better(young, fresh, old)) {
      young_charge_[cell] += static_cast<float>(added);
      young_.set(cell, now - merged_age(young, fresh));
      return;
    }
    old_.set(cell, now - merged_age(old, young));
  }
  young_charge_[cell] = static_cast<float>(added);
  young_.set(cell, now);
}

/// Over the charge that the cell holds.
double Detrapping::mean_log_age(std::size_t cell, double held, double now) const {
  const double young = held > young_charge_[cell] ? young_charge_[cell] / held : 1;
  return young * young_.log_age(cell, now) + (1 - young) * old_.log_age(cell, now);
}

void Detrapping::drift(const Cells& cells, std::size_t first, std::span<float> volts) const {
  if (cells.hours > 0) leak(cells, cells.hours, first, leakiness_.at(first, volts.size()), volts);
}

void Detrapping::bound_drift(const Cells& cells, Horizon horizon, std::size_t first,
                             std::span<float> bounds) const {
  // Both terms of the loss grow with time, so a cell moves most if they have the same sign.
  std::vector<float> leakiness(bounds.size());
  const float* const drawn = leakiness_.at(first, bounds.size());
  for (std::size_t i = 0; i < bounds.size(); ++i) leakiness[i] = std::abs(drawn[i]);
  std::vector<float> later(bounds.size());
  leak(cells, horizon.hours, first, leakiness.data(), later);
  leak(cells, cells.hours, first, leakiness.data(), bounds);
  add_scaled(bounds, {-1}, later.data());
}

void Detrapping::leak(const Cells& cells, double time_h, std::size_t first, const float* leakiness,
                      std::span<float> volts) const {
  const double now = time_h * per_hour_;
  const auto model = [&](std::size_t cell) {
    return LeakModel{&cells.volts[cell], leakiness + (cell - first), static_cast<float>(x0_v_),
                     mean_.from(cell), variance_.from(cell)};
  };
  if (young_charge_.empty()) {
    leak_one_age(model(first), static_cast<float>(portable::log(1 + now)), volts);
    return;
  }
  if (now > kLatestInFloats) {
    for (std::size_t i = 0; i < volts.size(); ++i) {
      const double log_age = mean_log_age(first + i, cells.volts[first + i] - x0_v_, now);
      leak_one_age(model(first + i), static_cast<float>(log_age), volts.subspan(i, 1));
    }
    return;
  }
  const auto high = static_cast<float>(now);
  leak_two_ages(model(first),
                {high, static_cast<float>(now - high), &young_charge_[first], &young_.high[first],
                 &young_.low[first], &old_.high[first], &old_.low[first]},
                volts);
}

bool Detrapping::integrate(const History& history, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting) return true;
  const double per_volt = ks_ * portable::log(1 + history.hours / hours(t0_));
  const double mean = kd_ * portable::pow(history.wear, kMeanPower);
  const double variance = km_ * portable::pow(history.wear, kVariancePower);
  for (Part& part : mixture.parts) {
    const double stress = per_volt * std::max(part.written_v - x0_v_, 0.0);
    part.mean_v -= stress * mean;
    part.variance += stress * variance + part.stretch(stress > 0 ? -per_volt * mean : 0);
  }
  return true;
}

}  // namespace lrmsim
