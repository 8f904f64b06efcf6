#include "sim/study/launcher.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string_view>

#include "sim/study/mpi_link.hpp"

namespace lrmsim {
namespace {

struct Launcher {
  std::string_view name;
  std::string_view mpi;  ///< The one that it belongs to, if any.
  // Environment variables.
  const char* sign;
  const char* ranks;
  const char* local_ranks;
};

// An MPI's launcher comes first, since it starts its daemons with srun. SLURM_NTASKS would not do:
// a job's script has it too, and runs once.
constexpr std::array<Launcher, 4> kLaunchers{{
    {"Open MPI's mpirun", kOpenMpi, "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_SIZE",
     "OMPI_COMM_WORLD_LOCAL_SIZE"},
    {"MPICH's mpiexec", kMpich, "MPI_LOCALNRANKS", "PMI_SIZE", "MPI_LOCALNRANKS"},
    {"srun", "", "SLURM_STEP_NUM_TASKS", "SLURM_STEP_NUM_TASKS", nullptr},
    {"a launcher", "", "PMI_SIZE", "PMI_SIZE", nullptr},
}};

Launcher find_launcher() {
  for (const Launcher& launcher : kLaunchers) {
    if (std::getenv(launcher.sign) != nullptr) return launcher;
  }
  return {};
}

std::size_t count_from_environment(const char* name) {
  const char* const text = name != nullptr ? std::getenv(name) : nullptr;
  return text != nullptr ? static_cast<std::size_t>(std::max(1L, std::strtol(text, nullptr, 10)))
                         : 1;
}

std::string way_to_join(const Launcher& launcher) {
  if (linked_mpi().empty()) {
    return fmt::format("This lrmsim was built without MPI; build it with {}",
                       launcher.mpi.empty() ? "MPI and start it with mpirun" : launcher.mpi);
  }
  return fmt::format("Start it with the mpirun of the {} that this lrmsim was built with",
                     linked_mpi());
}

}  // namespace

std::size_t ranks_launched() {
  const Launcher launcher = find_launcher();
  const bool joins = !launcher.mpi.empty() && launcher.mpi == linked_mpi();
  return joins ? count_from_environment(launcher.ranks) : 1;
}

std::size_t ranks_on_this_host() { return count_from_environment(find_launcher().local_ranks); }

std::string describe_unjoined_ranks(std::size_t joined) {
  const Launcher launcher = find_launcher();
  const std::size_t tasks = count_from_environment(launcher.ranks);
  if (tasks <= joined) return "";
  return fmt::format(
      "lrmsim: warning: {} started {} tasks that cannot join, so each runs its whole study, and "
      "those with one seed repeat the same trials. {}, or give each task its own --shard I/{} and "
      "--out.\n",
      launcher.name, tasks, way_to_join(launcher), tasks);
}

}  // namespace lrmsim
