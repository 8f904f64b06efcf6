#include "sim/study/mpi_link.hpp"
#include "tests/support/study_folder.hpp"

namespace lrmsim::launcher_test {
namespace {

using testing::HasSubstr;
using testing::Not;

class Launchers : public test::StudyFolder {
 protected:
  /// What a small run says with these variables in its environment.
  std::string said_with(const std::string& variables, const std::string& flags = "") const {
    const test::Outcome outcome =
        shell(variables + " lrmsim run storage.yaml --set trials=2 --quiet " + flags);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    return outcome.err;
  }
};

TEST_F(Launchers, TasksThatCannotJoinAreWarnedOfUnlessTheyAreShards) {
  const std::string said = said_with("SLURM_STEP_NUM_TASKS=4 PMI_SIZE=4");
  EXPECT_THAT(said, HasSubstr("warning: srun started 4 tasks"));
  EXPECT_THAT(said, HasSubstr("--shard I/4"));
  EXPECT_THAT(said, HasSubstr(linked_mpi().empty() ? "built without MPI" : linked_mpi()));
  EXPECT_THAT(said_with("PMI_SIZE=3"), HasSubstr("a launcher started 3 tasks"));
  EXPECT_THAT(said_with("SLURM_STEP_NUM_TASKS=2", "--shard 1/2"), Not(HasSubstr("tasks")));
}

TEST_F(Launchers, OneTaskGetsNoWarning) {
  for (const char* const variables :
       {"SLURM_NTASKS=4", "SLURM_STEP_NUM_TASKS=1", "SLURM_STEP_NUM_TASKS=-1",
        "PMI_SIZE=", "SLURM_STEP_NUM_TASKS=4 OMPI_COMM_WORLD_SIZE=1"}) {
    EXPECT_THAT(said_with(variables), Not(HasSubstr("tasks"))) << variables;
  }
}

TEST_F(Launchers, TheLauncherOfAnotherMpiIsWarnedOf) {
  if (linked_mpi() != kOpenMpi) {
    EXPECT_THAT(said_with("OMPI_COMM_WORLD_SIZE=2"), HasSubstr("Open MPI's mpirun started 2"));
  }
  if (linked_mpi() != kMpich) {
    EXPECT_THAT(said_with("PMI_SIZE=2 MPI_LOCALNRANKS=2"), HasSubstr("MPICH's mpiexec started 2"));
  }
}

class Mpich : public test::StudyFolder {
 protected:
  void SetUp() override {
    if (shell("command -v lrmsim_mpich && command -v mpiexec.mpich").status != 0) {
      GTEST_SKIP() << "MPICH is not installed, or this build has no MPI";
    }
  }

  /// Keeps to shared memory and loopback.
  test::Outcome mpiexec(const std::string& line) const {
    return shell(
        "UCX_TLS=self,posix UCX_NET_DEVICES=lo mpiexec.mpich -launcher fork -hosts 127.0.0.1 "
        "-localhost 127.0.0.1 " +
        line);
  }
};

TEST_F(Mpich, RanksGiveTheBytesOfAPlainRun) {
  const std::string study = "run counter.yaml --set trials=300 --set stop.errors=9000";
  const test::Outcome shared = mpiexec("-n 3 lrmsim_mpich " + study + " --threads 2 --out ranks");
  ASSERT_EQ(shared.status, 0) << shared.err;
  EXPECT_THAT(shared.err, Not(HasSubstr("cannot join")));
  succeeds(study + " --out plain");
  expect_same_tables("ranks", "plain");
  EXPECT_THAT(read("ranks/run.json"), HasSubstr(R"("ranks": 3)"));
  EXPECT_THAT(read("ranks/run.json"),
              testing::ContainsRegex(R"("trials_run_by_other_ranks": [1-9])"));

  EXPECT_EQ(mpiexec("-n 2 lrmsim_mpich " + study + " --out ranks").status, 2);
  const test::Outcome mixed =
      mpiexec("-n 1 lrmsim_mpich run storage.yaml : -n 1 lrmsim_mpich run storage.yaml --seed 2");
  EXPECT_EQ(mixed.status, 3);
  EXPECT_THAT(mixed.err, HasSubstr("is not that of rank 0"));
}

TEST_F(Mpich, EachBuildNamesItsOwnLauncher) {
  const std::string study = " run storage.yaml --set trials=2 --dry-run";
  EXPECT_THAT(shell("OMPI_COMM_WORLD_SIZE=2 lrmsim_mpich" + study).err,
              HasSubstr("the mpirun of the MPICH that"));
  if (linked_mpi() == kOpenMpi) {
    EXPECT_THAT(mpiexec("-n 2 lrmsim" + study).err, HasSubstr("the mpirun of the Open MPI that"));
  }
}

}  // namespace
}  // namespace lrmsim::launcher_test
