#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "sim/workloads/metrics.hpp"
#include "sim/workloads/storage/error_count.hpp"
#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {
namespace {

/// 1, 2 or 5 times a power of ten, giving the window 200 to 500 bins.
double round_bin(double window_v) {
  for (double power = 1e9;; power /= 10) {
    for (const double digit : {1, 2, 5}) {
      if (window_v * power / digit <= 500) return digit / power;
    }
  }
}

/// The sensed voltages of each state: a histogram, and for levels a mean and a standard deviation,
/// with a word line as the unit of their intervals.
class StateVoltages final : public Watcher {
 public:
  explicit StateVoltages(const StoragePlan& plan)
      : plan_(plan),
        levels_(plan.format->shape().has_levels ? plan.format->shape().states : 0),
        bin_v_(round_bin(std::min(plan.format->shape().highest_v, plan.device.max_v) -
                         plan.device.erase_mean_v)) {}

  Hooks watch(const Trial& trial) const override {
    if (!trial.sampled) return {};
    const auto sums = std::make_shared<std::vector<Sums>>(plan_.lines() * levels_);
    return {.read = [=, this,
                     &trial](const StorageTrial::Line& line) { add(line, *sums, trial.totals); },
            .ended = [=, this, &trial] { add_moments(*sums, trial.totals); }};
  }

  void report(const Totals& totals, Findings& findings) const override {
    const auto root = [](double variance) { return std::sqrt(std::max(variance, 0.0)); };
    for (std::size_t state = 0; state < levels_; ++state) {
      findings.metrics.push_back(ratio_metric(state_mean_name(state), totals, std::identity()));
      findings.metrics.push_back(ratio_metric(state_sigma_name(state), totals, root));
    }
  }

  void tables(const Totals& totals, const Sink& rows) const override {
    for (std::size_t state = 0; state < kMostStatesShown; ++state) {
      const Histogram& histogram = totals.histograms.at(key(state));
      for (std::int64_t bin = histogram.first; bin < histogram.end(); ++bin) {
        if (histogram.at(bin) == 0) continue;
        rows("histogram", {{"state", static_cast<double>(state)},
                           {"voltage_v", (static_cast<double>(bin) + 0.5) * bin_v_},
                           {"count", histogram.at(bin)}});
      }
    }
  }

 private:
  static constexpr std::size_t kMostStatesShown = 64;

  /// Of one state on one word line.
  struct Sums {
    double cells = 0;
    double volts = 0;
    double squares = 0;
  };

  static std::string key(std::size_t state) { return fmt::format("state {}", state); }

  void add(const StorageTrial::Line& line, std::vector<Sums>& by_line, Totals& totals) const {
    constexpr double kFurthestBins = 2000;
    if (line.first_column * plan_.format->shape().cells * plan_.lines() >= kSampledCells) return;
    const double lowest = std::floor(plan_.device.erase_mean_v / bin_v_) - kFurthestBins;
    const double per_volt = 1 / bin_v_;
    std::array<Histogram*, kMostStatesShown> histograms{};
    for (std::size_t i = 0; i < line.volts.size(); ++i) {
      const auto state = static_cast<std::size_t>(line.states[i]);
      const std::size_t shown = std::min(state, kMostStatesShown - 1);
      const double volts = line.volts[i];
      if (histograms[shown] == nullptr) histograms[shown] = &totals.histograms[key(shown)];
      const double above = std::clamp(volts * per_volt - lowest, 0.0, 2 * kFurthestBins);
      (*histograms[shown])[static_cast<std::int64_t>(above) + static_cast<std::int64_t>(lowest)] +=
          1;
      if (levels_ == 0) continue;
      Sums& sums = by_line[line.index * levels_ + state];
      sums = {sums.cells + 1, sums.volts + volts, sums.squares + volts * volts};
    }
  }

  void add_moments(const std::vector<Sums>& by_line, Totals& totals) const {
    for (std::size_t state = 0; state < levels_; ++state) {
      double cells = 0;
      double volts = 0;
      for (std::size_t i = state; i < by_line.size(); i += levels_) {
        cells += by_line[i].cells;
        volts += by_line[i].volts;
      }
      Moments& means = totals.moments[state_mean_name(state)];
      Moments& variances = totals.moments[state_sigma_name(state)];
      for (std::size_t i = state; i < by_line.size(); i += levels_) {
        const Sums& line = by_line[i];
        if (line.cells == 0) continue;
        means.add(line.volts, line.cells);
        if (cells < 2) continue;
        const double mean = volts / cells;
        const double squares = line.squares - 2 * mean * line.volts + line.cells * mean * mean;
        // Less than this is the rounding of the sums.
        const bool varies = squares > 1e-13 * line.squares;
        variances.add(varies ? squares * cells / (cells - 1) : 0, line.cells);
      }
    }
  }

  const StoragePlan& plan_;
  std::size_t levels_;  ///< 0 unless many cells share each state.
  double bin_v_;
};

}  // namespace

std::unique_ptr<Watcher> watch_voltages(const StoragePlan& plan) {
  return std::make_unique<StateVoltages>(plan);
}

}  // namespace lrmsim
