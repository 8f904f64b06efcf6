#include "sim/workloads/storage/calibration.hpp"

#include <algorithm>
#include <cmath>

#include "sim/workloads/search.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

void add_cell(Calibration& calibration, float state, float volts, double weight) {
  // Far outliers share a bin, so that the histograms stay small.
  constexpr double kFurthestBins = 1 << 15;
  const double middle = std::floor(calibration.middle_v / calibration.bin_v);
  const double bin = std::clamp(std::floor(volts / calibration.bin_v), middle - kFurthestBins,
                                middle + kFurthestBins);
  calibration.states[static_cast<std::size_t>(state)][static_cast<std::int64_t>(bin)] += weight;
}

Calibration empty_calibration(const StoragePlan& plan) {
  const WordFormat::Shape& shape = plan.format->shape();
  return {shape.calibration_bin_v, plan.device.erase_mean_v, std::vector<Histogram>(shape.states)};
}

std::shared_ptr<const WordFormat> calibrate(const StoragePlan& plan) {
  constexpr std::size_t kCells = std::size_t{1} << 22;
  const StoragePlan sample = plan.resized(65536);
  Calibration seen = empty_calibration(plan);
  Search search(0, "calibration");
  for (std::size_t cells = 0; cells < kCells; cells += sample.cells()) {
    StorageTrial trial(sample, search.next_trial());
    trial.write();
    trial.age();
    trial.read([&](const StorageTrial::Line& line) {
      for (std::size_t i = 0; i < line.volts.size(); ++i)
        add_cell(seen, line.states[i], line.volts[i], 1);
    });
  }
  return plan.format->calibrated(seen);
}

}  // namespace lrmsim
