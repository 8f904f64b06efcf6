#pragma once

#include <functional>

#include "sim/study/scheduler.hpp"

namespace lrmsim {

/// From now on SIGINT and SIGTERM only ask the program to stop. Another, a second or more later,
/// ends it at once with status 130. A write past the file size limit fails, instead of killing.
void catch_signals();

bool interrupt_requested();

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
