#pragma once

#include <cstddef>
#include <string>

/// What mpirun, mpiexec or srun put in this process's environment.
namespace lrmsim {

/// The ranks that can share a run: 1, unless the launcher is that of this build's MPI.
std::size_t ranks_launched();

/// 1 without an MPI launcher. Slurm gives each task its own cores.
std::size_t ranks_on_this_host();

/// A line that warns if more tasks were launched than the `joined` that share the run, or nothing.
std::string describe_unjoined_ranks(std::size_t joined);

}  // namespace lrmsim
