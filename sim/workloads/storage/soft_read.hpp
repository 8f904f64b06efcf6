#pragma once

#include <string>
#include <vector>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

/// Senses each threshold at several offsets. A page's sensings cut the voltages into regions, and
/// its channel leads from the written bit to the region that the cell is found in.
class SoftRead {
 public:
  /// `plan` must be calibrated.
  explicit SoftRead(const StoragePlan& plan);

  /// `unit` numbers the word line among those of all trials.
  void add(const StorageTrial::Line& line, std::uint64_t unit, Totals& totals) const;

  /// The mutual information of each page, hard and soft.
  void add_metrics(const Totals& totals, std::vector<Metric>& metrics) const;
  /// The rows of channel.csv.
  void give_channel(const Totals& totals, const Sink& rows) const;

 private:
  struct Page {
    std::vector<float> bits;             ///< Of each state.
    std::vector<float> edges;            ///< Where it senses, rising.
    std::vector<float> levels;           ///< The same as a read compares with them.
    std::vector<std::size_t> hard_bits;  ///< What a hard read gives in each region.
  };

  std::vector<Page> pages_;
};

}  // namespace lrmsim
