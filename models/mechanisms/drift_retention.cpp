#include "models/mechanisms/drift_retention.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/math/portable.hpp"

namespace lrmsim {

void DriftRetention::declare(Parameters& p) {
  p.duration({"t0", "The age up to which ageing is linear in time."}, t0_, Duration(1000));
  p.number({"time_exponent", "Later it goes with this power of time; 0 is the logarithm."},
           exponent_, {-0.5, 1});
  p.number({"drift", "The share of its way to neutral_v that a cell goes, per unit of progress."},
           drift_, {0, 1});
  p.number({"neutral_v", "Cells above this drift down, and cells below it up."}, neutral_v_,
           kAnyVoltage);
  p.numbers({"at_v", "The voltages at which spread_v is given."}, at_v_, kAnyVoltage, "");
  p.any_numbers({"spread_v",
                 "The standard deviation that cells gain in one unit of progress. It is linear "
                 "between those voltages, and level beyond."},
                spread_v_, {0, 100});
  growth_.declare(p);
  p.number({"cell_sigma",
            "Standard deviation of the logarithm of the pace, from cell to cell. It makes the "
            "tails heavy."},
           cell_sigma_, {0, 3});
  p.number({"word_line_sigma", "The same, from word line to word line, for life."}, line_sigma_,
           {0, 1});
  p.check("spread_v", [&] {
    most_progress_ = 1 / std::max(drift_, 1e-12);
    if (spread_v_.size() != at_v_.size()) {
      throw InputError(
          fmt::format("give one for each voltage of at_v, which has {}", at_v_.size()));
    }
    for (std::size_t i = 1; i < at_v_.size(); ++i) {
      const double slope =
          (spread_v_[i] - spread_v_[i - 1]) / std::max(at_v_[i] - at_v_[i - 1], 1e-6);
      ramps_.push_back({static_cast<float>(at_v_[i - 1]), static_cast<float>(at_v_[i]),
                        static_cast<float>(slope)});
    }
  });
}

std::vector<RareDraw> DriftRetention::rare_draws() const {
  std::vector<RareDraw> draws{{leakiness_.name()}};
  if (cell_sigma_ > 0) draws.push_back({.name = pace_draws_.name(), .linear = false});
  return draws;
}

double DriftRetention::clock(double hours_aged) const {
  constexpr double kLatest = 1e30;  // It must fit a float.
  return std::min(hours_aged / hours(t0_), kLatest);
}

DriftRetention::Instant DriftRetention::at(double time) const {
  const double log_time = portable::log(1 + std::max(time, 0.0));
  const double u = exponent_ * log_time;
  return {time, log_time,
          std::abs(u) < 1e-5 ? log_time * (1 + u / 2) : (portable::exp(u) - 1) / exponent_};
}

const DriftRetention::Instant& DriftRetention::present(const Cells& cells) const {
  if (cells.hours != present_hours_) present_ = at(clock(cells.hours));
  present_hours_ = cells.hours;
  return present_;
}

double DriftRetention::spread(double volts) const {
  double sum = spread_v_[0];
  for (const Ramp& ramp : ramps_) {
    sum += (std::clamp<double>(volts, ramp.from, ramp.to) - ramp.from) * ramp.slope;
  }
  return std::abs(sum);
}

bool DriftRetention::integrate(const History& history, Mixture& mixture) const {
  if (mixture.stage == Mixture::Stage::kWriting) return true;
  // The two lognormal factors make one.
  const double line = history.line_draw ? 0 : line_sigma_;
  const double sigma = std::sqrt(cell_sigma_ * cell_sigma_ + line * line);
  std::vector<Abscissa> progress{{0, 1}};
  if (sigma > 0)
    progress = normal_abscissas(-3.7, 4 + 3 * sigma, 1.3 / std::sqrt(1 + 4 * sigma * sigma));
  const double median = growth_.at(history.wear) * at(clock(history.hours)).g *
                        portable::exp(line_sigma_ * history.line_draw.value_or(0));
  for (Abscissa& one : progress) {
    one.value = std::min(median * portable::exp(sigma * one.value), most_progress_);
  }
  mixture.split([&](const Part& part, std::vector<Part>& into) {
    const double loss = drift_ * (part.written_v - neutral_v_);
    const double sigma_v = spread(part.written_v);
    const double gained = sigma_v * sigma_v;
    for (const auto& [value, weight] : progress) {
      into.push_back(
          part.portion(weight, -loss * value, gained * value + part.stretch(-drift_ * value)));
    }
  });
  return true;
}

void DriftRetention::start(const Cells& cells, Stream stream) {
  leakiness_.start(stream);
  pace_draws_.start(stream);
  line_pace_ = line_factors(cells, line_sigma_, stream.child("line"));
}

void DriftRetention::erased(const Cells& cells) {
  constexpr float kFastest = 1e18F;  // With both lognormal factors, it stays a finite float.
  leakiness_.redraw(cells);
  growth_.update(cells);
  pace_.resize(cells.size());
  for (std::size_t line = 0, cell = 0; cell < cells.size(); ++line) {
    for (const std::size_t end = std::min(cell + cells.per_line, cells.size()); cell < end;
         ++cell) {
      pace_[cell] = std::min(growth_.of(cell), kFastest) * line_pace_[line];
    }
  }
  for_chunks(cell_sigma_ > 0 ? cells.size() : 0, [&](std::size_t first, std::size_t count) {
    multiply_lognormal({&pace_[first], count}, static_cast<float>(cell_sigma_),
                       pace_draws_.take(cells, first, count).data());
  });
  high_.clear();
}

void DriftRetention::gaining(const Cells& cells, std::size_t first, std::span<const float> gain) {
  if (cells.hours == 0) return;
  if (high_.empty()) {
    for (auto* array : {&high_, &low_, &young_share_, &settled_sigma_})
      array->assign(cells.size(), 0);
    earlier_v_.assign(cells.volts.begin(), cells.volts.end());
    written_spread_v_.resize(cells.size());
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      written_spread_v_[cell] = static_cast<float>(spread(cells.volts[cell]));
    }
  }
  for (std::size_t i = 0; i < gain.size(); ++i) {
    if (gain[i] != 0) top_up(cells, first + i, gain[i]);
  }
}

