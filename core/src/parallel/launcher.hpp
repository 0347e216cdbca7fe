// What a launcher, such as mpirun or srun, tells a task through its environment.
#pragma once

#include <string>

namespace relplasma {

struct Launch {
  int task = 0;              ///< this one, from 0
  int tasks = 1;             ///< at least so many
  bool counted = true;       ///< and no more; PMIx gives no count
  std::string announcement;  ///< for messages
  std::string step;          ///< tells this launch from all others, if it is a step of a Slurm job
  bool open_mpi_can_join = true;
  bool by_mpirun = false;    ///< an MPI's own launcher, whose tasks are meant as ranks
  bool by_open_mpi = false;  ///< that of Open MPI, under which a farm needs RELPLASMA_SERIAL=1

  [[nodiscard]] bool alone() const { return tasks == 1 && counted; }
};

/// A batch script's own shell is no launcher, and nor is anything with RELPLASMA_SERIAL=1.
Launch find_launch();

}  // namespace relplasma
