#include "sim/workloads/storage/storage_workload.hpp"

#include <algorithm>

#include "sim/workloads/storage/calibration.hpp"
#include "sim/workloads/storage/quadrature.hpp"
#include "sim/workloads/storage/storage_experiment.hpp"

namespace lrmsim {
namespace {

class StorageWorkload final : public Workload {
 public:
  StorageWorkload(StoragePlan plan, Estimator<StoragePlan> estimator)
      : plan_(std::move(plan)), estimator_(estimator) {}

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    StoragePlan plan = plan_;
    plan.needed_v = plan.voltage_missing(plan.device);
    if (!plan.needed_v && plan.format->shape().calibration_bin_v > 0) plan.format = calibrate(plan);
    return estimator_.prepare(plan, seed);
  }

  double trial_cost() const override { return estimator_.trial_cost(plan_); }

  double trial_bytes() const override {
    const double per_cell =
        12 + 8 * static_cast<double>(plan_.device.models.size()) + estimator_.bytes_per_cell;
    return per_cell * static_cast<double>(plan_.cells()) +
           32 * static_cast<double>(plan_.per_line());
  }

  std::vector<std::string> headline_metrics() const override {
    if (!plan_.ecc.retry_offsets_v.empty())
      return {"raw_bit_error_rate", "uber", "reads_per_page", "bits_per_cell"};
    if (plan_.ecc.decoder)
      return {"raw_bit_error_rate", "uber", "bits_per_cell", "voltage_window_v"};
    return {"raw_bit_error_rate", "word_error_rate", "bits_per_cell", "voltage_window_v"};
  }

  Forecast forecast(std::uint64_t seed, std::uint64_t trials, double budget_s) const override {
    // A row of voltages.csv, and about the time that it takes to write.
    constexpr double kRowBytes = 26;
    constexpr double kRowSeconds = 4e-7;
    const auto cells = static_cast<double>(plan_.cells());
    const double share = kSampleCost / trial_cost();
    const StoragePlan part =
        share < 1 ? plan_.resized(static_cast<std::size_t>(share * cells)) : plan_;
    Forecast found =
        time_sample(StorageWorkload(part, estimator_), seed, trials, budget_s).forecast;
    if (!found.misfit.empty()) return found;
    found.trial_s *= cells / static_cast<double>(part.cells());
    const auto raw_trials = static_cast<double>(std::min(trials, plan_.raw_trials));
    found.table_bytes += raw_trials * cells * kRowBytes;
    found.setup_s += raw_trials * (cells * kRowSeconds + found.trial_s);
    return found;
  }

  std::string doubt_on_headroom(std::uint64_t seed) const override {
    if (!plan_.voltage_missing(plan_.device)) return "";
    return "does not fit: " + prepare(seed)->findings({}).note;
  }

  std::optional<Figures> integrate(bool with_line_spread) const override {
    return integrate_storage(plan_, with_line_spread);
  }

  std::optional<Conditions> conditions() const override {
    Conditions met{plan_.device.pe_cycles, plan_.aged_hours(), plan_.reads(), {}};
    for (const Phase& phase : plan_.phases) {
      met.temperatures_c.push_back(phase.temperature_c.value_or(plan_.device.temperature_c));
    }
    return met;
  }

 private:
  StoragePlan plan_;
  Estimator<StoragePlan> estimator_;
};

}  // namespace

std::shared_ptr<const Workload> make_workload(StoragePlan plan, Estimator<StoragePlan> estimator) {
  return std::make_shared<StorageWorkload>(std::move(plan), estimator);
}

Estimator<StoragePlan> plain_estimator(const StoragePlan& /*plan*/) {
  return {[](const StoragePlan& plan, std::uint64_t seed) -> std::unique_ptr<Experiment> {
            return std::make_unique<StorageExperiment>(
                plan, seed,
                std::initializer_list<MakeWatcher>{watch_costs, watch_errors, watch_voltages,
                                                   watch_frames, watch_soft_reads});
          },
          [](const StoragePlan& plan) { return trial_cost_of(plan, cell_cost(plan)); }};
}

double cell_cost(const StoragePlan& plan) {
  const DeviceSettings& device = plan.device;
  const WordFormat::Shape& shape = plan.format->shape();
  double per_cell = 1 + 0.5 * static_cast<double>(device.models.size());
  if (shape.closed_loop) per_cell += 10 + static_cast<double>(shape.states);
  if (!device.programs_in_closed_form()) {
    per_cell +=
        10 +
        (device.step_sigma_v > 0 ? (shape.highest_v - device.erase_mean_v) / device.step_v : 0);
  }
  return per_cell;
}

double trial_cost_of(const StoragePlan& plan, double per_cell) {
  if (plan.ecc.decoder) per_cell += per_cell + static_cast<double>(plan.ecc.retry_offsets_v.size());
  return 2000 + per_cell * static_cast<double>(plan.cells());
}

}  // namespace lrmsim