/// A third parcel is one too many. The young one or the new one is shared out between the other
/// two, whichever errs less, in the proportions that keep the present voltage and the final one.
void DriftRetention::top_up(const Cells& cells, std::size_t cell, double gain) {
  // Without this, a tiny pulse would be all of an erased cell's charge, and restart its ageing.
  constexpr double kLeastChargeV = 1;
  const double now = present(cells).time;
  const auto progress = [&](const Instant& instant) {
    return std::min(pace_[cell] * instant.g, most_progress_);
  };
  const double volts = cells.volts[cell];
  const double spread_before = written_spread_v_[cell];
  written_spread_v_[cell] = static_cast<float>(spread(volts + gain));
  const double whole = progress(present_);
  if (whole == 0) return;
  double young = progress(at(now - high_[cell] - low_[cell])) / whole;
  const auto growing = [&](double spread_v) {
    return spread_v * std::sqrt(whole * std::max(1 - young_share_[cell] * (1 - young), 0.0));
  };
  const double reached = settled_sigma_[cell] + growing(spread_before);

  const double earlier_v = earlier_v_[cell];
  if (std::abs(gain) < std::abs(volts - earlier_v) * (1 - young)) {
    earlier_v_[cell] = static_cast<float>(earlier_v - young / (1 - young) * gain);
  } else {
    earlier_v_[cell] = static_cast<float>(earlier_v + young * (volts - earlier_v));
    high_[cell] = static_cast<float>(now);
    low_[cell] = static_cast<float>(now - high_[cell]);
    young = 0;
  }
  const double charge = std::max(cells.charge[cell] + gain, kLeastChargeV);
  young_share_[cell] =
      static_cast<float>(std::clamp((volts + gain - earlier_v_[cell]) / charge, 0.0, 1.0));
  settled_sigma_[cell] = static_cast<float>(reached - growing(written_spread_v_[cell]));
}

void DriftRetention::drift(const Cells& cells, std::size_t first, std::span<float> volts) const {
  if (cells.hours > 0) move(cells, present(cells), false, first, volts);
}

void DriftRetention::bound_drift(const Cells& cells, Horizon horizon, std::size_t first,
                                 std::span<float> bounds) const {
  std::vector<float> later(bounds.size());
  move(cells, at(clock(horizon.hours)), true, first, later);
  move(cells, present(cells), true, first, bounds);
  add_scaled(bounds, {-1}, later.data());
}

void DriftRetention::move(const Cells& cells, const Instant& now, bool worst_case,
                          std::size_t first, std::span<float> volts) const {
  const DriftModel model{&cells.volts[first],
                         leakiness_.at(first, volts.size()),
                         &pace_[first],
                         static_cast<float>(most_progress_),
                         static_cast<float>(exponent_),
                         static_cast<float>(drift_),
                         static_cast<float>(neutral_v_),
                         static_cast<float>(spread_v_[0]),
                         ramps_,
                         static_cast<float>(now.g),
                         static_cast<float>(now.log_time),
                         worst_case};
  if (high_.empty()) return drift_one_age(model, volts);
  const auto high = static_cast<float>(now.time);
  const TopUps top_ups{high,
                       static_cast<float>(now.time - high),
                       &high_[first],
                       &low_[first],
                       &earlier_v_[first],
                       &young_share_[first],
                       &settled_sigma_[first],
                       &written_spread_v_[first]};
  drift_two_ages(model, top_ups, volts);
}

}  // namespace lrmsim
