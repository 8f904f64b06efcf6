#include "sim/workloads/storage/storage_workload.hpp"

#include <algorithm>

#include "sim/workloads/rare/storage_steering.hpp"
#include "sim/workloads/storage/frame_rates.hpp"
#include "sim/workloads/storage/quadrature.hpp"
#include "sim/workloads/storage/storage_advice.hpp"
#include "sim/workloads/storage/storage_experiment.hpp"

namespace lrmsim {
namespace {

class StorageWorkload final : public Workload {
 public:
  StorageWorkload(StoragePlan plan, Estimator estimator)
      : plan_(std::move(plan)), estimator_(estimator) {
    if (estimator != Estimator::kRare) return;
    steering_for(plan_);
    if (plan_.ecc.used) require_independent_bits(plan_);
  }

  std::unique_ptr<Experiment> prepare(std::uint64_t seed) const override {
    return std::make_unique<StorageExperiment>(plan_, estimator_, seed);
  }

  double trial_cost() const override {
    const DeviceSettings& device = plan_.device;
    const WordFormat::Shape& shape = plan_.format->shape();
    double per_cell = 1 + 0.5 * static_cast<double>(device.models.size());
    if (shape.closed_loop) per_cell += 10 + static_cast<double>(shape.states);
    if (!device.programs_in_closed_form()) {
      per_cell +=
          10 +
          (device.step_sigma_v > 0 ? (shape.highest_v - device.erase_mean_v) / device.step_v : 0);
    }
    if (estimator_ == Estimator::kRare) per_cell = shape.closed_loop ? 4 * per_cell + 400 : 150;
    if (plan_.ecc.used)
      per_cell += per_cell + static_cast<double>(plan_.ecc.retry_offsets_v.size());
    return 2000 + per_cell * static_cast<double>(plan_.cells());
  }

  double trial_bytes() const override {
    const double per_cell = 12 + 8 * static_cast<double>(plan_.device.models.size()) +
                            (estimator_ == Estimator::kRare ? 48 : 0);
    return per_cell * static_cast<double>(plan_.cells()) +
           32 * static_cast<double>(plan_.per_line());
  }

  std::vector<std::string> headline_metrics() const override {
    if (!plan_.ecc.retry_offsets_v.empty())
      return {"raw_bit_error_rate", "uber", "reads_per_page", "bits_per_cell"};
    if (plan_.ecc.used) return {"raw_bit_error_rate", "uber", "bits_per_cell", "voltage_window_v"};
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

  std::string doubt_on_fit(std::uint64_t seed) const override {
    if (!voltage_missing(plan_)) return "";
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
  Estimator estimator_;
};

}  // namespace

std::shared_ptr<const Workload> storage_workload(StoragePlan plan, Estimator estimator) {
  return std::make_shared<StorageWorkload>(std::move(plan), estimator);
}

}  // namespace lrmsim
