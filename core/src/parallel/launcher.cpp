#include "parallel/launcher.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cstdlib>
#include <cstring>
#include <optional>

namespace relplasma {
namespace {

bool is_set(const char* name) { return std::getenv(name) != nullptr; }

std::optional<long> number(const char* name) {
  const char* text = std::getenv(name);
  if (text == nullptr) return std::nullopt;
  long value = 0;
  const auto [end, error] = std::from_chars(text, text + std::strlen(text), value);
  if (error != std::errc() || *end != '\0' || value < 0) return std::nullopt;
  return value;
}

int at_most_int(long value) { return static_cast<int>(std::min<long>(value, INT_MAX - 1)); }

struct Launcher {
  const char* count;
  const char* index;
};

// The first that speaks counts. An MPI's own launcher starts its helpers through the batch system,
// whose variables the tasks then inherit.
constexpr std::array launchers = {
    Launcher{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK"}, Launcher{"PMI_SIZE", "PMI_RANK"},
    Launcher{"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK"},
    Launcher{"FLUX_JOB_SIZE", "FLUX_TASK_RANK"}, Launcher{"SLURM_STEP_NUM_TASKS", "SLURM_PROCID"}};

// Slurm gives the steps of a batch script and of salloc's shell numbers just below 2^32.
bool is_slurm_shell(const Launcher& launcher) {
  return &launcher == &launchers.back() && number("SLURM_STEP_ID").value_or(0) > INT_MAX;
}

// srun and Flux speak PMI too. MPICH's launcher may itself run under them, and has a mark.
bool batch_system_launches() {
  if (is_set("MPI_LOCALNRANKS")) return false;
  return is_set("FLUX_JOB_SIZE") ||
         (is_set("SLURM_STEP_NUM_TASKS") && !is_slurm_shell(launchers.back()));
}

// A job that is requeued numbers its steps anew.
std::string slurm_step() {
  const auto job = number("SLURM_JOB_ID");
  const auto step = number("SLURM_STEP_ID");
  if (!job || !step) return {};
  return std::to_string(*job) + "." + std::to_string(number("SLURM_RESTART_COUNT").value_or(0)) +
         "." + std::to_string(*step);
}

}  // namespace

Launch find_launch() {
  Launch launch;
  if (number("RELPLASMA_SERIAL") == 1) return launch;
  launch.step = slurm_step();
  // Open MPI speaks PMIx, and the older PMI only with some batch systems.
  launch.open_mpi_can_join = is_set("OMPI_COMM_WORLD_SIZE") || is_set("PMIX_RANK") ||
                             is_set("ALPS_APP_PE") || is_set("FLUX_JOB_SIZE") ||
                             (is_set("SLURM_STEP_NUM_TASKS") && is_set("PMI_RANK"));
  for (const Launcher& launcher : launchers) {
    const long count = number(launcher.count).value_or(0);
    if (count == 0 || is_slurm_shell(launcher)) continue;
    launch.tasks = at_most_int(count);
    launch.task = count == 1 ? 0 : at_most_int(number(launcher.index).value_or(0));
    launch.by_open_mpi = count > 1 && &launcher == &launchers.front();
    launch.by_mpirun = launch.by_open_mpi || (count > 1 && !batch_system_launches());
    launch.announcement =
        "the launcher announces " + std::to_string(count) + " tasks (" + launcher.count + ")";
    return launch;
  }
  for (const char* name : {"PMIX_RANK", "PMI_RANK", "PMI_ID", "PALS_RANKID", "ALPS_APP_PE"}) {
    const auto index = number(name);
    if (!index) continue;
    launch.task = at_most_int(*index);
    launch.tasks = launch.task + 1;
    launch.counted = false;
    launch.by_mpirun = true;
    launch.announcement = std::string("the launcher announces several tasks (") + name + ")";
    break;
  }
  return launch;
}

}  // namespace relplasma
