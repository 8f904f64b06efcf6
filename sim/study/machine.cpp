#include "sim/study/machine.hpp"

#include <fmt/core.h>
#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <fstream>
#include <limits>
#include <string_view>
#include <thread>

#include "core/input_error.hpp"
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

/// 1 without an MPI launcher. Slurm gives each task its own cores.
std::size_t ranks_on_this_host() { return count_from_environment(find_launcher().local_ranks); }

std::string way_to_join(const Launcher& launcher) {
  if (linked_mpi().empty()) {
    return fmt::format("This lrmsim was built without MPI; build it with {}",
                       launcher.mpi.empty() ? "MPI and start it with mpirun" : launcher.mpi);
  }
  return fmt::format("Start it with the mpirun of the {} that this lrmsim was built with",
                     linked_mpi());
}

constexpr double kUnlimited = std::numeric_limits<double>::infinity();

double free_memory() {
  std::ifstream in("/proc/meminfo");
  for (std::string word; in >> word;) {
    double kibibytes = 0;
    if (word == "MemAvailable:" && in >> kibibytes) return kibibytes * 1024;
  }
  return kUnlimited;
}

/// The tightest limit on the way up from this process's group, as Slurm and containers set them.
double control_group_memory() {
  double least = kUnlimited;
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    if (!unified && line.find(":memory:") == std::string::npos) continue;
    const std::filesystem::path root = unified ? "/sys/fs/cgroup" : "/sys/fs/cgroup/memory";
    std::filesystem::path group = line.substr(line.find(':', line.find(':') + 1) + 1);
    for (group = group.relative_path();; group = group.parent_path()) {
      std::ifstream file(root / group / (unified ? "memory.max" : "memory.limit_in_bytes"));
      if (double limit = 0; file >> limit) least = std::min(least, limit);
      if (group.empty()) break;
    }
  }
  return least;
}

std::size_t cores() {
  cpu_set_t allowed;
  const std::size_t share = std::thread::hardware_concurrency() / ranks_on_this_host();
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return std::max<std::size_t>(share, 1);
  return std::clamp<std::size_t>(share, 1, static_cast<std::size_t>(CPU_COUNT(&allowed)));
}

}  // namespace

std::size_t ranks_launched() {
  const Launcher launcher = find_launcher();
  const bool joins = !launcher.mpi.empty() && launcher.mpi == linked_mpi();
  return joins ? count_from_environment(launcher.ranks) : 1;
}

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

double available_memory() {
  const double shared =
      std::min(free_memory(), control_group_memory()) / static_cast<double>(ranks_on_this_host());
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return shared;
  return std::min(shared, static_cast<double>(limit.rlim_cur));
}

void require_memory(const Study& study, std::size_t point, double memory) {
  const double bytes = study.points[point].point.trial_bytes();
  if (bytes <= memory) return;
  throw InputError(
      fmt::format("a trial of point {} needs up to {:.0f} MB of memory, and {:.0f} MB is "
                  "available; use fewer cells in a trial, and more trials",
                  point, bytes / 1e6, memory / 1e6));
}

std::size_t affordable_threads(const Study& study, std::optional<std::size_t> wanted) {
  const double memory = available_memory();
  auto threads = static_cast<double>(wanted.value_or(cores()));
  for (std::size_t index = 0; index < study.points.size(); ++index) {
    require_memory(study, index, memory);
    threads = std::min(threads, memory / study.points[index].point.trial_bytes());
  }
  return static_cast<std::size_t>(threads);
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, 32 << 20);  // The most that glibc accepts.
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
  mallopt(M_TOP_PAD, 64 << 20);  // A thread's arena heeds this, in place of the trim threshold.
#endif
}

}  // namespace lrmsim
