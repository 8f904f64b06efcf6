#pragma once

#include "sim/workloads/storage/watcher.hpp"

namespace lrmsim {

class StorageExperiment final : public Experiment {
 public:
  /// `plan` must be prepared.
  StorageExperiment(StoragePlan plan, std::uint64_t seed,
                    std::initializer_list<MakeWatcher> watchers);
  StorageExperiment(const StorageExperiment&) = delete;

  const StoragePlan& plan() const { return plan_; }
  /// See Watcher::Trial.
  bool is_sampled(std::uint64_t trial) const;

  void run(std::uint64_t trial, Totals& totals, const std::atomic<bool>& cancel) const override;
  bool hopeless(const Totals& /*totals*/) const override { return plan_.needed_v.has_value(); }
  Metric main_rate(const Totals& totals) const override;
  Findings findings(const Totals& totals) const override;
  void tables(const Totals& totals, std::uint64_t trials, const Sink& rows) const override;
  void trace(std::uint64_t trial, const Sink& events) const override;

 private:
  StoragePlan plan_;
  std::uint64_t seed_;
  std::vector<std::unique_ptr<const Watcher>> watchers_;
};

}  // namespace lrmsim
