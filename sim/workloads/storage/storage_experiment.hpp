#pragma once

#include <optional>

#include "sim/workloads/rare/rare_storage.hpp"
#include "sim/workloads/storage/frame_count.hpp"
#include "sim/workloads/storage/soft_read.hpp"
#include "sim/workloads/storage/storage_trial.hpp"
#include "sim/workloads/workload.hpp"

namespace lrmsim {

class StorageExperiment final : public Experiment {
 public:
  StorageExperiment(StoragePlan plan, Estimator estimator, std::uint64_t seed);

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const override;
  bool hopeless(const Totals& /*totals*/) const override { return needed_v_.has_value(); }
  Metric main_rate(const Totals& totals) const override;
  Findings findings(const Totals& totals) const override;
  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override;
  void trace(std::uint64_t trial, const Sink& events) const override;

 private:
  class Gathering;

  /// Histograms and wear come from the first trials only.
  bool is_sampled(std::uint64_t trial) const;
  void add_to_histograms(const StorageTrial::Line& line, Totals& totals) const;
  Metric word_rate(std::string name, const Moments& moments, double words) const;
  Metric error_rate(const ErrorRate& rate, const Totals& totals) const;

  StoragePlan plan_;
  std::vector<ErrorRate> rates_;
  Estimator estimator_;
  std::uint64_t seed_;
  double bin_v_;
  std::optional<double> needed_v_;  ///< Set if the scheme does not fit.
  std::optional<Proposal> proposal_;
  Moments edge_hits_;
  std::optional<FrameCount> frames_;
  std::optional<SoftRead> soft_;
};

}  // namespace lrmsim
