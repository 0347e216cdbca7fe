#include "parallel/affinity.hpp"

#include <omp.h>

#include <vector>

namespace relplasma {
namespace {

// The value of omp_proc_bind_master, which OpenMP 5.1 renames.
constexpr int bind_to_first_thread = 2;

}  // namespace

cpu_set_t thread_cores() {
  cpu_set_t cores;
  CPU_ZERO(&cores);
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) CPU_SET(0, &cores);
  return cores;
}

cpu_set_t team_cores() {
  // First, as LLVM's library pins the thread only now.
  const int places = omp_get_num_places();
  cpu_set_t cores = thread_cores();
  if (omp_get_proc_bind() == bind_to_first_thread) return cores;
  for (int place = 0; place < places; ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
  return cores;
}

std::vector<cpu_set_t> cores_by_thread(int threads) {
  std::vector<cpu_set_t> cores(threads, team_cores());
  if (omp_get_proc_bind() == omp_proc_bind_false) return cores;
#pragma omp parallel num_threads(threads)
  cores[omp_get_thread_num()] = thread_cores();
  return cores;
}

void unpin_thread() {
  const cpu_set_t cores = team_cores();
  sched_setaffinity(0, sizeof cores, &cores);
}

}  // namespace relplasma
