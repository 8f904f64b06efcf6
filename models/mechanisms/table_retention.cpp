#include "models/mechanisms/table_retention.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text/csv.hpp"

namespace lrmsim {

void TableRetention::declare(Parameters& p) {
  p.table({"file", "A CSV file: pe_cycles, age, each state's mean and optionally STATE_sigma.",
           kRequired},
          RetentionTable::required_columns(),
          [&](const CsvTable& csv) { table_ = csv.as<RetentionTable>(); });
  p.number({"volts_per_unit", "The size of the file's unit; 1 if it is in volts.", kRequired},
           volts_per_unit_, above(0, 1000));
  p.number({"offset_v", "The voltage that 0 in the file stands for."}, offset_v_, kAnyVoltage);
  p.flag({"extrapolate", "Whether to allow wear, ages and voltages that the file does not cover."},
         extrapolate_);
}

void TableRetention::check(const Exposure& exposure) const {
  if (exposure.tops_up) {
    throw InputError(
        "a retention table describes cells that are written once, and this workload adds charge to "
        "aged cells; set device.retention.model to detrapping");
  }
  if (extrapolate_ || exposure.hours == 0) return;
  std::string gap = table_->gap(exposure.wear, exposure.hours);
  const std::vector<Knot> ends = knots(exposure.wear, exposure.hours);
  if (gap.empty() &&
      (exposure.lowest_v < ends.front().volts || exposure.highest_v > ends.back().volts)) {
    gap = fmt::format(
        "covers {:.4g} to {:.4g} V with this volts_per_unit and offset_v, and the cells span "
        "{:.4g} to {:.4g} V",
        ends.front().volts, ends.back().volts, exposure.lowest_v, exposure.highest_v);
  }
  constexpr double kWidestPlausible = 20;
  const double width = ends.back().volts - ends.front().volts;
  if (gap.empty() && width > kWidestPlausible * (exposure.highest_v - exposure.lowest_v)) {
    throw InputError(fmt::format(
        "the retention table {} spans {:.4g} V, over {} times what the cells do; correct "
        "volts_per_unit, or if it is right set device.retention.extrapolate to true",
        table_->name(), width, kWidestPlausible));
  }
  if (gap.empty()) return;
  throw InputError(
      fmt::format("the retention table {} {}; stay within it, or set "
                  "device.retention.extrapolate to true",
                  table_->name(), gap));
}

std::vector<RareDraw> TableRetention::rare_draws() const {
  if (!table_->has_spreads()) return {};
  return {{leakiness_.name()}};
}

void TableRetention::start(const Cells& /*cells*/, Stream stream) { leakiness_.start(stream); }

void TableRetention::erased(const Cells& cells) {
  if (table_->has_spreads()) leakiness_.redraw(cells);
}

std::vector<TableRetention::Knot> TableRetention::knots(double wear, double hours) const {
  std::vector<Knot> knots(1);
  for (const RetentionTable::State& state : table_->at(wear, hours)) {
    knots.push_back({offset_v_ + volts_per_unit_ * state.written, volts_per_unit_ * state.shift,
                     volts_per_unit_ * std::sqrt(std::max(state.variance, 0.0))});
  }
  const auto beyond = [](Knot outer, Knot inner) {
    return Knot{outer.volts + (outer.volts - inner.volts) / 2,
                outer.shift_v + (outer.shift_v - inner.shift_v) / 2, outer.sigma_v};
  };
  knots.front() = beyond(knots[1], knots[2]);
  knots.push_back(beyond(knots.back(), knots[knots.size() - 2]));
  return knots;
}

void TableRetention::drift(const Cells& cells, std::size_t first, std::span<float> volts) const {
  if (cells.hours == 0) return;
  const std::vector<Knot> curve = knots(cells.wear, cells.hours);
  // A sum of ramps, one for each gap, needs no search and no branch.
  const auto add_curve = [&](double Knot::*value, const auto& weight) {
    const auto lowest = static_cast<float>(curve[0].*value);
    for (std::size_t i = 0; i < volts.size(); ++i) volts[i] += lowest * weight(i);
    for (std::size_t k = 1; k < curve.size(); ++k) {
      const double gap = curve[k].volts - curve[k - 1].volts;
      if (gap < 1e-30) continue;  // An absurd volts_per_unit.
      const auto from = static_cast<float>(curve[k - 1].volts);
      const auto to = static_cast<float>(curve[k].volts);
      const auto slope = static_cast<float>((curve[k].*value - curve[k - 1].*value) / gap);
      for (std::size_t i = 0; i < volts.size(); ++i) {
        const float written = cells.volts[first + i];
        const float floored = written > from ? written : from;
        volts[i] += slope * ((floored < to ? floored : to) - from) * weight(i);
      }
    }
  };
  add_curve(&Knot::shift_v, [](std::size_t) { return 1.0F; });
  if (!table_->has_spreads()) return;
  const float* const leakiness = leakiness_.at(first, volts.size());
  add_curve(&Knot::sigma_v, [&](std::size_t i) { return -leakiness[i]; });
}

}  // namespace lrmsim
