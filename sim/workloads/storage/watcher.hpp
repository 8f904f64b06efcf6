#pragma once

#include <functional>
#include <memory>

#include "sim/workloads/experiment.hpp"
#include "sim/workloads/storage/storage_trial.hpp"

namespace lrmsim {

/// Storage writes, ages and reads. A watcher measures one thing of that, and reports it.
class Watcher {
 public:
  struct Trial {
    Stream stream;
    bool sampled;  ///< It is among the first million cells, which are enough for distributions.
    Totals& totals;
  };

  /// Any may be empty. A large block comes in strips, each of which is written and then read.
  struct Hooks {
    std::function<void(const StorageTrial& strip, const Written& cost)> written{};
    StorageTrial::LineBody read{};
    std::function<void()> ended{};
  };

  virtual ~Watcher() = default;
  /// The hooks may refer to `trial`.
  virtual Hooks watch(const Trial& /*trial*/) const { return {}; }
  virtual void report(const Totals& totals, Findings& findings) const = 0;
  virtual void tables(const Totals& /*totals*/, const Sink& /*rows*/) const {}
};

inline constexpr std::uint64_t kSampledCells = std::uint64_t{1} << 20;

// Each of these is null if the plan gives it nothing to measure. The plan must outlive it.
using MakeWatcher = std::unique_ptr<Watcher> (*)(const StoragePlan& plan);
std::unique_ptr<Watcher> watch_costs(const StoragePlan& plan);
std::unique_ptr<Watcher> watch_errors(const StoragePlan& plan);
std::unique_ptr<Watcher> watch_voltages(const StoragePlan& plan);
std::unique_ptr<Watcher> watch_frames(const StoragePlan& plan);
std::unique_ptr<Watcher> watch_soft_reads(const StoragePlan& plan);

}  // namespace lrmsim
