#include "sim/rare/leak_forecast.hpp"

#include <algorithm>
#include <utility>

#include "core/math/portable.hpp"

namespace lrmsim {
namespace {

const LeakMeter::Rest* rest_from(const LeakMeter& meter, std::size_t mode, std::uint64_t start) {
  const std::vector<LeakMeter::Rest>& rests = meter.rests(mode);
  const auto found = std::ranges::lower_bound(rests, start, {}, &LeakMeter::Rest::start);
  return found != rests.end() && found->start == start ? &*found : nullptr;
}

}  // namespace

LeakForecast::LeakForecast(const FailureModes& modes, const DeviceSettings& device, double margin_v,
                           const LeakMeter& average, const LeakMeter& leaky)
    : level_sigmas_(device.erase_sigma_v > 0 ? (margin_v + device.step_v / 2) / device.erase_sigma_v
                                             : 0) {
  // A cell that was pushed over a higher neighbour starts further off, but in another run it may
  // not. The overshoot itself is left to nature: it changes with every number.
  const auto closeness = [&](float gap_v) { return gap_v < margin_v + device.step_v ? 1 : 0.1; };
  for (std::size_t i = 0; i < modes.all().size(); ++i) {
    pairs_.push_back({modes.group(modes.all()[i], 0)[0], modes.group(modes.all()[i], 1)[0]});
    for (const LeakMeter::Rest& rest : average.rests(i)) {
      const LeakMeter::Rest* const same = rest_from(leaky, i, rest.start);
      if (same == nullptr) continue;
      hazards_.push_back(
          {pairs_.back(),
           {(rest.lower_loss_v - same->lower_loss_v) / kLeaky,
            (same->upper_loss_v - rest.upper_loss_v) / kLeaky},
           margin_v + rest.lower_loss_v - rest.upper_loss_v,
           static_cast<double>(rest.reads) * (closeness(rest.gap_v) + closeness(same->gap_v))});
      lowest_cells_.push_back(rest.lowest_cells);
    }
  }
}

void LeakForecast::aim_erase(std::size_t cells, CellShift& shift) const {
  if (hazards_.empty()) return shift.aim({}, 0);
  // These shape the sampling only. The further off an error is, the higher a lowest cell it takes.
  const double mean = 0.4 * std::ranges::min(hazards_, {}, &PairShift::Hazard::distance).distance();
  std::vector<double> shares(cells);
  for (std::size_t i = 0; i < hazards_.size(); ++i) {
    // Far flatter than the normal tail, as a high lowest cell brings the far pairs nearer by the
    // most.
    const double distance = hazards_[i].distance();
    const double share = hazards_[i].severity * portable::exp(-0.25 * distance * distance);
    for (const LeakMeter::LowestCell& lowest : lowest_cells_[i]) {
      // It must be erased this much higher than the deepest lowest cell, to lift the pair as far.
      const double handicap = level_sigmas_ * (lowest_cells_[i][0].levels - lowest.levels);
      shares[lowest.cell] += share * portable::exp(-0.8 * mean * handicap);
    }
  }
  shift.aim(std::move(shares), mean);
}

}  // namespace lrmsim
