#pragma once

#include <functional>

#include "sim/study/interrupt.hpp"
#include "sim/study/scheduler.hpp"

namespace lrmsim {

class Cluster;

struct RunSetup {
  std::size_t threads = 1;
  Shard shard{};
  Journal* journal = nullptr;  ///< Has the trials of earlier runs, and gets those of this one.
  Cluster* cluster = nullptr;  ///< Other ranks that help.
  std::function<void(const Progress&)> on_progress{};
  std::function<bool()> should_stop = interrupt_requested;
};

/// Runs the study to its end, or until `should_stop`. `receiver` is called on the worker threads,
/// and the others on this one, a few times a second.
Progress run_study(const Study& study, const RunSetup& setup, Scheduler::Receiver receiver);

}  // namespace lrmsim
