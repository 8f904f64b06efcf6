#pragma once

#include <cstddef>
#include <optional>
#include <string>

#include "sim/config/study.hpp"

/// What this process may use of the machine. Ranks that mpirun put on one host share it evenly.
namespace lrmsim {

/// The ranks that can share a run: 1, unless the launcher is that of this build's MPI.
std::size_t ranks_launched();

/// A line that warns if more tasks were launched than the `joined` that share the run, or nothing.
std::string describe_unjoined_ranks(std::size_t joined);

inline constexpr std::size_t kMostThreads = 4096;

/// The least of the free memory, the control group's limit and the address space limit, in bytes.
double available_memory();

/// Throws InputError if one trial of the point needs more than `memory`.
void require_memory(const Study& study, std::size_t point, double memory);

/// The threads to run on: `wanted`, or one for each core, but no more than memory holds trials.
/// Throws InputError if it does not hold one.
std::size_t affordable_threads(const Study& study, std::optional<std::size_t> wanted);

/// Each trial allocates its arrays anew. This spares it the page faults. It changes the allocator
/// of the whole process, so only a program may call it, and never the library.
void keep_freed_memory();

}  // namespace lrmsim
